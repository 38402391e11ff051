#include <bnb/mapf/repair.hpp>
#include <bnb/mapf/search/joint_search.hpp>
#include "anytime/method.hpp"
#include "heuristics/components.hpp"

#include <cmath>

namespace bnb::cbs::detail {
namespace {

using mapf::detail::JointSearch;

/// A component is searched whole up to these sizes, within which pattern databases of pairs fit and guide it well.
constexpr std::size_t small_vertices = 400;
constexpr double small_states = 1e11;
/// Each agent multiplies a state's successors, and each vertex adds to the tables.
constexpr std::size_t largest_group = 5;
constexpr std::size_t most_vertices = 100'000;
constexpr std::size_t most_bytes = 256 << 20;
/// A group is tight if it holds this share of the agents in so many splits.
constexpr std::uint64_t tight_percent = 90;
constexpr std::uint64_t least_branchings = 500;
/// The agents outside the group get a short solve if they are few, and else only the bound of its root.
constexpr std::size_t few_others = 16;
constexpr std::uint64_t nodes_for_few = 100;
/// The work for joining the group's paths with the others'. Those of a whole component are likely to be the optimum.
constexpr Work component_repair = 1'000'000;
constexpr Work group_repair = 100'000;

/// Searches the joint states of the agents that the tree branches on most: of a whole component if it is small, else
/// of two of them, then three, and so on. Their optimum and a bound on all others add up to a bound on the problem.
class TightGroup final : public AnytimeMethod {
 public:
  TightGroup() : AnytimeMethod({.hope = &Schedule::group_hope}) {}

  std::string_view name() const override { return "joint-search"; }

  bool applies(const SearchState& state) const override {
    // Without a plan every worker searches, since each has to learn by itself that its nodes are empty.
    if (over_ || (state.worker() != 0 && state.incumbent())) return false;
    // It begins from the paths of a node, and a root that gets them in steps lacks some in each pass.
    if (!search_ && !state.plan_is_whole()) return false;
    return state.branchings.total >= std::max(next_look_, state.pacing.splits_before_joint_search);
  }
  Cost gap(const SearchState& state) const override { return state.gap_from(bound_); }
  /// The search of a whole component decides it, where the tree may branch for ever. A group's only gives a bound.
  bool in_first_round() const override { return whole_; }

  Work run(const SearchState& state, Work budget) override {
    if (!search_) return begin(state);
    Work work = search_->run(budget);
    const JointSearch::Status status = search_->status();
    if (status == JointSearch::Status::infeasible) {
      state.refute(group_);
    } else {
      bound_ = state.bound_groups(std::array<GroupBound, 3>{
          {{group_, search_->bound()}, {solved_apart_, cost_apart_}, {others_, bound_of_others_}}});
    }
    if (status == JointSearch::Status::solved) work += complete_plan(state);
    if (status == JointSearch::Status::searching) return work;
    ++state.context.triggers[Trigger::joint_search];
    over_ = whole_ || status != JointSearch::Status::solved;
    search_.reset();
    return work;
  }

  std::size_t bytes() const override { return search_ ? search_->bytes() : 0; }

  void shrink() override {
    search_.reset();
    over_ = true;
  }

 private:
  Work begin(const SearchState& state) {
    const mapf::Instance& instance = state.context.instance;
    const std::uint64_t branchings = state.branchings.total;
    const auto& branched = state.branchings.by_agent;
    const auto busiest = static_cast<Agent>(std::ranges::max_element(branched) - branched.begin());
    auto components = components_of(instance);
    Component& component = *std::ranges::find_if(
        components, [&](const Component& c) { return std::ranges::binary_search(c.agents, busiest); });
    const std::size_t vertices = component.vertices.size();
    const std::size_t agents = component.agents.size();
    const bool small =
        JointSearch::fits(agents, vertices) && vertices <= small_vertices && std::pow(vertices, agents) <= small_states;
    const std::size_t size = small ? agents : std::max<std::size_t>(group_.size() + 1, 2);
    whole_ = small;
    over_ = !small && (size > std::min<std::size_t>(agents, largest_group) || !JointSearch::fits(size, vertices) ||
                       vertices > most_vertices);
    // A component that a resumed tree has branched on may be solved apart in a later pass.
    over_ = over_ || state.plan.is_final(busiest);
    if (over_) return instance.graph.size();

    std::ranges::stable_sort(component.agents, std::greater{}, [&](Agent agent) { return branched[agent]; });
    std::uint64_t within = 0;
    for (std::size_t at = 0; at < std::min<std::size_t>(agents, largest_group); ++at)
      within += branched[component.agents[at]];
    const bool tight = branchings >= least_branchings && 100 * within >= tight_percent * 2 * branchings;
    if (!small && !tight && !state.pacing.forced()) {
      next_look_ = 2 * branchings;
      return instance.graph.size();
    }
    group_.assign(component.agents.begin(), component.agents.begin() + static_cast<std::ptrdiff_t>(size));
    std::ranges::sort(group_);
    search_.emplace(instance, group_, std::move(component.vertices), most_bytes);
    bound_the_rest(state);
    return 20 * Work{instance.graph.size()};
  }

  /// Agents that were solved apart keep their paths; the others get a short solve of their own.
  void bound_the_rest(const SearchState& state) {
    std::vector<const Route*> routes;
    draft_ = state.plan.paths();
    solved_apart_.clear();
    others_.clear();
    cost_apart_ = 0;
    for (Agent agent = 0; agent < state.context.instance.agents(); ++agent) {
      if (state.plan.is_final(agent)) {
        solved_apart_.push_back(agent);
        cost_apart_ += mapf::arrival(draft_[agent]);
      } else if (!std::ranges::binary_search(group_, agent)) {
        others_.push_back(agent);
        routes.push_back(&state.context.routes.of(agent, {}));
      }
    }
    const NestedResult rest = state.solve_group(routes, routes.size() <= few_others ? nodes_for_few : 1);
    for (std::size_t at = 0; at < rest.plan.size(); ++at) draft_[others_[at]] = rest.plan[at];
    bound_of_others_ = rest.bound;
    if (rest.bound >= no_plan) state.refute(others_);
  }

  Work complete_plan(const SearchState& state) {
    for (std::size_t at = 0; at < group_.size(); ++at) draft_[group_[at]] = search_->plan()[at];
    mapf::detail::Repair repair(state.context.instance, state.context.distances, {.seed = state.seed()});
    repair.start(draft_, state.plan_cost());
    const Work work = repair.run(whole_ ? component_repair : group_repair, state.stop());
    state.offer(repair.plan());
    return work;
  }

  std::optional<JointSearch> search_;
  std::vector<Agent> group_;
  /// The agents outside the group: those of components that were solved apart, and the others.
  std::vector<Agent> solved_apart_;
  std::vector<Agent> others_;
  Cost bound_ = 0;
  Cost cost_apart_ = 0;
  Cost bound_of_others_ = 0;
  mapf::Plan draft_;
  std::uint64_t next_look_ = 0;
  bool whole_ = false;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> joint_search_method() { return std::make_unique<TightGroup>(); }

}  // namespace bnb::cbs::detail
