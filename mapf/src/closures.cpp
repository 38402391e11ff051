#include <bnb/mapf/closures.hpp>

#include <stdexcept>
#include <string>

namespace bnb::mapf {
namespace {

using std::to_string;

bool has_vertex(const Graph& graph, Vertex vertex) { return vertex >= 0 && vertex < graph.size(); }

void check_blocked(const Graph& graph, const Blocked& blocked) {
  const auto [vertex, first, last] = blocked;
  if (!has_vertex(graph, vertex)) throw std::invalid_argument("a blocked vertex is no vertex of the graph");
  if (first >= 0 && first <= last && (last == for_ever ? first : last) <= max_closure_time) return;
  throw std::invalid_argument(graph.name(vertex) + " is blocked from time " + to_string(first) +
                              (last == for_ever ? " on" : " to " + to_string(last)) +
                              ", but times must be in order, from 0 to the limit of " + to_string(max_closure_time));
}

void check_obstacle(const Graph& graph, std::size_t obstacle, const std::vector<Vertex>& path) {
  const auto fail = [&](const std::string& cause) {
    throw std::invalid_argument("obstacle " + to_string(obstacle) + ' ' + cause);
  };
  if (path.empty()) fail("has an empty path");
  if (path.size() - 1 > max_closure_time) fail("has more steps than the limit of " + to_string(max_closure_time));
  for (std::size_t time = 0; time < path.size(); ++time) {
    if (!has_vertex(graph, path[time])) fail("is off the graph at time " + to_string(time));
    if (time == 0 || is_obstacle_step(graph, path[time - 1], path[time])) continue;
    fail("jumps from " + graph.name(path[time - 1]) + " to " + graph.name(path[time]) + " at time " + to_string(time));
  }
}

}  // namespace

void check_closures(const Graph& graph, const Closures& closures) {
  std::size_t places = 0;
  for (const auto& path : closures.obstacles) places += path.size();
  if (closures.blocked.size() > max_closures || places > max_closures) {
    throw std::invalid_argument("there are more blocked vertices, or places of obstacles, than the limit of " +
                                to_string(max_closures));
  }
  for (const Blocked& blocked : closures.blocked) check_blocked(graph, blocked);
  for (std::size_t at = 0; at < closures.obstacles.size(); ++at) check_obstacle(graph, at, closures.obstacles[at]);
}

}  // namespace bnb::mapf
