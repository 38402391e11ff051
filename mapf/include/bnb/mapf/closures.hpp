#pragma once

#include <bnb/mapf/instance.hpp>

#include <cstddef>

namespace bnb::mapf {

/// The latest time that closures may name, other than `for_ever`. A plan may have to list every step up to it.
inline constexpr Time max_closure_time = 100'000;
/// The most blocked vertices, and the most places in all obstacles' paths together.
inline constexpr std::size_t max_closures = 1'000'000;

/// Whether an obstacle can get from one vertex to the other in a step. It may go against a one-way edge.
inline bool is_obstacle_step(const Graph& graph, Vertex from, Vertex to) {
  return from == to || graph.has_edge(from, to) || graph.has_edge(to, from);
}

/// Throws std::invalid_argument for a vertex that does not exist, a time out of range, an obstacle without a path or
/// with a jump in it, or more than the limits allow. Closures that leave no plan are no error.
void check_closures(const Graph& graph, const Closures& closures);

}  // namespace bnb::mapf
