#include <bnb/mapf/distances.hpp>

#include <algorithm>

namespace bnb::mapf {

std::vector<Distance> distances_to(const Graph& graph, Vertex goal) {
  std::vector<Distance> distance(graph.size(), unreachable);
  std::vector<Vertex> queue(graph.size() + 1);
  distance[goal] = 0;
  queue[0] = goal;
  for (std::size_t head = 0, tail = 1; head < tail; ++head) {
    const auto next = static_cast<Distance>(std::min<int>(distance[queue[head]] + 1, far));
    for (const Vertex from : graph.predecessors(queue[head])) {
      if (distance[from] != unreachable) continue;
      distance[from] = next;
      queue[tail++] = from;
    }
  }
  return distance;
}

GoalDistances::GoalDistances(const Instance& instance) : GoalDistances(*compute(instance, [] { return false; })) {}

std::optional<GoalDistances> GoalDistances::compute(const Instance& instance, const std::function<bool()>& stop) {
  GoalDistances result;
  for (const Task& task : instance.tasks) {
    if (stop()) return std::nullopt;
    result.tables_.push_back(distances_to(instance.graph, task.goal));
  }
  return result;
}

}  // namespace bnb::mapf
