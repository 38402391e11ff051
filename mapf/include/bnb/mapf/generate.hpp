#pragma once

#include <bnb/mapf/instance.hpp>

#include <cstdint>

namespace bnb::mapf {

/// The agents that fill a share of the map, rounded to the nearest and at least one. As in the DIVE paper, the share is
/// of the free cells. Throws std::invalid_argument unless 0 < occupancy <= 1.
Agent agents_at_occupancy(const Graph& graph, double occupancy);

/// Draws distinct starts uniformly, and for each a distinct goal uniformly from its strongly connected component, so
/// every goal can be reached; a goal may be its own start. A seed gives the same tasks on every platform, and more
/// agents only add to them. Throws std::invalid_argument if there are fewer vertices than agents.
Instance generate_instance(const Graph& graph, Agent agents, std::uint64_t seed);

}  // namespace bnb::mapf
