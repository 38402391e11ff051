#include <bnb/mapf/generate.hpp>

#include <bnb/mapf/format_error.hpp>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <cmath>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>

namespace bnb::mapf {
namespace {

std::vector<int> strong_components(const Graph& graph) {
  if (graph.undirected()) return graph.components();
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  for (Vertex from = 0; from < graph.size(); ++from) {
    for (const Vertex to : graph.successors(from)) edges.emplace_back(from, to);
  }
  const boost::compressed_sparse_row_graph<> sparse(boost::edges_are_sorted, edges.begin(), edges.end(), graph.size());
  std::vector<int> component(graph.size());
  boost::strong_components(sparse,
                           boost::make_iterator_property_map(component.begin(), get(boost::vertex_index, sparse)));
  return component;
}

/// Removes a uniformly drawn vertex. The standard fixes the engine's output but not its distributions', so none is
/// used.
Vertex draw(std::vector<Vertex>& pool, std::mt19937_64& engine) {
  const std::uint64_t size = pool.size();
  const std::uint64_t biased = -size % size;  // 2^64 mod size
  std::uint64_t value = engine();
  while (value < biased) value = engine();
  const Vertex drawn = std::exchange(pool[value % size], Vertex{pool.back()});
  pool.pop_back();
  return drawn;
}

}  // namespace

Agent agents_at_occupancy(const Graph& graph, double occupancy) {
  if (!(occupancy > 0 && occupancy <= 1)) {
    throw std::invalid_argument("the occupancy must be a fraction above 0 and at most 1, such as 0.05 for 5%");
  }
  return std::max(1, static_cast<Agent>(std::lround(occupancy * graph.size())));
}

Instance generate_instance(const Graph& graph, Agent agents, std::uint64_t seed) {
  if (agents < 1 || agents > std::min(graph.size(), max_agents)) {
    throw std::invalid_argument("cannot place " + std::to_string(agents) + " agents: the number must be from 1 to " +
                                (graph.size() > max_agents
                                     ? "the limit of " + std::to_string(max_agents)
                                     : "the map's " + std::to_string(graph.size()) + " free places"));
  }
  const std::vector<int> component = strong_components(graph);
  std::vector<Vertex> starts(graph.size());
  std::iota(starts.begin(), starts.end(), 0);
  // A component gives out as many goals as starts, so it never runs short.
  std::vector<std::vector<Vertex>> goals(std::ranges::max(component) + 1);
  for (const Vertex vertex : starts) goals[component[vertex]].push_back(vertex);

  std::mt19937_64 engine(seed);
  Instance instance{graph, {}};
  while (instance.agents() < agents) {
    const Vertex start = draw(starts, engine);
    instance.tasks.push_back({start, draw(goals[component[start]], engine)});
  }
  return instance;
}

}  // namespace bnb::mapf
