#include "heuristics/components.hpp"

#include <algorithm>

namespace bnb::cbs::detail {

std::vector<Component> components_of(const mapf::Instance& instance) {
  const std::vector<int> number = instance.graph.components();
  std::vector<int> place(number.size(), -1);
  std::vector<Component> components;
  for (mapf::Agent agent = 0; agent < instance.agents(); ++agent) {
    int& at = place[number[instance.tasks[agent].start]];
    if (at < 0) {
      at = static_cast<int>(components.size());
      components.emplace_back();
    }
    components[at].agents.push_back(agent);
  }
  for (mapf::Vertex vertex = 0; vertex < instance.graph.size(); ++vertex) {
    if (const int at = place[number[vertex]]; at >= 0) components[at].vertices.push_back(vertex);
  }
  std::stable_sort(components.begin(), components.end(),
                   [](const Component& a, const Component& b) { return a.agents.size() > b.agents.size(); });
  return components;
}

// An optimal plan of one component is part of an optimal plan of the whole, so the tree need not branch on it.
void solve_minor_components(Context& context, JointPlan& plan,
                            const std::function<NestedResult(std::span<const Agent>, std::uint64_t)>& solve) {
  constexpr std::uint64_t most_nodes = 10'000;  // the root waits for these solves
  const mapf::Instance& instance = context.instance;
  const auto connected = [&](mapf::Task task) { return context.distances.of(0)[task.start] != mapf::unreachable; };
  if (std::ranges::all_of(instance.tasks, connected)) return;
  const auto components = components_of(instance);
  for (const Component& component : std::span(components).subspan(1)) {
    if (component.agents.size() < 2) continue;
    const NestedResult result = solve(component.agents, most_nodes);
    if (result.bound >= no_plan) return;
    context.triggers[Trigger::component] += !result.plan.empty();
    for (std::size_t at = 0; at < result.plan.size(); ++at) plan.finalise(component.agents[at], result.plan[at]);
  }
}

}  // namespace bnb::cbs::detail
