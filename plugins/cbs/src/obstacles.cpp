#include "obstacles.hpp"

#include <unordered_map>

namespace bnb::cbs::detail {

std::optional<std::string> shared_start_or_goal(const mapf::Instance& instance) {
  for (const auto& [end, word] : {std::pair{&mapf::Task::start, "start"}, std::pair{&mapf::Task::goal, "goal"}}) {
    std::unordered_map<mapf::Vertex, mapf::Agent> owners;
    for (mapf::Agent agent = 0; agent < instance.agents(); ++agent) {
      const auto [owner, alone] = owners.emplace(instance.tasks[agent].*end, agent);
      if (alone) continue;
      return "agents " + std::to_string(owner->second) + " and " + std::to_string(agent) + " share the " + word + ' ' +
             instance.graph.name(owner->first);
    }
  }
  return std::nullopt;
}

std::optional<std::string> unreachable_goal(const mapf::Instance& instance, const mapf::GoalDistances& distances) {
  for (mapf::Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto [start, goal] = instance.tasks[agent];
    if (distances.of(agent)[start] != mapf::unreachable) continue;
    return "agent " + std::to_string(agent) + " cannot reach its goal " + instance.graph.name(goal) + " from " +
           instance.graph.name(start);
  }
  return std::nullopt;
}

}  // namespace bnb::cbs::detail
