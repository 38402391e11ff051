#include <doctest/doctest.h>

#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/pibt.hpp>
#include <bnb/mapf/validate.hpp>

#include "instances.hpp"

namespace bnb::mapf::test {

TEST_CASE("LaCAM finds a plan exactly when there is one, and PIBT's plans are valid") {
  int infeasible = 0;
  int solved_by_pibt = 0;
  int only_lacam = 0;
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_instance(seed);
    const GoalDistances distances(instance);
    const bool feasible = optimum(instance).has_value();
    Lacam lacam(instance, distances, {.seed = 7});
    lacam.run(plenty);
    REQUIRE(lacam.status() == (feasible ? Lacam::Status::solved : Lacam::Status::exhausted));
    if (feasible) CHECK_FALSE(first_fault(instance, lacam.plan()));

    Pibt pibt(instance, distances);
    pibt.run(plenty);
    REQUIRE(pibt.status() != Pibt::Status::searching);
    const bool solved = pibt.status() == Pibt::Status::solved;
    if (solved) CHECK_FALSE(first_fault(instance, pibt.plan()));
    infeasible += !feasible;
    solved_by_pibt += solved;
    only_lacam += feasible && !solved;
  }
  CHECK(infeasible > 20);
  CHECK(solved_by_pibt > 300);
  CHECK(only_lacam > 5);
}

TEST_CASE("shared starts, shared goals and unreachable goals end both planners at once") {
  const Graph graph = grid_from_rows({"...@."});
  for (const auto& tasks : std::vector<std::vector<Task>>{{{0, 1}, {0, 2}}, {{0, 2}, {1, 2}}, {{0, 3}}}) {
    const Instance instance{graph, tasks};
    const GoalDistances distances(instance);
    CHECK(Lacam(instance, distances).status() == Lacam::Status::exhausted);
    CHECK(Pibt(instance, distances).status() == Pibt::Status::failed);
  }
}

TEST_CASE("two agents pass each other in a long dead end with hardly any search") {
  const std::string wall(40, '@');
  const Graph graph = grid_from_rows({"." + wall, std::string(41, '.'), "." + wall});
  const Vertex end = graph.vertex_at({40, 1});
  const Instance instance{graph, {{end, end - 1}, {end - 1, end}}};
  const GoalDistances distances(instance);
  Lacam lacam(instance, distances);
  lacam.run(100'000);
  REQUIRE(lacam.status() == Lacam::Status::solved);
  CHECK_FALSE(first_fault(instance, lacam.plan()));
  CHECK(makespan(lacam.plan()) < 100);
}

TEST_CASE("a full one-way ring of many agents turns in one step") {
  constexpr Vertex size = 3000;
  std::vector<std::string> names;
  std::vector<Graph::Edge> edges;
  std::vector<Task> tasks;
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    names.push_back(std::to_string(vertex));
    edges.emplace_back(vertex, (vertex + 1) % size);
    tasks.push_back({vertex, (vertex + 1) % size});
  }
  const Instance instance{Graph::named(names, edges), tasks};
  CHECK(sum_of_costs(first_plan(instance, GoalDistances(instance))) == size);
}

TEST_CASE_TEMPLATE("a planner's slices add up to one run, and a stop ends a slice", Planner, Pibt, Lacam) {
  Random random(1);
  const Instance instance = with_agents(random_grid(16, 16, 0, random), 60, random);
  const GoalDistances distances(instance);
  Planner whole(instance, distances, {.seed = 3});
  const Work total = whole.run(plenty);
  REQUIRE(whole.status() == Planner::Status::solved);
  CHECK_FALSE(first_fault(instance, whole.plan()));

  Planner sliced(instance, distances, {.seed = 3});
  CHECK(sliced.run(plenty, [] { return true; }) == 0);
  Work sum = 0;
  while (sliced.status() == Planner::Status::searching) sum += sliced.run(1);
  CHECK(sum == total);
  CHECK(sliced.plan() == whole.plan());
}

TEST_CASE("LaCAM gives up at its memory cap and claims nothing") {
  // The first two agents can never pass each other, and the others make the joint states countless.
  const Graph graph = grid_from_rows({"..@......", "@@@......", "@@@......", "@@@......"});
  Instance instance{graph, {{0, 1}, {1, 0}}};
  for (Vertex vertex = 2; vertex < 12; ++vertex) instance.tasks.push_back({vertex, vertex + 10});
  const GoalDistances distances(instance);
  constexpr std::size_t cap = 1 << 18;
  Lacam lacam(instance, distances, {.max_bytes = cap});
  std::size_t peak = 0;
  while (lacam.run(1000) > 0) peak = std::max(peak, lacam.bytes());
  CHECK(lacam.status() == Lacam::Status::out_of_memory);
  CHECK(peak > cap / 2);
  CHECK(peak < cap + cap / 2);
  CHECK(lacam.bytes() == 0);
}

}  // namespace bnb::mapf::test
