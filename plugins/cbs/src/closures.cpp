#include "closures.hpp"

#include <bnb/mapf/search/closure_table.hpp>

namespace bnb::cbs::detail {
namespace {

using mapf::Agent;
using mapf::Vertex;
using mapf::detail::ClosureTable;

/// For each vertex, the lowest one that is joined to it after the last change. A vertex that is closed then is alone.
std::vector<Vertex> final_parts(const mapf::Graph& graph, const ClosureTable& closures) {
  const auto is_open = [&](Vertex vertex) { return !closures.is_closed(vertex, closures.last_change()); };
  std::vector<Vertex> part(graph.size(), mapf::no_vertex);
  std::vector<Vertex> stack;
  for (Vertex lowest = 0; lowest < graph.size(); ++lowest) {
    if (part[lowest] != mapf::no_vertex) continue;
    part[lowest] = lowest;
    if (is_open(lowest)) stack.push_back(lowest);
    while (!stack.empty()) {
      const Vertex at = stack.back();
      stack.pop_back();
      for (const auto neighbours : {graph.successors(at), graph.predecessors(at)}) {
        for (const Vertex next : neighbours) {
          if (part[next] != mapf::no_vertex || !is_open(next)) continue;
          part[next] = lowest;
          stack.push_back(next);
        }
      }
    }
  }
  return part;
}

}  // namespace

// The guided routes and the paths of branch and price know no closures, so their plans would not keep them. The bounds
// from prices and bottlenecks ignore closures too, but remain bounds, as closures only take plans away.
Config effective_config(Config config, const mapf::Instance& instance) {
  if (instance.closures.empty()) return config;
  config.lagrangian = config.lagrangian || config.branch_and_price;
  config.guidance = config.branch_and_price = false;
  return config;
}

std::optional<std::string> closed_place(const mapf::Instance& instance) {
  const ClosureTable closures(instance);
  for (Agent agent = 0; agent < instance.agents() && !closures.empty(); ++agent) {
    const auto [start, goal] = instance.tasks[agent];
    const auto name = [&](Vertex vertex) { return instance.graph.name(vertex) + " of agent " + std::to_string(agent); };
    if (closures.is_closed(start, 0)) return "the start " + name(start) + " is taken at time 0";
    if (closures.earliest_finish(goal) == mapf::detail::never) return "the goal " + name(goal) + " is taken for ever";
  }
  return std::nullopt;
}

std::vector<Agent> endangered_agents(const mapf::Instance& instance) {
  constexpr mapf::Time soon = 16;  // time enough to leave an aisle
  std::vector<Agent> agents;
  if (instance.closures.empty()) return agents;
  const ClosureTable closures(instance);
  const std::vector<Vertex> part = final_parts(instance.graph, closures);
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto [start, goal] = instance.tasks[agent];
    const auto spans = closures.spans(start);
    if (part[start] != part[goal] || (!spans.empty() && spans.front().first <= soon)) agents.push_back(agent);
  }
  return agents;
}

}  // namespace bnb::cbs::detail
