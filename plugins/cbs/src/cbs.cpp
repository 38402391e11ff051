#include <bnb/cbs/cbs.hpp>

#include <bnb/mapf/closures.hpp>
#include <bnb/mapf/validate.hpp>
#include "closures.hpp"
#include "heuristics/components.hpp"
#include "state.hpp"

#include <stdexcept>
#include <unordered_map>

namespace bnb::cbs {
namespace {

using detail::no_plan;
using detail::NodeAccess;
using mapf::Agent;
using mapf::Cost;

/// Their paths take a millisecond or two on a large map.
constexpr int agents_a_step = 4;
/// The distances should take no more than one part in this of the memory that is left.
constexpr std::size_t distances_divisor = 3;

std::optional<std::string> shared_place(const mapf::Instance& instance, mapf::Vertex mapf::Task::*end,
                                        const char* word) {
  std::unordered_map<mapf::Vertex, Agent> owners;
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto [owner, alone] = owners.emplace(instance.tasks[agent].*end, agent);
    if (alone) continue;
    return "agents " + std::to_string(owner->second) + " and " + std::to_string(agent) + " share the " + word + ' ' +
           instance.graph.name(owner->first);
  }
  return std::nullopt;
}

/// Whether the closures leave the agent a path. If not, it states that there is no plan.
bool has_path(Agent agent, detail::ScratchState& own, Expansion<Cbs>& out) {
  if (own.context.routes.of(agent, {}).mdd.exists()) return true;
  const mapf::Instance& instance = own.context.instance;
  own.scheduler.state("distances", out)
      .refute("blocked cells or obstacles keep agent " + std::to_string(agent) + " from its goal " +
              instance.graph.name(instance.tasks[agent].goal));
  return false;
}

/// A short solve of the agents of one component, with all methods.
detail::NestedResult solve_component(std::span<const Agent> agents, std::uint64_t nodes,
                                     const detail::SearchState& state, std::uint64_t seed) {
  const mapf::Instance& whole = state.context.instance;
  mapf::Instance instance{whole.graph, {}, whole.at_goal, whole.closures};
  for (const Agent agent : agents) instance.tasks.push_back(whole.tasks[agent]);
  const Cbs part(std::move(instance), state.context.config);
  detail::ProblemState::of(part).probe = {.pacing = state.pacing, .reports = false};
  auto result = detail::NestedResult::of(state.solve(part, BestFirst{}, {.node_limit = nodes, .seed = seed}));
  if (result.bound >= no_plan) {
    state.refute(agents);
  } else {
    state.bound_groups(std::array{detail::GroupBound{agents, result.bound}});
  }
  return result;
}

/// Runs the warm start, solves the minor components, and gives each other agent a shortest path.
void plan_root(detail::ScratchState& own, Expansion<Cbs>& out) {
  detail::Context& context = own.context;
  detail::JointPlan& plan = own.brancher->plan();
  plan.move_to({});  // it may be at a node of an earlier pass
  // The kernel counts the scratch state between calls only, and this one is long.
  const auto stop = [&] { return out.memory_limit() ? out.stop_requested(own.bytes()) : out.stop_requested(); };
  // The warm start would spend all its budget on an agent that has no path.
  for (const Agent agent : detail::endangered_agents(context.instance)) {
    if (stop() || !has_path(agent, own, out)) return;
  }
  own.scheduler.warm_start(out, stop);
  if (context.config.components && !context.infeasible) {
    solve_minor_components(context, plan, [&](std::span<const Agent> agents, std::uint64_t nodes) {
      return solve_component(agents, nodes, own.scheduler.state("components", out), out.seed());
    });
  }
  for (Agent agent = 0; agent < context.instance.agents() && !context.infeasible && !context.grows_root(); ++agent) {
    if (stop()) return;
    if (!plan.has(agent) && has_path(agent, own, out)) plan.decide(context.routes.of(agent, {}));
    own.end_call(out);
  }
  own.root = plan.decisions();
}

/// Whether some agents have no path yet. See Context::grows_root.
bool is_unfinished(const Node& node, const mapf::Instance& instance) {
  return std::ssize(NodeAccess::decisions(node)) < instance.agents();
}

/// Gives a few more agents a path, and hands the joint plan over.
void grow_root(detail::ProblemState& problem, detail::ScratchState& own, int more, Expansion<Cbs>& out) {
  detail::Context& context = own.context;
  detail::JointPlan& plan = own.brancher->plan();
  for (Agent agent = 0; agent < context.instance.agents(); ++agent) {
    if (plan.has(agent) || more-- <= 0) continue;
    if (!has_path(agent, own, out)) return;
    plan.decide(context.routes.of(agent, {}));
    if (context.distances.lazy()) context.work += context.instance.graph.size();  // for its table
  }
  if (more >= 0) return own.brancher->offer_root(out, &problem);
  const detail::Decisions& decisions = plan.decisions();
  out.child(NodeAccess::make(decisions, plan.cost(), plan.conflicts().size(), decisions.size(), {&problem}),
            context.sum_of_distances());
}

}  // namespace

Cbs::Scratch::Scratch(const Cbs& problem) : problem_(problem.state_), group_(std::make_shared<detail::CacheGroup>()) {}
Cbs::Scratch::Scratch(Scratch&&) noexcept = default;
Cbs::Scratch::~Scratch() {
  if (group_) --group_->workers;
  if (!state_) return;
  problem_->retire(std::move(state_));
  problem_->free_departed();
}
std::size_t Cbs::Scratch::bytes() const { return state_ ? state_->bytes() : 0; }
Seconds Cbs::Scratch::time_to_end() const { return state_ ? state_->time_to_end() : Seconds(0); }
void Cbs::Scratch::shrink() {
  if (state_) state_->shrink();
}

void Cbs::Scratch::share_with(Scratch& other) {
  other.group_ = group_;
  ++group_->workers;
}

detail::ScratchState& Cbs::Scratch::begin_call(Expansion<Cbs>& out) {
  if (!state_) {
    state_ = std::make_unique<detail::ScratchState>(problem_->instance, *problem_->distances(), problem_->config,
                                                    problem_->bounds, problem_->probe, problem_->old_paths);
  }
  if (state_->context.shared_cache.closed()) {
    state_->clear_caches();
    problem_->free_departed();
  }
  state_->begin_call(*group_, out);
  return *state_;
}

Cbs::Cbs(mapf::Instance instance, Config config) {
  for (const auto [start, goal] : instance.tasks) {
    if (std::min(start, goal) < 0 || std::max(start, goal) >= instance.graph.size()) {
      throw std::invalid_argument("an agent's start or goal is no vertex of the graph");
    }
  }
  for (const ScheduleParameter& parameter : schedule_parameters()) {
    const double value = config.schedule.*parameter.value;
    if (value >= parameter.least && value <= parameter.most) continue;
    throw std::invalid_argument("the schedule's " + std::string(parameter.name) + " is out of its range");
  }
  mapf::check_closures(instance.graph, instance.closures);
  config = detail::effective_config(config, instance);
  state_ = std::make_shared<detail::ProblemState>(std::move(instance), config);
}

const mapf::Instance& Cbs::instance() const { return state_->instance; }
const Config& Cbs::config() const { return state_->config; }

void Cbs::root(Expansion<Cbs>& out) const {
  if (auto reason = shared_place(instance(), &mapf::Task::start, "start")) return out.explain_infeasible(*reason);
  if (instance().stays()) {
    if (auto reason = shared_place(instance(), &mapf::Task::goal, "goal")) return out.explain_infeasible(*reason);
  }
  if (auto reason = detail::closed_place(instance())) return out.explain_infeasible(*reason);
  state_->bounds.state("distances", 0, out);
  if (!out.promising(0)) return;
  out.stop_requested();  // which measures the memory
  const std::size_t room = out.memory_left().value_or(SIZE_MAX) / distances_divisor;
  const std::size_t needed = mapf::GoalDistances::bytes_for(instance(), room, state_->distance_cache != nullptr);
  const auto* distances = state_->distances([&] { return out.stop_requested(needed); }, room);
  if (!distances) return;
  for (Agent agent = 0; agent < instance().agents(); ++agent) {
    const auto [start, goal] = instance().tasks[agent];
    if (distances->length(agent) >= 0) continue;
    return out.explain_infeasible("agent " + std::to_string(agent) + " cannot reach its goal " +
                                  instance().graph.name(goal) + " from " + instance().graph.name(start));
  }
  state_->bounds.state("distances", {}, *distances, out);

  detail::ScratchState& own = out.scratch().begin_call(out);
  if (!own.root) plan_root(own, out);
  if (own.context.infeasible || !own.root) return;
  own.brancher->plan().move_to(*own.root);
  grow_root(*state_, own, 0, out);
  own.end_call(out);
}

void Cbs::expand(const Node& node, Expansion<Cbs>& out) const {
  detail::ScratchState& own = out.scratch().begin_call(out);
  if (own.context.infeasible) return;
  if (is_unfinished(node, instance())) {
    own.brancher->plan().move_to(NodeAccess::decisions(node));
    grow_root(*state_, own, agents_a_step, out);
  } else if (own.brancher->expand(node, out)) {
    const detail::JointPlan& plan = own.brancher->plan();
    state_->bounds.note_plan(plan.cost(), out);
    Solution found = plan.paths();
    if (!state_->old_paths.empty() && out.incumbent())
      found = mapf::detail::with_fewest_changes(instance(), *out.incumbent(), found);
    const Cost cost = mapf::sum_of_costs(found);
    own.scheduler.note_tree_plan(cost, out);
    out.solution(std::move(found), cost);
  }
  own.scheduler.note_tree(own.end_call(out), out.bound(), out);
}

std::optional<Cbs::Value> Cbs::tighten(Node& node, Expansion<Cbs>& out) const {
  detail::ScratchState& own = out.scratch().begin_call(out);
  if (own.context.infeasible) return std::nullopt;
  if (!config().wdg || is_unfinished(node, instance())) return out.bound();
  detail::JointPlan& plan = own.brancher->plan();
  plan.move_to(NodeAccess::decisions(node));
  const Value delay = own.dependencies.delay(plan);
  const Value bound = std::clamp(node.cost() + delay, out.bound(), no_plan);
  own.scheduler.note_tree(own.end_call(out), bound, out);
  return bound < no_plan ? std::optional(bound) : std::nullopt;
}

void Cbs::improve(Expansion<Cbs>& out) const {
  detail::ScratchState& own = out.scratch().begin_call(out);
  own.scheduler.run(out);
  own.end_call(out);
}

std::size_t Cbs::size_of(const Node& node) const { return NodeAccess::bytes(node); }

std::optional<Cbs::Value> Cbs::verify(const Solution& plan) const {
  if (mapf::first_fault(instance(), plan)) return std::nullopt;
  return mapf::sum_of_costs(plan);
}

bool Cbs::contains(const Node& node, const Solution& plan) const { return detail::holds_plan(node, plan); }

bool Cbs::admits(const Node& child, const Node& parent) const {
  return !is_unfinished(parent, instance()) && detail::allows_replaced_paths(child);
}

std::string Cbs::describe(const Node& node) const { return detail::describe_branch(node, instance().graph); }

Result<Cbs> detail::solve_whole(const std::function<Cbs()>& make, Options<Cbs> options) {
  const auto elapsed = [began = std::chrono::steady_clock::now()] {
    return Seconds(std::chrono::steady_clock::now() - began);
  };
  std::optional<const Cbs> problem = make();
  if (options.time_limit >= Seconds(0)) options.time_limit = std::max(*options.time_limit - elapsed(), Seconds(0));
  Result<Cbs> result = bnb::solve(*problem, BestFirst{}, std::move(options));
  if (const auto fault = result.solution ? mapf::first_fault(problem->instance(), *result.solution) : std::nullopt) {
    throw std::logic_error("the solver ended with an invalid plan: " + fault->message);
  }
  problem.reset();
  result.seconds = elapsed().count() + (result.resumed ? result.resumed->seconds : 0);
  return result;
}

Result<Cbs> solve(mapf::Instance instance, Options<Cbs> options, Config config) {
  return detail::solve_whole([&] { return Cbs(std::move(instance), config); }, std::move(options));
}

}  // namespace bnb::cbs
