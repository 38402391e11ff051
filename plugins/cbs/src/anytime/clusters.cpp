#include "anytime/method.hpp"

#include <numeric>

namespace bnb::cbs::detail {
namespace {

/// A group whose tree is cut short begins again later, with a limit this many times higher.
constexpr std::uint64_t first_nodes = 50;
constexpr std::uint64_t growth = 3;

/// Independence detection (Standley, 2010), led by the incumbent. The agents are parted into groups, whose optima add
/// up to a bound, so that their trees do not multiply. A group is closed once it cannot do better alone than it does in
/// the incumbent. If it can, then either the others can make way, which is a better incumbent, or one that cannot joins
/// it. When all groups are closed, the incumbent is optimal.
class Clusters final : public AnytimeMethod {
 public:
  Clusters() : AnytimeMethod({.hope = &Schedule::group_hope, .one_copy = true}) {}

  std::string_view name() const override { return "clusters"; }

  /// The tree of a group that holds most agents is the main one over again.
  bool applies(const SearchState& state) const override {
    const bool apart = 2 * std::ssize(group_of_) >= 3 * static_cast<std::ptrdiff_t>(largest_);
    return state.incumbent() && !state.crowd() && (apart || begins_anew(state));
  }
  Cost gap(const SearchState& state) const override { return state.gap_from(bound_); }

  Work run(const SearchState& state, Work budget) override {
    const std::uint64_t before = state.context.work;
    if (state.plan_cost() < followed_) follow(state);
    while (static_cast<Work>(state.context.work - before) < budget && !state.stop_requested()) {
      Group* const group = next_open(state);
      if (!group) break;
      solve(*group, state);
    }
    std::vector<GroupBound> bounds;
    for (const Group& group : groups_) bounds.push_back({group.agents, group.bound});
    const Cost bound_before = state.dual_bound();
    bound_ = state.bound_groups(bounds);
    state.context.triggers[Trigger::cluster_bound] += state.dual_bound() > bound_before;
    return 0;
  }

  std::size_t bytes() const override { return groups_.size() * (sizeof(Group) + 2 * sizeof(Agent)); }

 private:
  struct Group {
    std::vector<Agent> agents;
    Cost bound = 0;
    std::uint64_t nodes = first_nodes;
  };

  static Cost cost_of(const Group& group, const SearchState& state) {
    Cost cost = 0;
    for (const Agent agent : group.agents) cost += std::ssize(state.group_brancher.plan().background()[agent]) - 1;
    return cost;
  }

  /// Once the gap has halved, a new plan gets new groups, as a tighter plan needs smaller ones.
  bool begins_anew(const SearchState& state) const {
    return state.plan_cost() < followed_ && state.gap() <= gap_at_start_ / 2;
  }

  /// Takes up a plan that was found elsewhere.
  void follow(const SearchState& state) {
    const bool anew = begins_anew(state);
    followed_ = state.plan_cost();
    if (anew) {
      gap_at_start_ = state.gap();
      groups_.clear();
      largest_ = 0;
      group_of_.resize(state.context.instance.agents());
      std::iota(group_of_.begin(), group_of_.end(), 0);
    }
    // A stop ends the search, and the agents that are then in no group count with their distances.
    for (Agent agent = 0; agent < state.context.instance.agents() && !state.stop_requested(); ++agent) {
      Path path = (*state.incumbent())[agent];
      path.resize(mapf::arrival(path) + 1);
      state.group_brancher.plan().set_background(agent, path);
      if (anew) groups_.push_back({{agent}, state.context.distances.length(agent)});
    }
  }

  Group* next_open(const SearchState& state) {
    Group* next = nullptr;
    const auto effort = [](const Group& group) { return group.nodes * group.agents.size(); };
    for (Group& group : groups_) {
      if (group.bound < cost_of(group, state) && (!next || effort(group) < effort(*next))) next = &group;
    }
    state.context.work += groups_.size();
    return next;
  }

  void solve(Group& group, const SearchState& state) {
    std::vector<const Route*> routes;
    for (const Agent agent : group.agents) routes.push_back(&state.context.routes.of(agent, {}));
    const NestedResult result = state.solve_group(routes, group.nodes, cost_of(group, state));
    group.bound = std::max(group.bound, result.bound);
    if (result.plan.empty()) {
      if (group.bound < cost_of(group, state)) group.nodes *= growth;
      return;
    }
    const std::optional<Agent> blocker = fit_in(group, result.plan, state);
    if (!blocker) return;
    Group& other = groups_[group_of_[*blocker]];
    for (const Agent agent : other.agents) group_of_[agent] = group_of_[group.agents.front()];
    group.agents.insert(group.agents.end(), other.agents.begin(), other.agents.end());
    group.bound += std::exchange(other, {}).bound;
    largest_ = std::max(largest_, group.agents.size());
  }

  /// Puts the group's paths into the incumbent, and lets whoever is in a conflict take another path of the same cost.
  /// If conflicts remain, it undoes all that, and names an agent outside the group that is in one.
  std::optional<Agent> fit_in(const Group& group, const mapf::Plan& paths, const SearchState& state) {
    JointPlan& plan = state.group_brancher.plan();
    plan.move_to({});
    std::vector<std::pair<Agent, Path>> replaced;
    const auto replace = [&](Agent agent, const Path& path) {
      replaced.emplace_back(agent, plan.background()[agent]);
      plan.set_background(agent, path);
    };
    for (std::size_t member = 0; member < paths.size(); ++member) replace(group.agents[member], paths[member]);

    std::vector<Conflict> conflicts;
    for (bool moved = true; std::exchange(moved, false);) {
      conflicts.clear();
      for (const Agent agent : group.agents) plan.occupancy().add_conflicts(agent, conflicts);
      std::vector<Agent> involved;
      for (const Conflict& conflict : conflicts) involved.insert(involved.end(), {conflict.a, conflict.b});
      std::ranges::sort(involved);
      involved.erase(std::unique(involved.begin(), involved.end()), involved.end());
      for (const Agent agent : involved) {
        const std::optional<Path> path = free_path(agent, state);
        if (path) replace(agent, *path);
        moved |= path.has_value();
      }
    }
    if (conflicts.empty()) {
      ++state.context.triggers[Trigger::cluster_improvement];
      state.offer_whole(plan.background());
      followed_ = state.plan_cost();
      return std::nullopt;
    }
    for (; !replaced.empty(); replaced.pop_back()) plan.set_background(replaced.back().first, replaced.back().second);
    std::vector<Agent> blockers;
    for (const Conflict& c : conflicts) blockers.push_back(&groups_[group_of_[c.a]] == &group ? c.b : c.a);
    return std::ranges::min(blockers, {}, [&](Agent agent) { return groups_[group_of_[agent]].agents.size(); });
  }

  /// A path of the same cost without conflicts, for an agent whose path has some.
  static std::optional<Path> free_path(Agent agent, const SearchState& state) {
    const JointPlan& plan = state.group_brancher.plan();
    const auto conflicts = [&](const Path& path) {
      state.group_brancher.context().work += path.size();
      return plan.occupancy().count(agent, path);
    };
    const Path& old = plan.background()[agent];
    if (conflicts(old) == 0) return std::nullopt;
    Routes& routes = state.context.routes;
    const auto cost = static_cast<Time>(old.size() - 1);
    const Route* route = &routes.of(agent, {});
    if (route->cost() < cost) route = &routes.with(*route, std::array{Constraint::finish_after(cost - 1)});
    Path path = routes.best_path(*route, plan.occupancy());
    return conflicts(path) == 0 ? std::optional(std::move(path)) : std::nullopt;
  }

  std::vector<Group> groups_;
  std::vector<int> group_of_;
  Cost bound_ = 0;
  /// The cost of the background when it was last the incumbent.
  Cost followed_ = no_plan;
  Cost gap_at_start_ = no_plan;
  std::size_t largest_ = 0;
};

}  // namespace

std::unique_ptr<AnytimeMethod> cluster_method() { return std::make_unique<Clusters>(); }

}  // namespace bnb::cbs::detail
