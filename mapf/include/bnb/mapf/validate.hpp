#pragma once

#include <bnb/mapf/plan.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace bnb::mapf {

/// A reason why a plan does not solve an instance. Fields that do not apply keep their defaults.
struct Fault {
  enum class Kind {
    agent_count,  ///< not one path an agent
    empty_path,
    off_graph,  ///< on an obstacle, off the map, or at an unknown node
    wrong_start,
    no_edge,
    vertex_conflict,
    edge_conflict,  ///< two agents swap places
    wrong_goal,
    blocked,            ///< on a vertex while it is closed
    obstacle_conflict,  ///< on a vertex with one of Closures::obstacles
    obstacle_swap,
  };

  Kind kind = Kind::agent_count;
  Agent agent = -1;
  /// In a conflict, the agent with the higher index.
  Agent other = -1;
  /// When `agent` is at `vertex`.
  Time time = 0;
  Vertex vertex = no_vertex;
  /// For a move, where `agent` was at `time - 1`.
  Vertex from = no_vertex;
  /// All of the above as a sentence.
  std::string message{};
  /// In a collision with one of Closures::obstacles, its index.
  int obstacle = -1;
};

/// The earliest fault, or nothing if the plan solves the instance. Takes any plan, in time linear in its size and the
/// graph's if there are no closures. It shares no code with a solver, so that it can judge them.
std::optional<Fault> first_fault(const Instance& instance, const Plan& plan);

/// The first `limit` vertex and edge conflicts by time, one for each pair of agents and time. Two agents that rest on
/// one vertex for ever are listed until both have arrived. Places that are not on the graph are passed over.
std::vector<Fault> all_conflicts(const Graph& graph, const Plan& plan, std::size_t limit = 10'000,
                                 AtGoal at_goal = AtGoal::stay);

}  // namespace bnb::mapf
