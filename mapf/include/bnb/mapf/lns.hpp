#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/plan.hpp>
#include <bnb/mapf/work.hpp>

#include <memory>

namespace bnb::mapf {
namespace detail {
class Repair;
}

struct LnsOptions {
  std::uint64_t seed = 0;
};

/// Large-neighbourhood search (after Li, Chen, Harabor, Stuckey and Koenig): improves a valid plan by replanning a few
/// agents at a time around the rest, under simulated annealing.
class Lns {
 public:
  Lns(const Instance& instance, const GoalDistances& distances, LnsOptions options = {});
  /// Goes on from a repair that has finished with a plan, and takes over its tables.
  explicit Lns(detail::Repair&& repaired);
  Lns(Lns&&) noexcept;
  Lns& operator=(Lns&&) noexcept;
  ~Lns();

  /// Before the first `run`, for a fleet that is following `old`: an agent whose path there leads from its start to its
  /// goal leaves the first five steps of it only for a gain. `old` is empty, or has an entry for each agent.
  void keep_to(const Plan& old);
  /// Goes on from `plan`, which must be valid, if it is the first or beats the best. Says whether it did.
  bool offer(const Plan& plan);
  /// Does nothing before the first offer, or once no agent is delayed.
  Work run(Work budget, const StopRequested& stop = {});
  /// Empty before the first offer.
  const Plan& best() const;
  /// The largest `Cost` before the first offer.
  Cost best_cost() const;
  std::size_t bytes() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace bnb::mapf
