#include "network.hpp"

#include <algorithm>

namespace bnb::mapf::detail::proof {
namespace {

/// Beyond so many bytes the distance tables are dropped, and made again when they are needed.
constexpr std::size_t most_table_bytes = std::size_t{256} << 20;

}  // namespace

Network::Network(const Instance& instance)
    : instance_(instance),
      size_(instance.graph.is_grid() ? instance.graph.width() * instance.graph.height() : instance.graph.size()),
      distances_(instance.agents()) {
  const Graph& graph = instance.graph;
  for (Place place = 0; place < size_; ++place) {
    const Vertex vertex = graph.is_grid() ? graph.vertex_at({place % graph.width(), place / graph.width()}) : place;
    if (vertex != no_vertex) {
      for (const Vertex to : graph.successors(vertex)) forwards_.ends.push_back(place_of(graph, to));
      for (const Vertex from : graph.predecessors(vertex)) backwards_.ends.push_back(place_of(graph, from));
    }
    for (Edges* edges : {&forwards_, &backwards_}) edges->begins.push_back(edges->ends.size());
  }
}

Network::Distances Network::distances(Agent agent, Pace& pace) {
  if (distances_[agent].table_) return distances_[agent];
  if (table_bytes_ > most_table_bytes) {
    std::ranges::fill(distances_, Distances());
    table_bytes_ = 0;
  }
  std::vector<std::uint16_t> table(size_, Distances::farthest);
  std::vector<Place> queue{goal(agent)};
  queue.reserve(instance_.graph.size());
  table[goal(agent)] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    pace.add(1);
    const int distance = table[queue[next]] + 1;
    for (const Place from : backwards_.of(queue[next])) {
      if (table[from] <= distance) continue;
      table[from] = static_cast<std::uint16_t>(distance);
      queue.push_back(from);
    }
  }
  table_bytes_ += table.size() * sizeof(table[0]);
  distances_[agent].table_ = std::make_shared<const std::vector<std::uint16_t>>(std::move(table));
  return distances_[agent];
}

}  // namespace bnb::mapf::detail::proof
