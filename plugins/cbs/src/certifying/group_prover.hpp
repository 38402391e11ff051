#pragma once

#include "anytime/priced_tree.hpp"

namespace bnb::cbs::detail {

/// Proves a lower bound for a group of agents, with all others taken away: first by prices alone, then by branch and
/// price. It has a proof of `bound()` at every moment.
class GroupProver {
 public:
  /// `members` rise. `plan` is valid for the whole instance, and `distances` are for it too. Unless it `seeks_plans`,
  /// it spends no work on better plans.
  GroupProver(const mapf::Instance& whole, const mapf::GoalDistances& distances, std::vector<Agent> members,
              const mapf::Plan& plan, bool seeks_plans);
  GroupProver(const GroupProver&) = delete;
  GroupProver& operator=(const GroupProver&) = delete;
  ~GroupProver();

  /// Does a slice of the root or one node, towards the bound `target`. Returns the work done. After an exception, the
  /// proof and the plan are still whole.
  Work step(Cost target, const mapf::StopRequested& stop);
  /// Frees all but the proof and the plan. No step may follow.
  void end();
  /// Whether further steps would do nothing.
  bool ended() const { return ended_; }
  /// Once the prices of the root have settled: see LagrangianBound::parts. Empty before.
  const std::vector<Agent>& parts() const { return parts_; }

  const std::vector<Agent>& members() const { return members_; }
  /// The members' cheapest paths so far. They may collide with those of other agents.
  const mapf::Plan& plan() const { return plan_; }
  Cost bound() const { return proof_.bound(); }
  std::size_t text_bytes() const { return proof_.text_bytes(); }
  /// Adds the group and its rows, with the whole instance's numbers for the agents.
  void add_to(proof::Certificate& certificate) const;

 private:
  struct Solver;

  Work raise_root(Cost target, const mapf::StopRequested& stop);

  std::vector<Agent> members_;
  mapf::Instance instance_;
  /// Null unless the group is the whole instance.
  const mapf::GoalDistances* whole_distances_;
  mapf::Plan plan_;
  bool seeks_plans_;
  ProofTree proof_;
  /// Exists only between the first step and the last.
  std::unique_ptr<Solver> solver_;
  std::vector<Agent> parts_;
  bool ended_ = false;
};

}  // namespace bnb::cbs::detail
