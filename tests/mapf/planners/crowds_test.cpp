#include <doctest/doctest.h>

#include <bnb/mapf/bottlenecks.hpp>
#include <bnb/mapf/generate.hpp>
#include <bnb/mapf/guided.hpp>
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/validate.hpp>

#include "bound/cuts.hpp"
#include "instances.hpp"

namespace bnb::mapf::test {
namespace {

Cost bottleneck_bound(const Instance& instance) {
  const GoalDistances distances(instance);
  detail::BottleneckBound bound(instance, distances);
  while (!bound.finished()) bound.run(1);
  return bound.bound();
}

/// The same with some diagonals, so that neighbours can be equally far from a goal.
Graph with_odd_cycles(const Graph& grid, Random& random) {
  std::vector<std::string> names;
  std::vector<Graph::Edge> edges;
  for (Vertex from = 0; from < grid.size(); ++from) {
    names.push_back(std::to_string(from));
    for (const Vertex to : grid.successors(from)) edges.emplace_back(from, to);
    const Vertex across = grid.vertex_at({grid.cell(from).x + 1, grid.cell(from).y + 1});
    if (across != no_vertex && random.chance(0.1)) edges.insert(edges.end(), {{from, across}, {across, from}});
  }
  return Graph::named(names, edges);
}

}  // namespace

TEST_CASE("lazy distances agree with a plain search") {
  Random random(1);
  const Graph grid = random_grid(250, 240, 0.3, random);
  for (const Graph& graph : {grid, with_odd_cycles(grid, random)}) {
    Instance instance{graph, {}};
    for (int agent = 0; agent < 790; ++agent)
      instance.tasks.push_back({random.below(graph.size()), random.below(graph.size())});
    const GoalDistances distances(instance);
    REQUIRE(distances.lazy());
    for (Agent agent = 0; agent < instance.agents(); agent += 7) {
      const auto [start, goal] = instance.tasks[agent];
      const auto plain = distances_to(graph, goal);
      CHECK(distances.length(agent) == (plain[start] == unreachable ? -1 : plain[start]));
      int wrong = 0;
      for (Vertex from = agent % 5; from < graph.size(); from += 5) {
        for (const Vertex to : graph.successors(from)) {
          wrong += plain[from] != unreachable && distances.slope(agent, from, to) != plain[to] - plain[from];
        }
      }
      CHECK(wrong == 0);
      CHECK(std::ranges::equal(distances.of(agent), plain));
    }
  }
}

TEST_CASE("a planner finds its way where distances pass what a table holds") {
  constexpr Vertex length = 70'000;
  const Instance instance{Graph::grid(length + 1, 1, std::vector<bool>(length + 1, true)), {{length, 0}}};
  const GoalDistances distances(instance);
  CHECK(distances.length(0) == length);
  CHECK(sum_of_costs(first_plan(instance, distances)) == length);
}

TEST_CASE("blocks and cuts are what taking vertices away shows them to be") {
  int cuts = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const Graph graph = random_grid(6, 6, 0.25, random);
    const auto connected_without = [&](const std::vector<Vertex>& gone, Vertex from, Vertex to) {
      std::vector<bool> free(36);
      for (Vertex at = 0; at < graph.size(); ++at)
        free[graph.cell(at).y * 6 + graph.cell(at).x] = std::ranges::count(gone, at) == 0;
      const Graph rest = Graph::grid(6, 6, free);
      return distances_to(rest, rest.vertex_at(graph.cell(to)))[rest.vertex_at(graph.cell(from))] != unreachable;
    };
    const detail::Blocks blocks(graph);
    for (Vertex at = 0; at < graph.size(); ++at) {
      const auto around = graph.successors(at);
      for (std::size_t other = 1; other < around.size(); ++other) {
        CHECK(blocks.separates(around[0], at, around[other]) != connected_without({at}, around[0], around[other]));
      }
    }
    const StopRequested never;
    detail::Meter meter(plenty, never);
    const auto [doors, near] = detail::narrowest_cut(graph, 0, 0.2, 6, meter);
    for (Vertex at = 1; at < graph.size() && !doors.empty(); ++at) {
      if (std::ranges::count(doors, at) == 0) CHECK(near[at] == connected_without(doors, 0, at));
    }
    cuts += doors.size() > 1;
  }
  CHECK(cuts > 20);
}

TEST_CASE("the bottleneck bound never passes the optimum") {
  int raised = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool door = seed % 2 == 0;
    Instance instance =
        with_agents(door ? grid_from_rows({"..@..", "....."}) : random_grid(4, 3, 0.25, random), 3, random);
    if (seed % 6 < 2) instance.at_goal = AtGoal::disappear;
    const std::optional<Cost> best = optimum(instance);
    if (best) CHECK(bottleneck_bound(instance) <= best);
    raised += best && bottleneck_bound(instance) > sum_of_distances(instance, GoalDistances(instance));
  }
  CHECK(raised > 30);
}

TEST_CASE("agents that all pass one door are bounded by their queue") {
  // Two cliques with one common vertex. All are one step from it, and pass it at the times 1, 2, ... n.
  constexpr Vertex agents = 12;
  constexpr Vertex door = 2 * agents;
  std::vector<std::string> names;
  std::vector<Graph::Edge> edges;
  std::vector<Task> tasks;
  for (Vertex vertex = 0; vertex <= door; ++vertex) {
    names.push_back(std::to_string(vertex));
    for (Vertex other = 0; other <= door; ++other) {
      if (vertex / agents == other / agents || vertex == door || other == door) edges.emplace_back(vertex, other);
    }
    if (vertex < agents) tasks.push_back({vertex, vertex + agents});
  }
  const Cost optimum = agents * (agents + 1) / 2 + agents;
  const Cost bound = bottleneck_bound({Graph::named(names, edges), tasks});
  CHECK(bound <= optimum);
  CHECK(bound >= optimum - agents);  // the slot at time 0 is priced, and nobody can use it
}

TEST_CASE("agents that must pass one of several corridors are bounded by their queues") {
  // Starts are one clique and goals another, and each corridor leads from all starts to all goals. It takes an agent at
  // each of the times 1, 2, ..., who arrives as many steps later as it has vertices. The optimum takes the soonest
  // slots.
  std::array<int, 5> raised{};
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int doors = 1 + seed % 4;
    const Vertex agents = 6 * doors + random.below(20);
    std::vector<Graph::Edge> edges;
    const auto join = [&](Vertex a, Vertex b) { edges.insert(edges.end(), {{a, b}, {b, a}}); };
    std::vector<Task> tasks;
    for (Vertex start = 0; start < agents; ++start) {
      tasks.push_back({start, agents + start});
      for (Vertex other = 0; other < start; ++other) join(start, other), join(agents + start, agents + other);
    }
    Vertex vertices = 2 * agents;
    std::vector<Cost> arrivals;
    for (int door = 0; door < doors; ++door) {
      const int length = 1 + random.below(3);
      for (const auto [start, goal] : tasks) join(start, vertices), join(vertices + length - 1, goal);
      for (int step = 1; step < length; ++step) join(vertices + step - 1, vertices + step);
      for (Time time = 1; time <= agents; ++time) arrivals.push_back(time + length);
      vertices += length;
    }
    std::ranges::sort(arrivals);
    const Cost optimum = std::accumulate(arrivals.begin(), arrivals.begin() + agents, Cost{0});
    std::vector<std::string> names;
    for (Vertex vertex = 0; vertex < vertices; ++vertex) names.push_back(std::to_string(vertex));
    const Instance instance{Graph::named(names, edges), tasks, seed % 3 == 0 ? AtGoal::disappear : AtGoal::stay};
    const Cost bound = bottleneck_bound(instance);
    CHECK(bound <= optimum);
    // The slots before anyone can reach a door are priced too: at most three a door, none dearer than the last arrival.
    CHECK(bound >= optimum - 3 * doors * arrivals[agents - 1]);
    raised[doors] += bound > sum_of_distances(instance, GoalDistances(instance));
  }
  for (const int doors : {1, 2, 3, 4}) CHECK(raised[doors] > 20);
}

TEST_CASE("guided plans are valid on any graph") {
  int planned = 0;
  for (int seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Instance instance =
        with_agents(seed % 2 ? random_digraph(40, 0, random) : random_grid(9, 9, 0.15, random), 12, random);
    if (seed % 3 == 0) instance.at_goal = AtGoal::disappear;
    const GoalDistances distances(instance);
    detail::GuidedPlanner planner(instance, distances, seed);
    while (planner.rounds() < 3) planner.run(plenty);
    if (!planner.plan().empty()) CHECK_FALSE(first_fault(instance, planner.plan()));
    planned += !planner.plan().empty();
  }
  CHECK(planned > 80);
}

TEST_CASE("guidance takes a third off the delays in a warehouse, however the work is sliced") {
  std::vector<bool> free;
  for (int cell = 0; cell < 72 * 34; ++cell) free.push_back(cell % 72 % 10 < 2 || cell / 72 % 4 < 2);
  const Instance instance = generate_instance(Graph::grid(72, 34, free), 300, 1);
  const GoalDistances distances(instance);
  const auto plan_in_slices = [&](Work slice) {
    detail::GuidedPlanner planner(instance, distances, 0);
    while (planner.rounds() < 3) planner.run(slice);
    return planner.plan();
  };
  const Plan guided = plan_in_slices(plenty);
  CHECK_FALSE(first_fault(instance, guided));
  CHECK(plan_in_slices(1000) == guided);
  const Cost least = sum_of_distances(instance, distances);
  CHECK(3 * (sum_of_costs(guided) - least) < 2 * (sum_of_costs(first_plan(instance, distances)) - least));
}

}  // namespace bnb::mapf::test
