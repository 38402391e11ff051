#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/plan.hpp>

namespace bnb::mapf::detail {

/// A path for each agent from its start to its goal. The paths may collide.
struct Draft {
  Plan paths;
  /// For each agent, whether its path is an old one that still fits. Those go before the others. It may be empty.
  std::vector<char> kept = {};
};

/// Makes a draft of `old` paths, of which any may be empty or absent. An agent that is on its old path, or a few steps
/// from it, follows it for as long as that leads to its goal. For the rest it takes a shortest path. Every agent must
/// be able to reach its goal.
Draft fit_draft(const Instance& instance, const GoalDistances& distances, const Plan& old, std::uint64_t seed);

/// A valid plan that costs no more than `better`, and keeps as many paths of `old` as that allows: only the agents that
/// gain, and those in their way, take their new ones. Both plans must be valid.
Plan with_fewest_changes(const Instance& instance, const Plan& old, const Plan& better);

}  // namespace bnb::mapf::detail
