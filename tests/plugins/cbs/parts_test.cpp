#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/validate.hpp>
#include "families.hpp"
#include "heuristics/dependency_graph.hpp"
#include "oracle.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs::detail {
namespace {

using mapf::test::Random;

/// Plain CBS on the plugin's own nodes and checks, with a fault that can be switched on: for a swap it bans the
/// vertex, and not just the move.
struct TextbookCbs {
  using Value = Cost;
  using Node = cbs::Node;
  using Solution = mapf::Plan;

  const mapf::Instance& instance;
  Routes& routes;
  JointPlan& plan;
  bool bans_too_much;

  void offer(std::size_t shared, Expansion<TextbookCbs>& out) const {
    out.child(NodeAccess::make(plan.decisions(), plan.cost(), plan.conflicts().size(), shared), plan.cost());
  }
  void root(Expansion<TextbookCbs>& out) const {
    plan.move_to({});
    for (Agent agent = 0; agent < instance.agents(); ++agent) plan.decide(routes.of(agent, {}));
    offer(0, out);
  }
  void expand(const Node& node, Expansion<TextbookCbs>& out) const {
    const Decisions& decisions = NodeAccess::decisions(node);
    plan.move_to(decisions);
    // Moving by difference must leave what a fresh count gives.
    REQUIRE(plan.conflicts().size() == mapf::all_conflicts(instance.graph, plan.paths()).size());
    REQUIRE(plan.cost() == mapf::sum_of_costs(plan.paths()));
    if (plan.conflicts().empty()) return out.solution(plan.paths(), plan.cost());
    const Conflict conflict = plan.conflicts().front();
    Split split = plain_split(conflict);
    if (bans_too_much && conflict.is_swap()) {
      split.branches[0][0] = {Constraint::avoid(conflict.vertex, conflict.time, conflict.time + 2)};
      split.branches[1][1] = {Constraint::avoid(conflict.from, conflict.time, conflict.time + 2)};
    }
    for (const int branch : {0, 1}) {
      plan.move_to(decisions);
      if (plan.take(split, branch)) offer(decisions.size(), out);
    }
  }
  std::optional<Cost> verify(const Solution& found) const {
    return mapf::first_fault(instance, found) ? std::nullopt : std::optional(mapf::sum_of_costs(found));
  }
  bool contains(const Node& node, const Solution& found) const { return holds_plan(node, found); }
  bool admits(const Node& child, const Node& /*parent*/) const { return allows_replaced_paths(child); }
  std::string describe(const Node& node) const { return describe_branch(node, instance.graph); }
};

/// The least total delay, by trying every delay up to `most` for every agent.
Cost plain_cover(std::span<const Dependency> dependencies, int agents, Time most) {
  Cost best = no_plan;
  std::vector<Time> delays(agents);
  for (int carry = 0; carry < agents;) {
    const bool covers = std::ranges::all_of(dependencies, [&](const Dependency& edge) {
      return std::ranges::any_of(*edge.front, [&](Delays p) { return p.a <= delays[edge.a] && p.b <= delays[edge.b]; });
    });
    if (covers) best = std::min<Cost>(best, std::accumulate(delays.begin(), delays.end(), 0));
    for (carry = 0; carry < agents && ++delays[carry] > most;) delays[carry++] = 0;
  }
  return best;
}

}  // namespace

TEST_CASE("the checker catches an edge constraint that bans too much") {
  int wrong_optima = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const mapf::Instance instance = mapf::test::small_instance(8 * seed + 6);
    const auto optimal = mapf::test::Oracle(instance).solve();
    if (!optimal) continue;
    const mapf::GoalDistances distances(instance);
    const Config config = Config::paper();
    Context context(instance, distances, config);
    JointPlan plan(context.routes, instance.agents(), false, context.work);
    const auto run = [&](bool faulty, std::vector<mapf::Plan> witnesses) {
      return bnb::solve(TextbookCbs{instance, context.routes, plan, faulty}, BestFirst{},
                        {.node_limit = 200, .witnesses = std::move(witnesses)});
    };
    CHECK(run(false, {*optimal}).bound.value() <= mapf::sum_of_costs(*optimal));
    if (run(true, {}).bound.value_or(no_plan) <= mapf::sum_of_costs(*optimal)) continue;
    ++wrong_optima;
    try {
      run(true, {*optimal});
      FAIL("the fault went unnoticed");
    } catch (const Violation& violation) {
      CHECK(violation.rule() == Rule::cover);
      CHECK(std::string(violation.what()).find("conflicts") != std::string::npos);
    }
  }
  CHECK(wrong_optima >= 5);
}

TEST_CASE("the cover of a dependency graph is the least one") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int agents = 2 + random.below(5);
    std::deque<DelayFront> fronts;
    std::vector<Dependency> dependencies;
    for (Agent a = 0; a < agents; ++a) {
      for (Agent b = a + 1; b < agents; ++b) {
        if (!random.chance(0.5)) continue;
        DelayFront& front = fronts.emplace_back();
        for (Delays p{random.below(8) / 7, 1 + random.below(3)}; p.a <= 3 && p.b >= 0; p.b -= 1 + random.below(2)) {
          front.push_back(p);
          p.a += 1 + random.below(2);
        }
        dependencies.push_back({a, b, &front});
      }
    }
    std::uint64_t work = 0;
    SharedCache shared_cache;
    CHECK(Cover(agents, work, shared_cache).solve(dependencies) == plain_cover(dependencies, agents, 3));
  }
}

TEST_CASE("a dependency graph that is too large to solve still gets a valid bound") {
  // An odd ring of unit edges needs half its agents, rounded up.
  const DelayFront unit{{0, 1}, {1, 0}};
  std::vector<Dependency> ring(201);
  for (Agent agent = 0; agent < 201; ++agent) ring[agent] = {agent, (agent + 1) % 201, &unit};
  std::uint64_t work = 0;
  SharedCache shared_cache;
  const Cost bound = Cover(201, work, shared_cache).solve(ring);
  CHECK(bound <= 101);
  CHECK(bound >= 95);
}

}  // namespace bnb::cbs::detail
