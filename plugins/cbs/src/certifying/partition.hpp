#pragma once

#include "certifying/group_prover.hpp"

#include <list>

namespace bnb::cbs::detail {

/// Groups of agents whose bounds add up, so that their trees do not multiply. It is independence detection (Standley,
/// 2010), led by a plan: a group that can do better alone than it does in the plan joins those whom it would meet.
class Partition {
 public:
  /// Agents with the same entry in `parts` begin in one group. `plan` is valid, and is improved in place.
  Partition(const mapf::Instance& instance, const mapf::GoalDistances& distances, const std::vector<Agent>& parts,
            mapf::Plan& plan);

  /// Works on the group that has had the fewest turns. Says whether any group was left to work on.
  bool step(const mapf::StopRequested& stop);
  /// As GroupProver::end.
  void end();

  Cost bound() const;
  /// The agents in the largest group.
  std::size_t largest() const;
  std::size_t text_bytes() const;
  void add_to(proof::Certificate& certificate) const;

 private:
  struct Group {
    Group(const Partition& partition, std::vector<Agent> members);

    GroupProver prover;
    Work work = 0;
  };
  using Groups = std::list<Group>;

  /// What the group costs in the plan.
  Cost share(const Group& group) const;
  /// Puts the group's own paths into the plan if they fit, and otherwise merges it with the groups that they meet.
  void fit_or_merge(Groups::iterator group);

  const mapf::Instance& instance_;
  const mapf::GoalDistances& distances_;
  mapf::Plan& plan_;
  Groups groups_;
};

}  // namespace bnb::cbs::detail
