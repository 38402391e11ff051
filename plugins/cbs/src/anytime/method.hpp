#pragma once

#include "anytime/search_state.hpp"

namespace bnb::cbs::detail {

using mapf::Work;

/// One way to close the gap without the tree. It says what it is and where it stands; the Scheduler alone decides how
/// much work it gets.
class AnytimeMethod {
 public:
  struct Traits {
    double Schedule::*hope = &Schedule::plan_hope;
    /// Whether it runs on worker 0 alone, as every copy would do the same.
    bool one_copy = false;
  };

  explicit AnytimeMethod(Traits own) : traits(own) {}
  virtual ~AnytimeMethod() = default;

  const Traits traits;

  /// A string literal, under which the work, the plans and the bounds of its next slice are reported.
  virtual std::string_view name() const = 0;
  /// Whether it has anything to do.
  virtual bool applies(const SearchState& state) const = 0;
  /// Returns the work done, which is about `budget`.
  virtual Work run(const SearchState& state, Work budget) = 0;
  /// From its own bound to its own plan, either of which may trail the search's. Its gain is what this falls by.
  virtual Cost gap(const SearchState& state) const { return state.gap(); }
  /// Whether it needs far more work than the others before its first gain.
  virtual bool slow_to_start(const SearchState& /*state*/) const { return false; }
  /// Whether it is in a first round, at whose end it may gain much at once.
  virtual bool in_first_round() const { return false; }

  virtual std::size_t bytes() const = 0;
  /// What its next slice takes at once to set it up, on so many vertices and for a plan of so many steps. It waits
  /// while that does not fit. The figures are from heap profiles on the benchmark's large maps.
  virtual std::size_t setup_bytes(std::size_t /*vertices*/, std::size_t /*steps*/) const { return 0; }
  /// Gives up memory, near the limit.
  virtual void shrink() {}
  /// For a checkpoint: what a later run would take long to find again. A new method loads it.
  virtual void save(Saver& /*archive*/) const {}
  virtual void load(Loader& /*archive*/) {}
};

/// For `setup_bytes`: those of a repair, or of neighbourhood search.
inline std::size_t replanning_bytes(std::size_t vertices, std::size_t steps) { return 30 * (vertices + steps); }

std::unique_ptr<AnytimeMethod> first_plan_method(FirstPlanner planner);
std::unique_ptr<AnytimeMethod> draft_method();
std::unique_ptr<AnytimeMethod> repair_method();
std::unique_ptr<AnytimeMethod> neighbourhood_method();
std::unique_ptr<AnytimeMethod> lagrangian_method();
std::unique_ptr<AnytimeMethod> joint_search_method();
std::unique_ptr<AnytimeMethod> cluster_method();
std::unique_ptr<AnytimeMethod> guidance_method();
std::unique_ptr<AnytimeMethod> bottleneck_method();

}  // namespace bnb::cbs::detail
