#pragma once

#include <bnb/mapf/draft.hpp>
#include <bnb/mapf/work.hpp>

#include <memory>

namespace bnb::mapf::detail {

class Replanner;

struct RepairOptions {
  std::uint64_t seed = 0;
};

/// Makes a plan with a few conflicts valid at little extra cost: replans one agent of each conflict around the rest,
/// then works on the agents that this delayed. Keep one for many plans, since it reuses its tables.
class Repair {
 public:
  Repair(const Instance& instance, const GoalDistances& distances, RepairOptions options = {});
  Repair(Repair&&) noexcept;
  Repair& operator=(Repair&&) noexcept;
  ~Repair();

  /// Drops the last attempt and begins one on `draft`, whose paths are each legal but may collide.
  void start(const Plan& draft, Cost cost_to_beat);
  /// The same for the first valid plan that it can get, at any cost. `old` is as in Lns::keep_to.
  void start_in_haste(const Draft& draft, const Plan& old);
  /// Does nothing once the attempt has stopped making progress.
  Work run(Work budget, const StopRequested& stop = {});
  bool finished() const;
  /// The attempt's best valid plan, if that costs less than the cost to beat; otherwise empty.
  const Plan& plan() const;
  std::size_t bytes() const;
  /// Once it has finished with a plan: its tables, which hold one of the same cost.
  std::unique_ptr<Replanner> release() &&;

 private:
  class Attempt;
  std::unique_ptr<Attempt> attempt_;
};

}  // namespace bnb::mapf::detail
