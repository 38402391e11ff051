#include <bnb/cbs/planner.hpp>
#include <bnb/mapf/draft.hpp>
#include <bnb/mapf/generate.hpp>
#include <bnb/mapf/validate.hpp>
#include "drafts.hpp"
#include "families.hpp"
#include "oracle.hpp"
#include "state.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs {
namespace {

using mapf::Agent;
using mapf::Instance;
using mapf::Plan;
using mapf::test::Random;

/// Shelves six cells long, with aisles one cell wide.
mapf::Graph aisles(int width, int height) {
  std::vector<bool> free;
  for (int cell = 0; cell < width * height; ++cell) free.push_back(cell / width % 2 == 0 || cell % width % 7 == 0);
  return mapf::Graph::grid(width, height, free);
}

/// Ends a solve after so many slices of the methods, so that it repeats.
Result<Cbs> solve_for(const Cbs& problem, int slices, Options<Cbs> options = {}) {
  std::atomic<bool> cancel = false;
  detail::ProblemState::of(problem).probe.on_slice = [&](std::string_view) { cancel = --slices < 0; };
  options.cancel = &cancel;
  return bnb::solve(problem, BestFirst{}, std::move(options));
}

/// Robots that take three steps between plans, and then get a new goal if they are on their old one.
struct Fleet {
  Instance instance;
  Random random{1};
  Plan paths = {};

  void follow(const Plan& plan) {
    paths = plan;
    for (Agent robot = 0; robot < instance.agents(); ++robot) {
      mapf::Path& path = paths[robot];
      path.erase(path.begin(), path.begin() + std::min<std::ptrdiff_t>(3, std::ssize(path) - 1));
      mapf::Task& task = instance.tasks[robot];
      task.start = path.front();
      while (task.start == task.goal) {
        const mapf::Vertex goal = random.below(instance.graph.size());
        if (std::ranges::count(instance.tasks, goal, &mapf::Task::goal) == 0) task.goal = goal;
      }
    }
  }
};

}  // namespace

TEST_CASE("a planner finds the brute-force optimum, whatever its draft") {
  int from_draft = 0;
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Instance instance = mapf::test::small_instance(seed);
    if (seed % 5 == 0) instance = mapf::test::disappearing(instance, seed % 3 == 0);
    const std::optional<Plan> optimal = mapf::test::Oracle(instance).solve();
    const Planner planner(instance.graph, Config::fast(), instance.at_goal);
    for (int call = 0; call < 2; ++call) {
      const Plan draft = mapf::test::spoilt_draft(instance, optimal.value_or(Plan()), random);
      const auto result = planner.solve(instance.tasks, draft, {.node_limit = 100'000, .check = true});
      REQUIRE(result.status == (optimal ? Status::optimal : Status::infeasible));
      if (optimal) REQUIRE(result.objective == mapf::sum_of_costs(*optimal));
      from_draft += result.counters.contains("draft.plans");
    }
  }
  CHECK(from_draft > 600);
}

TEST_CASE("a draft keeps a path that fits, and brings a late or early robot back onto its own") {
  const mapf::Graph graph = mapf::Graph::grid(4, 4, std::vector<bool>(16, true));
  const mapf::Path old{0, 1, 1, 2, 3, 7, 11};
  const auto fitted = [&](mapf::Task task) {
    const Instance instance{graph, {task}};
    const auto draft = mapf::detail::fit_draft(instance, mapf::GoalDistances(instance), {old}, 0);
    return std::pair(draft.paths[0], draft.kept[0] != 0);
  };
  CHECK(fitted({0, 11}) == std::pair(old, true));
  CHECK(fitted({2, 11}) == std::pair(mapf::Path{2, 3, 7, 11}, false));
  CHECK(fitted({4, 11}) == std::pair(mapf::Path{4, 0, 1, 1, 2, 3, 7, 11}, false));
  CHECK(fitted({0, 12}) == std::pair(mapf::Path{0, 4, 8, 12}, false));
}

TEST_CASE("a better plan changes only the paths that its gain needs") {
  int spared = 0;
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Instance instance = mapf::test::busy_instance(seed, 10);
    if (seed % 4 == 0) instance = mapf::test::disappearing(instance, false);
    const Plan old = mapf::test::first_plan(instance, mapf::GoalDistances(instance));
    const auto better = solve(instance, {.node_limit = 50, .seed = 7}).solution;
    if (old.empty() || !better) continue;
    const Plan mixed = mapf::detail::with_fewest_changes(instance, old, *better);
    REQUIRE(!mapf::first_fault(instance, mixed));
    CHECK(mapf::sum_of_costs(mixed) <= mapf::sum_of_costs(*better));
    for (Agent agent = 0; agent < instance.agents(); ++agent)
      spared += mixed[agent] == old[agent] && old[agent] != (*better)[agent];
  }
  CHECK(spared > 30);
}

TEST_CASE("a fleet in narrow aisles gets each plan from its draft, and its robots keep their course") {
  Fleet fleet{mapf::generate_instance(aisles(43, 21), 60, 1)};
  const Planner planner(fleet.instance.graph);
  int unchanged = 0;
  int turned = 0;
  for (int cycle = 0; cycle < 25; ++cycle) {
    CAPTURE(cycle);
    const auto result = solve_for(planner.problem(fleet.instance.tasks, fleet.paths), 15);
    const Plan& plan = result.solution.value();
    REQUIRE(!mapf::first_fault(fleet.instance, plan));
    CHECK(result.counters.contains("warm-start.plans") == (cycle == 0));
    for (Agent robot = 0; robot < std::ssize(fleet.paths); ++robot) {
      if (fleet.paths[robot].back() != fleet.instance.tasks[robot].goal) continue;
      ++unchanged;
      turned += mapf::position_at(plan[robot], 1) != mapf::position_at(fleet.paths[robot], 1);
    }
    fleet.follow(plan);
  }
  CHECK(unchanged > 1000);
  CHECK(turned < unchanged / 10);
}

TEST_CASE("a planner keeps its tables by goal, within a third of the memory limit") {
  const mapf::Graph graph = aisles(127, 101);
  const std::size_t table = graph.size() * sizeof(mapf::Distance);
  const Planner planner(graph);
  const auto tasks = [&](int seed) { return mapf::generate_instance(graph, 20, seed).tasks; };
  const auto table_of_first = [&](std::vector<mapf::Task> given) {
    const Cbs problem = planner.problem(std::move(given));
    solve_for(problem, 1);
    return detail::ProblemState::of(problem).tables->of(0).data();
  };
  std::vector<mapf::Task> changed = tasks(0);
  changed.back().goal = tasks(1).back().goal;
  const mapf::Distance* const first = table_of_first(tasks(0));
  CHECK(table_of_first(changed) == first);
  CHECK(planner.bytes() == 21 * table);

  const std::size_t limit = 3 * 300 * table;
  for (int seed = 2; seed < 24; ++seed) {
    REQUIRE(solve_for(planner.problem(tasks(seed)), 2, {.memory_limit = limit}).solution);
    REQUIRE(planner.bytes() <= limit / 3);
  }
  CHECK(planner.bytes() > limit / 4);
  planner.solve(tasks(0), {}, {.node_limit = 1, .memory_limit = limit / 10});
  CHECK(planner.bytes() <= limit / 30);
}

TEST_CASE("a planner plans around closures that its draft runs into") {
  const mapf::Graph graph = mapf::Graph::grid(3, 2, std::vector<bool>(6, true));
  const auto result = Planner(graph).solve({{0, 2}}, {{0, 1, 2}}, {}, {.blocked = {{1, 0, 9}}});
  CHECK(result.solution == Plan{{0, 3, 4, 5, 2}});
}

TEST_CASE("a planner refuses a draft of another size, or off the graph") {
  const Planner planner(mapf::Graph::grid(3, 1, {true, true, true}));
  CHECK_THROWS_WITH_AS(planner.solve({{0, 2}}, {{0}, {1}}), doctest::Contains("number of paths"),
                       std::invalid_argument);
  CHECK_THROWS_WITH_AS(planner.solve({{0, 2}}, {{0, 3}}), doctest::Contains("agent 0 is off the graph at time 1"),
                       std::invalid_argument);
}

}  // namespace bnb::cbs
