#pragma once

#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/distances.hpp>
#include "anytime/probe.hpp"

#include <mutex>

namespace bnb::cbs::detail {

/// No plan for these agents costs less than `bound`, even with all other agents taken away.
struct GroupBound {
  std::span<const Agent> agents;
  /// `no_plan` if they have none.
  Cost bound;
};

/// The only way by which a bound on the whole problem reaches the kernel. The kernel takes a bound above the incumbent
/// for a proof, as a plugin's bound need only hold for better solutions. Those of CBS hold for every plan, so here that
/// is an internal error: each member throws std::logic_error, with the method's name, rather than pass it on.
///
/// All workers and all solves of a problem share it. A method's name must be a string literal.
class GlobalBounds {
 public:
  GlobalBounds(const mapf::Instance& instance, const Probe& probe);

  /// States a bound that covers all agents.
  void state(std::string_view method, Cost bound, Expansion<Cbs>& out);
  /// States the sum of the groups' bounds, and of the distances of the agents in no group. Groups must be disjoint.
  /// Returns that sum.
  Cost state(std::string_view method, std::span<const GroupBound> groups, const mapf::GoalDistances& distances,
             Expansion<Cbs>& out);
  /// Holds the bounds so far against a valid plan of this cost, which is about to be offered.
  void note_plan(Cost cost, Expansion<Cbs>& out);

 private:
  void hold_against_incumbent(std::string_view method, const GroupBound& group, const Expansion<Cbs>& out) const;
  void require_consistent() const;

  const mapf::Instance& instance_;
  const Probe& probe_;
  std::vector<Agent> all_agents_;

  // Workers learn of each other's plans and bounds only between batches, so these meet here first.
  std::mutex mutex_;
  Cost highest_bound_ = 0;
  std::string_view highest_method_;
  Cost cheapest_plan_ = no_plan;
};

}  // namespace bnb::cbs::detail
