#pragma once

#include <bnb/mapf/instance.hpp>

#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace bnb::mapf {
namespace detail {

template <class BoostGraph>
concept HasEdgeWeights =
    boost::lookup_one_property<typename BoostGraph::edge_property_type, boost::edge_weight_t>::found;

}  // namespace detail

/// An instance on any Boost graph that lists its vertices and their out-edges, directed or not. Each task is a start
/// and a goal. Vertex i of the result is the i-th of `vertices(graph)`, and is named "i". Throws std::invalid_argument
/// if a task's vertex is not in the graph, or the graph has an interior `edge_weight` other than 1; bundled properties
/// are not looked at.
template <class BoostGraph, class Descriptor = typename boost::graph_traits<BoostGraph>::vertex_descriptor>
Instance instance_from_boost(const BoostGraph& graph, const std::vector<std::pair<Descriptor, Descriptor>>& tasks) {
  // A map, because not every graph has a vertex index.
  std::map<Descriptor, Vertex> numbers;
  std::vector<std::string> names;
  for (auto [vertex, end] = vertices(graph); vertex != end; ++vertex) {
    numbers.emplace(*vertex, static_cast<Vertex>(names.size()));
    names.push_back(std::to_string(names.size()));
  }
  const auto number = [&](const Descriptor& vertex) {
    const auto found = numbers.find(vertex);
    if (found == numbers.end()) throw std::invalid_argument("a start or goal is not a vertex of the graph");
    return found->second;
  };

  std::vector<Graph::Edge> links;
  for (const auto& [vertex, from] : numbers) {
    for (auto [edge, end] = out_edges(vertex, graph); edge != end; ++edge) {
      if constexpr (detail::HasEdgeWeights<BoostGraph>) {
        if (get(boost::edge_weight, graph, *edge) != 1) throw std::invalid_argument("every edge must have weight 1");
      }
      links.emplace_back(from, number(target(*edge, graph)));
    }
  }
  Instance instance{Graph::named(std::move(names), std::move(links)), {}};
  for (const auto& [start, goal] : tasks) instance.tasks.push_back({number(start), number(goal)});
  return instance;
}

}  // namespace bnb::mapf
