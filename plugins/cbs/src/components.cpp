#include "components.hpp"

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

}  // namespace bnb::cbs::detail
