#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/plan.hpp>
#include <bnb/mapf/work.hpp>

#include <memory>

namespace bnb::mapf {
namespace detail {
class Signposts;
}

struct LacamOptions {
  std::uint64_t seed = 0;
  /// It gives up rather than hold more than about this.
  std::size_t max_bytes = std::size_t{256} << 20;
};

/// Lazy constraints addition search (Okumura): a depth-first search over the joint positions of all agents, whose
/// successors come one at a time from PIBT. Complete on any directed graph and under closures; its plan is not optimal.
class Lacam {
 public:
  /// `exhausted` proves that there is no plan. `out_of_memory` proves nothing.
  enum class Status { searching, solved, exhausted, out_of_memory };

  Lacam(const Instance& instance, const GoalDistances& distances, LacamOptions options = {});
  Lacam(const Instance& instance, const GoalDistances& distances, LacamOptions options,
        const detail::Signposts* signposts);
  Lacam(Lacam&&) noexcept;
  Lacam& operator=(Lacam&&) noexcept;
  ~Lacam();

  /// Frees the search's memory once the status is no longer `searching`.
  Work run(Work budget, const StopRequested& stop = {});
  Status status() const;
  /// Empty until solved.
  const Plan& plan() const;
  std::size_t bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace bnb::mapf
