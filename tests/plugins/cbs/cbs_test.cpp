#include <bnb/mapf/generate.hpp>
#include <bnb/mapf/validate.hpp>
#include <bnb/testing/conformance.hpp>
#include "families.hpp"
#include "oracle.hpp"
#include "tally.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs {
namespace {

using namespace test;

const std::vector<Known>& small_instances() {
  static const std::vector<Known> all = [] {
    std::vector<Known> known;
    for (int seed = 0; seed < 3000; ++seed) {
      Instance instance = mapf::test::small_instance(seed);
      if (seed >= 2000) instance = mapf::test::disappearing(instance, seed % 3 == 0);
      auto optimal = mapf::test::Oracle(instance).solve();
      known.push_back({std::move(instance), std::move(optimal)});
    }
    return known;
  }();
  return all;
}

Tally on_small_instances(const Config& config, std::uint64_t nodes, detail::Pacing pacing = {}) {
  return tally_on(small_instances(), config, nodes, pacing);
}

Instance on_rows(const std::vector<std::string>& rows, const std::vector<std::pair<mapf::Cell, mapf::Cell>>& tasks) {
  Instance instance{mapf::grid_from_rows(rows), {}};
  for (const auto& [start, goal] : tasks) {
    instance.tasks.push_back({instance.graph.vertex_at(start), instance.graph.vertex_at(goal)});
  }
  return instance;
}

}  // namespace

TEST_CASE("the two brute-force searches agree") {
  for (int seed = 0; seed < 60; ++seed) {
    Instance instance = mapf::test::tiny_instance(seed);
    if (seed % 3 == 0) instance = mapf::test::disappearing(instance, seed % 6 == 0);
    const auto plan = mapf::test::Oracle(instance).solve();
    CHECK((plan ? std::optional(mapf::sum_of_costs(*plan)) : std::nullopt) == mapf::test::optimum(instance));
  }
}

TEST_CASE("each technique alone keeps the brute-force optimum, and is triggered") {
  const std::vector<std::pair<Config, std::vector<Trigger>>> cases = techniques_alone();
  for (std::size_t index = 0; index < cases.size(); ++index) {
    CAPTURE(index);
    const Tally tally = on_small_instances(cases[index].first, 40);
    CHECK(tally.decided > tally.runs / 2);
    for (const Trigger trigger : cases[index].second) {
      CAPTURE(static_cast<int>(trigger));
      CHECK(tally.triggers[trigger] >= 20);
    }
  }
}

TEST_CASE("all techniques together decide every small instance") {
  for (const detail::Pacing pacing : {detail::Pacing{}, forced}) {
    const Tally tally = on_small_instances(Config::fast(), 100'000, pacing);
    CHECK(tally.decided == tally.runs);
    CHECK(tally.triggers[Trigger::joint_search] > 0);
    if (pacing.forced()) CHECK(tally.triggers[Trigger::cluster_bound] + tally.triggers[Trigger::priced_node] > 200);
  }
}

TEST_CASE("any mix of techniques keeps the brute-force optimum") {
  const Tally tally = tally_of_mixes(small_instances());
  CHECK(tally.decided > tally.runs / 2);
}

TEST_CASE("the work beside the tree keeps the optimum that the tree alone proves") {
  std::array<Tally, 5> tallies;
  tallies[2].pacing = forced;
  for (int seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    Instance instance = mapf::test::busy_instance(seed, seed % 2 == 0 ? 14 : 20);
    if (seed >= 60) instance = mapf::test::disappearing(mapf::test::busy_instance(seed, seed % 2 == 0 ? 20 : 28), true);
    const Config tree = seed % 2 == 0 ? Config::paper() : only({&Config::target, &Config::wdg, &Config::lookahead});
    const Result<Cbs> reference = solve(instance, {.node_limit = 3000}, tree);
    if (reference.status != Status::optimal) continue;
    Config improving = only({&Config::improve, &Config::lagrangian});
    improving.warm_start = FirstPlanner::lacam;
    tallies[0].run({instance, reference.solution}, improving, best_first, 5000);
    tallies[1].run({instance, reference.solution}, Config::fast(), AnySelector::all()[seed % 7], 3000);
    tallies[2].run({instance, reference.solution}, Config::fast(), best_first, 3000);
    Config apart = only({&Config::clusters});
    apart.warm_start = FirstPlanner::lacam;
    tallies[3].run({instance, reference.solution}, apart, best_first, 3000);
    Config priced = only({&Config::branch_and_price});
    priced.warm_start = FirstPlanner::lacam;
    tallies[4].run({instance, reference.solution}, priced, AnySelector::all()[seed % 7], 20'000);
  }
  CHECK(tallies[0].triggers[Trigger::improvement] >= 5);
  CHECK(tallies[0].triggers[Trigger::lagrangian_bound] >= 2);
  CHECK(tallies[3].triggers[Trigger::cluster_bound] >= 5);
  CHECK(tallies[3].triggers[Trigger::cluster_improvement] >= 5);
  CHECK(tallies[4].triggers[Trigger::priced_node] >= 10);
  CHECK(tallies[2].decided == tallies[2].runs);
  CHECK(tallies[2].runs >= 25);
}

TEST_CASE("rectangles and corridors are left alone on a directed graph") {
  Tally tally;
  for (const Known& known : small_instances()) {
    if (!known.instance.graph.undirected())
      tally.run(known, only({&Config::rectangle, &Config::corridor}), best_first, 40);
  }
  CHECK(tally.triggers[Trigger::plain] > 100);
  CHECK(tally.triggers.branchings() == tally.triggers[Trigger::plain]);
}

TEST_CASE("all selectors agree under both presets") {
  int proven = 0;
  for (int seed = 0; seed < 10; ++seed) {
    for (const Config& config : {Config::paper(), Config::fast()}) {
      const Cbs problem(mapf::test::busy_instance(seed, 10), config);
      proven += testing::check_problem(problem, {.node_limit = 300}).optimum.has_value();
    }
  }
  CHECK(proven >= 15);
}

TEST_CASE("an instance without a plan says why") {
  const auto reason = [](const Instance& instance) {
    const Result<Cbs> result = solve(instance, {.check = true});
    CHECK(result.status == Status::infeasible);
    return result.reason;
  };
  CHECK(reason(on_rows({"..."}, {{{0, 0}, {1, 0}}, {{0, 0}, {2, 0}}})) == "agents 0 and 1 share the start (0,0)");
  CHECK(reason(on_rows({"..."}, {{{0, 0}, {2, 0}}, {{1, 0}, {2, 0}}})) == "agents 0 and 1 share the goal (2,0)");
  CHECK(reason(on_rows({".@."}, {{{0, 0}, {2, 0}}})) == "agent 0 cannot reach its goal (2,0) from (0,0)");
  CHECK(reason(on_rows({"..."}, {{{0, 0}, {2, 0}}, {{2, 0}, {0, 0}}})).find("block each other") != std::string::npos);

  // Beside a busy hall, no search of all joint positions would ever end.
  std::vector<std::string> rows(12, std::string(12, '.'));
  rows[1] = std::string(12, '@');
  std::vector<std::pair<mapf::Cell, mapf::Cell>> tasks{{{0, 0}, {5, 0}}, {{5, 0}, {0, 0}}};
  for (int x = 0; x < 12; ++x) tasks.push_back({{x, 2}, {11 - x, 11}});
  CHECK(reason(on_rows(rows, tasks)) == "agents 0, 1 block each other, even with all others taken away");
}

TEST_CASE("a stuck pair is found inside a large directed component") {
  // A hall of 36 vertices, which a one-way lane of three leads into. The lane's two agents would have to overtake.
  const mapf::Graph hall = mapf::Graph::grid(6, 6, std::vector<bool>(36, true));
  std::vector<std::string> names(39);
  std::vector<mapf::Graph::Edge> edges{{36, 37}, {37, 38}, {38, 0}};
  for (mapf::Vertex from = 0; from < 39; ++from) names[from] = std::to_string(from);
  for (mapf::Vertex from = 0; from < 36; ++from) {
    for (const mapf::Vertex to : hall.successors(from)) edges.emplace_back(from, to);
  }
  Instance instance{mapf::Graph::named(names, edges), {{36, 20}, {37, 38}}};
  for (mapf::Vertex start = 0; start < 10; ++start) instance.tasks.push_back({start, 35 - start});
  CHECK(solve(instance, {.node_limit = 100'000, .check = true}).status == Status::infeasible);
}

TEST_CASE("agents that disappear share goals, block nobody afterwards, and keep the symmetry reasoning") {
  Instance lane = on_rows({"....."}, {{{1, 0}, {2, 0}}, {{0, 0}, {4, 0}}, {{3, 0}, {2, 0}}});
  const auto& [graph, tasks] = lane;
  CHECK(graph.size() + tasks.size() == 8);
  lane.at_goal = mapf::AtGoal::disappear;
  const Result<Cbs> result = solve(lane, {.check = true});
  CHECK(result.objective == 1 + 5 + 2);
  lane.at_goal = mapf::AtGoal::stay;
  CHECK(mapf::first_fault(lane, result.solution.value()));

  Tally tally;
  for (const Known& known : small_instances()) {
    if (!known.instance.stays())
      tally.run(known, only({&Config::rectangle, &Config::corridor, &Config::wdg, &Config::target}), best_first, 40);
  }
  for (const Trigger trigger : {Trigger::rectangle, Trigger::corridor, Trigger::dependency_bound}) {
    CHECK(tally.triggers[trigger] >= 20);
  }
  CHECK(tally.triggers[Trigger::target] + tally.triggers[Trigger::corridor_target] == 0);
}

TEST_CASE("a crowd gets guided plans and a bound from its door, under the checker") {
  std::vector<std::string> rows(24, std::string(12, '.') + '@' + std::string(12, '.'));
  rows[11][12] = rows[12][12] = '.';
  const Cbs problem(mapf::generate_instance(mapf::grid_from_rows(rows), 160, 1),
                    only({&Config::guidance, &Config::bottlenecks}));
  const mapf::GoalDistances distances(problem.instance());
  const mapf::Plan first = mapf::test::first_plan(problem.instance(), distances);
  const Result<Cbs> result =
      best_first.solve(problem, {.node_limit = 300, .check = true, .warm_start = {{first, mapf::sum_of_costs(first)}}});
  CHECK(detail::ProblemState::of(problem).triggers[Trigger::guided_plan] > 0);
  CHECK(detail::ProblemState::of(problem).triggers[Trigger::bottleneck_bound] > 0);
  CHECK(result.bound.value() < result.objective.value());
}

TEST_CASE("the root of thousands of agents grows in steps") {
  // Each goes one step to the right, but for a pair that must pass each other.
  constexpr int side = 160;
  Instance instance{mapf::Graph::grid(side, side, std::vector<bool>(side * side, true)), {{0, 2}, {2, 0}}};
  for (int agent = 2; agent < 1500; ++agent) instance.tasks.push_back({3 * side + 2 * agent, 3 * side + 2 * agent + 1});
  Config config = only({});
  config.warm_start = FirstPlanner::lacam;
  const Result<Cbs> result = solve(instance, {.check = true}, config);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == 1498 + 2 + 4);
  CHECK(result.expanded > 100);
}

TEST_CASE("no agents, and agents that are home already, cost nothing") {
  CHECK(solve(on_rows({".."}, {})).objective == 0);
  CHECK(solve(on_rows({".."}, {{{0, 0}, {0, 0}}, {{1, 0}, {1, 0}}})).objective == 0);
  CHECK_THROWS_AS(Cbs({mapf::grid_from_rows({".."}), {{0, 2}}}), std::invalid_argument);
}

TEST_CASE("the same seed gives the same run") {
  const Instance instance = mapf::test::busy_instance(3, 26);
  const auto run = [&] { return solve(instance, {.node_limit = 400, .seed = 7}); };
  const Result<Cbs> first = run();
  const Result<Cbs> second = run();
  CHECK(static_cast<const Counters&>(first) == second);
  CHECK(first.solution == second.solution);
  CHECK(first.bound == second.bound);
}

TEST_CASE("caches that must shrink lose nothing") {
  int shrunk_and_proven = 0;
  for (int seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    const Cbs problem(mapf::test::busy_instance(seed, 20));
    const Result<Cbs> roomy = solve(problem.instance(), {.node_limit = 2000});
    if (roomy.status != Status::optimal) continue;
    // The caches pass this limit again and again, while the open nodes stay within it.
    const Result<Cbs> cramped =
        best_first.solve(problem, {.node_limit = 20'000, .memory_limit = 1'500'000, .witnesses = {*roomy.solution}});
    CHECK(cramped.objective.value() >= *roomy.objective);
    CHECK(cramped.bound.value() <= *roomy.objective);
    shrunk_and_proven +=
        cramped.status == Status::optimal && detail::ProblemState::of(problem).triggers[Trigger::cache_shrink] > 1;
  }
  CHECK(shrunk_and_proven >= 2);
}

TEST_CASE("a room that is solved apart counts once") {
  // Passing in the lane takes many splits, which are not the main tree's. Its three agents cost the same in any
  // company.
  std::vector<std::string> rows(8, "........");
  rows.insert(rows.end(), {"@@@@@@@@", "........", "@@@@.@@@"});
  const Instance lane = on_rows(rows, {{{0, 9}, {2, 9}}, {{1, 9}, {1, 9}}, {{2, 9}, {0, 9}}});
  const mapf::Cost lane_cost = mapf::test::optimum(lane).value();
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    mapf::test::Random random(seed);
    Instance whole = mapf::test::with_agents(mapf::Graph::grid(8, 8, std::vector<bool>(64, true)), 24, random);
    const Result<Cbs> hall = solve(whole, {.node_limit = 300});
    whole.graph = lane.graph;
    whole.tasks.insert(whole.tasks.end(), lane.tasks.begin(), lane.tasks.end());
    CHECK(solve(whole, {.node_limit = 300}).bound.value() <= hall.objective.value() + lane_cost);
  }
}

}  // namespace bnb::cbs
