#pragma once

#include <bnb/mapf/instance.hpp>

#include <vector>

namespace bnb::cbs::detail {

/// A connected part of the graph, and the agents in it, who can meet no others.
struct Component {
  std::vector<mapf::Agent> agents;
  std::vector<mapf::Vertex> vertices;
};

/// Those with agents, the one with the most first.
std::vector<Component> components_of(const mapf::Instance& instance);

}  // namespace bnb::cbs::detail
