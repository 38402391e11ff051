#include "certifying/partition.hpp"

#include <bnb/mapf/validate.hpp>

#include <map>
#include <set>

namespace bnb::cbs::detail {
namespace {

/// About a fifth of a second. Most groups end in their first turn, so few hold their tables at the same time.
constexpr Work turn = 20'000'000;

}  // namespace

Partition::Group::Group(const Partition& partition, std::vector<Agent> members)
    : prover(partition.instance_, partition.distances_, std::move(members), partition.plan_, true) {}

Partition::Partition(const mapf::Instance& instance, const mapf::GoalDistances& distances,
                     const std::vector<Agent>& parts, mapf::Plan& plan)
    : instance_(instance), distances_(distances), plan_(plan) {
  std::map<Agent, std::vector<Agent>> members;
  for (Agent agent = 0; agent < instance.agents(); ++agent) members[parts[agent]].push_back(agent);
  for (auto& [part, agents] : members) groups_.emplace_back(*this, std::move(agents));
}

Cost Partition::share(const Group& group) const {
  Cost cost = 0;
  for (const Agent agent : group.prover.members()) cost += mapf::arrival(plan_[agent]);
  return cost;
}

bool Partition::step(const mapf::StopRequested& stop) {
  auto next = groups_.end();
  for (auto group = groups_.begin(); group != groups_.end(); ++group) {
    if (mapf::sum_of_costs(group->prover.plan()) < share(*group)) return fit_or_merge(group), true;
    if (!group->prover.ended() && (next == groups_.end() || group->work / turn < next->work / turn)) next = group;
  }
  if (next == groups_.end()) return false;
  next->work += next->prover.step(no_plan, stop);
  return true;
}

void Partition::fit_or_merge(Groups::iterator group) {
  const std::vector<Agent>& members = group->prover.members();
  mapf::Plan draft = plan_;
  for (std::size_t index = 0; index < members.size(); ++index) draft[members[index]] = group->prover.plan()[index];
  std::set<Agent> met;
  for (const mapf::Fault& conflict : mapf::all_conflicts(instance_.graph, draft, SIZE_MAX, instance_.at_goal)) {
    met.insert({conflict.agent, conflict.other});
  }
  if (met.empty()) return plan_.swap(draft);

  const auto is_met = [&](const Group& other) {
    return std::ranges::any_of(other.prover.members(), [&](Agent agent) { return met.contains(agent); });
  };
  std::vector<Agent> joined;
  for (const Group& other : groups_) {
    if (is_met(other)) joined.insert(joined.end(), other.prover.members().begin(), other.prover.members().end());
  }
  std::ranges::sort(joined);
  Groups merged;
  merged.emplace_back(*this, std::move(joined));
  groups_.remove_if(is_met);
  groups_.splice(groups_.end(), merged);
}

void Partition::end() {
  for (Group& group : groups_) group.prover.end();
}

Cost Partition::bound() const {
  Cost sum = 0;
  for (const Group& group : groups_) sum += group.prover.bound();
  return sum;
}

std::size_t Partition::largest() const {
  std::size_t most = 0;
  for (const Group& group : groups_) most = std::max(most, group.prover.members().size());
  return most;
}

std::size_t Partition::text_bytes() const {
  std::size_t sum = 0;
  for (const Group& group : groups_) sum += group.prover.text_bytes();
  return sum;
}

void Partition::add_to(proof::Certificate& certificate) const {
  for (const Group& group : groups_) group.prover.add_to(certificate);
}

}  // namespace bnb::cbs::detail
