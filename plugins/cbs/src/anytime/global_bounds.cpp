#include "anytime/global_bounds.hpp"

#include <bnb/mapf/validate.hpp>

#include <numeric>
#include <stdexcept>

namespace bnb::cbs::detail {
namespace {

[[noreturn]] void fail(std::string_view method, const std::string& cause) {
  throw std::logic_error("internal error in '" + std::string(method) + "': " + cause);
}

[[noreturn]] void contradicted(std::string_view method, std::size_t agents, Cost bound, Cost cost) {
  const std::string claim = bound >= no_plan ? "have no plan" : "cost " + std::to_string(bound) + " or more";
  fail(method, "it states that " + std::to_string(agents) + " agents " + claim + ", but in a valid plan they cost " +
                   std::to_string(cost));
}

}  // namespace

GlobalBounds::GlobalBounds(const mapf::Instance& instance, const Probe& probe)
    : instance_(instance), probe_(probe), all_agents_(instance.agents()) {
  std::iota(all_agents_.begin(), all_agents_.end(), 0);
}

void GlobalBounds::state(std::string_view method, Cost bound, Expansion<Cbs>& out) {
  hold_against_incumbent(method, {all_agents_, bound}, out);
  {
    const std::lock_guard lock(mutex_);
    if (bound > highest_bound_) std::tie(highest_bound_, highest_method_) = std::tie(bound, method);
    require_consistent();
  }
  if (bound < no_plan) out.global_bound(bound);
}

// A plan's paths for any group are a plan for that group, so the bounds of disjoint groups add up.
Cost GlobalBounds::state(std::string_view method, std::span<const GroupBound> groups,
                         const mapf::GoalDistances& distances, Expansion<Cbs>& out) {
  std::vector<bool> covered(instance_.agents());
  Cost sum = 0;
  for (const GroupBound& group : groups) {
    for (const Agent agent : group.agents) {
      if (covered[agent]) fail(method, "its bound counts agent " + std::to_string(agent) + " twice");
      covered[agent] = true;
    }
    hold_against_incumbent(method, group, out);
    sum = std::min(sum + group.bound, no_plan);
  }
  for (const Agent agent : all_agents_) sum += covered[agent] ? 0 : distances.length(agent);
  sum = std::min(sum, no_plan);
  state(method, sum, out);
  return sum;
}

void GlobalBounds::note_plan(Cost cost, Expansion<Cbs>& out) {
  {
    const std::lock_guard lock(mutex_);
    cheapest_plan_ = std::min(cheapest_plan_, cost);
    require_consistent();
  }
  if (const std::optional<Cost> bound = out.dual_bound(); bound > cost) {
    throw std::logic_error("internal error: a valid plan costs " + std::to_string(cost) + ", below the bound " +
                           std::to_string(*bound) + " from the tree, a checkpoint or another rank");
  }
}

void GlobalBounds::hold_against_incumbent(std::string_view method, const GroupBound& group,
                                          const Expansion<Cbs>& out) const {
  if (probe_.on_bound) probe_.on_bound(method, group.agents, group.bound);
  const mapf::Plan* const plan = out.incumbent();
  if (!plan || plan->size() != all_agents_.size()) return;
  Cost cost = 0;
  for (const Agent agent : group.agents) cost += mapf::arrival((*plan)[agent]);
  // Nobody has validated a warm start, and one that is invalid refutes nothing.
  if (group.bound > cost && !mapf::first_fault(instance_, *plan)) {
    contradicted(method, group.agents.size(), group.bound, cost);
  }
}

void GlobalBounds::require_consistent() const {
  if (highest_bound_ > cheapest_plan_) {
    contradicted(highest_method_, all_agents_.size(), highest_bound_, cheapest_plan_);
  }
}

}  // namespace bnb::cbs::detail
