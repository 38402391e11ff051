#pragma once

#include <bnb/bnb.hpp>
#include <bnb/cbs/config.hpp>
#include <bnb/cbs/node.hpp>
#include <bnb/mapf/plan.hpp>

#include <memory>
#include <optional>
#include <string>

namespace bnb {
class Saver;
class Loader;
}  // namespace bnb

namespace bnb::cbs {
namespace detail {
struct CacheGroup;
struct ProblemState;
class ScratchState;
}  // namespace detail

/// Conflict-Based Search (Sharon et al., 2015) for the least sum of costs, as a problem for `bnb::solve`.
/// Copies are cheap, and several solves may use one at the same time.
class Cbs {
 public:
  using Value = mapf::Cost;
  using Node = cbs::Node;
  using Solution = mapf::Plan;

  /// A worker's tables and caches.
  class Scratch {
   public:
    explicit Scratch(const Cbs& problem);
    Scratch(Scratch&&) noexcept;
    ~Scratch();
    std::size_t bytes() const;
    Seconds time_to_end() const;
    void shrink();
    void share_with(Scratch& other);

   private:
    friend Cbs;
    /// Makes the state on first use, when `root` has computed the distances.
    detail::ScratchState& begin_call(Expansion<Cbs>& out);

    std::shared_ptr<detail::ProblemState> problem_;
    std::shared_ptr<detail::CacheGroup> group_;
    std::unique_ptr<detail::ScratchState> state_;
  };

  /// Throws std::invalid_argument if a start or goal is no vertex of the graph, if a member of the schedule is out of
  /// its range, and as mapf::check_closures does.
  explicit Cbs(mapf::Instance instance, Config config = Config::fast());

  const mapf::Instance& instance() const;
  /// Without the techniques that the instance's closures switch off.
  const Config& config() const;

  void root(Expansion<Cbs>& out) const;
  void expand(const Node& node, Expansion<Cbs>& out) const;
  std::optional<Value> tighten(Node& node, Expansion<Cbs>& out) const;
  void improve(Expansion<Cbs>& out) const;
  std::size_t size_of(const Node& node) const;

  // For bnb::Checkpoint and bnb::Ranks.
  void save_node(Saver& archive, const Node& node) const;
  Node load_node(Loader& archive) const;
  void save_scratch(Saver& archive, const Scratch& scratch) const;
  void load_scratch(Loader& archive, Scratch& scratch) const;

  // For the checker.
  std::optional<Value> verify(const Solution& plan) const;
  bool contains(const Node& node, const Solution& plan) const;
  bool admits(const Node& child, const Node& parent) const;
  std::string describe(const Node& node) const;

 private:
  friend detail::ProblemState;
  std::shared_ptr<detail::ProblemState> state_;
};

/// Solves an instance with the default selector. The plan has been validated.
Result<Cbs> solve(mapf::Instance instance, Options<Cbs> options = {}, Config config = Config::fast());

}  // namespace bnb::cbs
