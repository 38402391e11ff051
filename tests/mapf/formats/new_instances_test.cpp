#include <bnb/mapf/boost_graph.hpp>
#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/generate.hpp>
#include <bnb/mapf/map_file.hpp>

#include <doctest/doctest.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/grid_graph.hpp>
#include <cmath>
#include <random>
#include <set>

using namespace bnb::mapf;

TEST_CASE("an instance from Boost graphs of several kinds") {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                        boost::property<boost::edge_weight_t, double>>
      weighted(3);
  add_edge(0, 1, 1.0, weighted);
  const Instance line = instance_from_boost(weighted, {{1, 0}});
  CHECK(line.graph.size() == 3);
  CHECK(line.graph.has_edge(1, 0));
  CHECK(line.graph.undirected());
  CHECK((line.tasks == std::vector<Task>{{1, 0}}));
  CHECK_THROWS_AS(instance_from_boost(weighted, {{3, 0}}), std::invalid_argument);
  add_edge(1, 2, 2.5, weighted);
  CHECK_THROWS_WITH(instance_from_boost(weighted, {{1, 0}}), "every edge must have weight 1");

  boost::adjacency_list<boost::listS, boost::listS, boost::directedS> unindexed;
  auto* const first = add_vertex(unindexed);
  auto* const second = add_vertex(unindexed);
  add_edge(second, first, unindexed);
  const Instance arrow = instance_from_boost(unindexed, {{second, first}});
  CHECK(arrow.graph.has_edge(1, 0));
  CHECK_FALSE(arrow.graph.has_edge(0, 1));
  CHECK((arrow.tasks == std::vector<Task>{{1, 0}}));

  const boost::grid_graph<3> cube(boost::array<std::size_t, 3>{{2, 2, 2}});
  CHECK(distances_to(instance_from_boost(cube, {}).graph, 7)[0] == 3);
}

TEST_CASE("occupancies give the paper's counts") {
  const Graph empty = Graph::grid(32, 32, std::vector(1024, true));
  for (const auto& row : {std::pair{0.03, 31}, {0.05, 51}, {0.10, 102}, {0.15, 154}, {1e-9, 1}, {1, 1024}}) {
    CHECK(agents_at_occupancy(empty, row.first) == row.second);
  }
  CHECK(agents_at_occupancy(grid_from_rows({"..@@", "..@@"}), 0.5) == 2);
  for (const double bad : {0.0, -0.1, 5.0, std::nan("")}) {
    CHECK_THROWS_AS(agents_at_occupancy(empty, bad), std::invalid_argument);
  }
  for (const Agent bad : {0, 1025}) CHECK_THROWS_AS(generate_instance(empty, bad, 1), std::invalid_argument);
}

TEST_CASE("generated starts and goals are distinct and reachable, even on a full directed graph") {
  std::mt19937 random(1);
  for (int seed = 0; seed < 200; ++seed) {
    std::vector<Graph::Edge> edges(seed % 16);
    for (auto& [from, to] : edges) {
      from = static_cast<Vertex>(random() % 7);
      to = static_cast<Vertex>(random() % 7);
    }
    const Graph graph = seed % 4 == 0 ? grid_from_rows({"..@.", "..@.", "@@.@"})
                                      : Graph::named({"a", "b", "c", "d", "e", "f", "g"}, edges);
    const auto tasks = generate_instance(graph, 7, seed).tasks;
    std::set<Vertex> starts;
    std::set<Vertex> goals;
    for (const Task task : tasks) {
      CHECK(starts.insert(task.start).second);
      CHECK(goals.insert(task.goal).second);
      CHECK(distances_to(graph, task.goal)[task.start] != unreachable);
    }
    CHECK((generate_instance(graph, 3, seed).tasks == std::vector(tasks.begin(), tasks.begin() + 3)));
  }
}

TEST_CASE("every pair of start and goal is as likely as any other") {
  const Graph graph = grid_from_rows({"...."});
  std::vector<int> counts(16);
  for (int seed = 0; seed < 8000; ++seed) {
    const Task task = generate_instance(graph, 3, seed).tasks.back();
    ++counts[4 * task.start + task.goal];
  }
  double chi_squared = 0;
  for (const int count : counts) chi_squared += (count - 500.0) * (count - 500.0) / 500;
  CHECK(chi_squared < 37.7);  // the 99.9% point at 15 degrees of freedom
}

TEST_CASE("a seed gives the same tasks everywhere") {
  // The Mersenne Twister's first outputs for its default seed, which the C++ standard fixes.
  const auto tasks = generate_instance(Graph::grid(100, 10, std::vector(1000, true)), 2, 5489).tasks;
  CHECK((tasks[0] == Task{14514284786278117030U % 1000, 4620546740167642908U % 1000}));
  CHECK((tasks[1] == Task{13109570281517897720U % 999, 17462938647148434322U % 999}));
}
