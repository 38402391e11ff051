#pragma once

#include <bnb/mapf/repair.hpp>
#include "anytime/global_bounds.hpp"
#include "heuristics/nested_solve.hpp"

namespace bnb::cbs::detail {

/// What the methods of one worker have in common.
struct MethodResources {
  /// The main search, which a method may only look at.
  const Brancher& tree;
  /// For `solve_group`.
  Brancher& group_brancher;
  GlobalBounds& bounds;
  const Probe& probe;
  /// The caller's draft, or empty.
  const mapf::Plan& old_paths;
  /// The sum of the agents' distances.
  Cost shortest = group_brancher.context().sum_of_distances();
  /// A repair that has given the incumbent, for the neighbourhood search to take over.
  std::optional<mapf::detail::Repair> repaired = {};
  /// Colliding paths that spread the traffic well, from the Lagrangian bound to the neighbourhood search; or empty.
  mapf::Plan draft = {};
  /// The best plan that the user's cutoff has kept from being the incumbent; or empty.
  mapf::Plan rejected = {};
  /// How often the search has been resumed from a checkpoint.
  std::uint64_t resumes = 0;
};

/// What one method may look at and report to during a slice. It has no other way to the kernel, so each of its bounds
/// and plans passes GlobalBounds, under its name.
class SearchState {
 public:
  SearchState(std::string_view method, MethodResources& resources, Expansion<Cbs>& out)
      : context(resources.group_brancher.context()),
        plan(resources.tree.plan()),
        branchings(resources.tree.branchings()),
        group_brancher(resources.group_brancher),
        pacing(resources.probe.pacing),
        draft(resources.draft),
        repaired(resources.repaired),
        old_paths(resources.old_paths),
        shortest(resources.shortest),
        method_(method),
        metered_(resources.probe.on_longest_stretch),
        resumes_(resources.resumes),
        bounds_(resources.bounds),
        rejected_(resources.rejected),
        out_(out) {}

  Context& context;
  /// Of the main search: the node that this worker handled last, and its splits so far.
  const JointPlan& plan;
  const BranchCounts& branchings;
  Brancher& group_brancher;
  const Pacing& pacing;
  mapf::Plan& draft;
  std::optional<mapf::detail::Repair>& repaired;
  const mapf::Plan& old_paths;
  const Cost shortest;

  int worker() const { return out_.worker(); }
  int workers() const { return out_.workers(); }
  bool checked() const { return out_.checked(); }
  /// Differs between workers, and after each resume, lest a method try the same in each run.
  std::uint64_t seed() const { return out_.seed() + 0x9E3779B9ULL * worker() + 0x9E3779B97F4A7C15ULL * resumes_; }
  bool stop_requested() const { return context.gauge.note_ask(), out_.stop_requested(); }
  mapf::StopRequested stop() const {
    const auto ask = [this] { return stop_requested(); };
    if (!metered_) return ask;
    return mapf::detail::MeteredStop{ask, [this](mapf::Work work) { context.gauge.add(work); }};
  }

  bool has_room(std::size_t bytes) const { return bytes < out_.memory_left().value_or(SIZE_MAX); }

  /// Most methods need a plan to start from, so one that does not beat the user's cutoff will do.
  const mapf::Plan* incumbent() const { return out_.incumbent() || rejected_.empty() ? out_.incumbent() : &rejected_; }
  /// What a method that seeks plans has to beat: the incumbent's cost, or `no_plan`.
  Cost plan_cost() const { return plan_cost_; }
  /// What a proof has to reach, which under a gap is less. Nothing else may use it, so asking for a gap changes no
  /// plan that is found on the way.
  Cost cutoff() const { return cutoff_of(out_); }
  Cost dual_bound() const { return out_.dual_bound().value_or(0); }
  Cost gap() const { return gap_from(dual_bound()); }
  /// From a bound that may trail the search's.
  Cost gap_from(Cost bound) const { return plan_cost() - std::max(bound, shortest); }
  /// Whether each agent has a path in `plan`.
  bool plan_is_whole() const { return std::ssize(plan.decisions()) >= context.instance.agents(); }
  /// Whether the agents are so many, and the gap so wide, that no tree will close it.
  bool crowd() const {
    const Schedule& schedule = context.config.schedule;
    return context.instance.agents() >= schedule.crowd_agents && incumbent() &&
           static_cast<double>(gap()) > schedule.crowd_gap * static_cast<double>(dual_bound());
  }

  /// A nested solve, under the limits and the checker of the main search.
  template <class Sub, class Selector>
  Result<Sub> solve(const Sub& problem, const Selector& selector, std::type_identity_t<Options<Sub>> options) const {
    return out_.solve(problem, selector, std::move(options));
  }
  template <class Sub>
  const Result<Sub>& advance(Search<Sub>& search, const Budget& budget) const {
    return out_.advance(search, budget);
  }
  NestedResult solve_group(std::span<const Route* const> routes, std::uint64_t nodes, Cost known = no_plan) const {
    return detail::solve_group(group_brancher, routes, nodes, out_, known);
  }

  /// For a valid plan, or an empty one, which is passed over. Says whether it is the best so far. A fleet that is
  /// following old paths takes only as much of it as the gain needs.
  bool offer(const mapf::Plan& found) const {
    if (found.empty() || old_paths.empty() || !incumbent() || mapf::sum_of_costs(found) >= plan_cost_)
      return offer_whole(found);
    return offer_whole(mapf::detail::with_fewest_changes(context.instance, *incumbent(), found));
  }
  /// The same for one that has been made from the incumbent by few changes.
  bool offer_whole(const mapf::Plan& found) const {
    if (found.empty()) return false;
    const Cost cost = mapf::sum_of_costs(found);
    bounds_.note_plan(cost, out_);
    if (cost >= plan_cost_) return false;
    context.triggers[Trigger::improvement] += incumbent() != nullptr;
    if (out_.incumbent() || cost < cutoff()) {
      out_.solution(found, cost, method_);
    } else {
      rejected_ = found;
    }
    plan_cost_ = cost;
    return true;
  }

  /// These two are as GlobalBounds::state.
  void bound_all(Cost bound) const { bounds_.state(method_, bound, out_); }
  Cost bound_groups(std::span<const GroupBound> groups) const {
    return bounds_.state(method_, groups, context.distances, out_);
  }

  /// States that there is no plan.
  void refute(const std::string& reason) const {
    bound_all(no_plan);
    context.infeasible = true;
    out_.explain_infeasible(reason);
  }
  /// The same, because there is none for this group.
  void refute(std::span<const Agent> group) const {
    bound_groups(std::array{GroupBound{group, no_plan}});
    std::string names;
    for (const Agent agent : group) names += (names.empty() ? "" : ", ") + std::to_string(agent);
    refute("agents " + names + " block each other, even with all others taken away");
  }

 private:
  std::string_view method_;
  bool metered_;
  std::uint64_t resumes_;
  GlobalBounds& bounds_;
  mapf::Plan& rejected_;
  Expansion<Cbs>& out_;
  mutable Cost plan_cost_ = incumbent() ? mapf::sum_of_costs(*incumbent()) : no_plan;
};

}  // namespace bnb::cbs::detail
