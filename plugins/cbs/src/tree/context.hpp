#pragma once

#include <bnb/cbs/config.hpp>
#include "tree/ask_gauge.hpp"
#include "tree/split.hpp"

namespace bnb::cbs::detail {

/// What one worker's main search and its nested searches have in common. Nothing in it records what a search has
/// branched on but `triggers`, which only tests read: a nested search must not steer the main one.
struct Context {
  /// Every goal must be reachable, no two starts the same, and no two agents stay on one goal.
  Context(const mapf::Instance& solved, const mapf::GoalDistances& tables, const Config& chosen)
      : instance(solved), distances(tables), config(chosen) {}

  const mapf::Instance& instance;
  const mapf::GoalDistances& distances;
  const Config& config;
  /// In units of about 10 ns.
  std::uint64_t work = 0;
  AskGauge gauge{work};
  SharedCache shared_cache;
  Routes routes{instance, distances, work, shared_cache};
  Triggers triggers;
  /// Set once it is proven that there is no plan.
  bool infeasible = false;

  Cost sum_of_distances() const {
    Cost sum = 0;
    for (Agent agent = 0; agent < instance.agents(); ++agent) sum += distances.length(agent);
    return sum;
  }

  /// Whether the root gets its paths a few at a time, in the tree's share of the work. Those of what may be a crowd
  /// would hold up the first improvements, and lazy tables may not all fit.
  bool grows_root() const {
    const bool many = config.improve && instance.agents() >= config.schedule.crowd_agents;
    return (many || distances.lazy()) && config.warm_start != FirstPlanner::none;
  }
};

}  // namespace bnb::cbs::detail
