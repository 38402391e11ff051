#pragma once

#include "mapf/planners/instances.hpp"

namespace bnb::mapf::test {

/// A draft such as a fleet might give, made from a `plan` that may be empty: some paths are as they were, and others
/// are missing, cut at either end, late, another agent's, or a walk that jumps.
inline Plan spoilt_draft(const Instance& instance, const Plan& plan, Random& random) {
  const Graph& graph = instance.graph;
  Plan draft;
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    Path& path = draft.emplace_back(plan.empty() ? Path{instance.tasks[agent].start} : plan[agent]);
    const int at = random.below(path.size());
    const int kind = random.below(10);
    if (kind == 0) path.clear();
    if (kind == 1) path.erase(path.begin(), path.begin() + at);
    if (kind == 2) path.resize(at + 1);
    if (kind == 3) path.insert(path.begin() + at, 1 + random.below(3), Vertex{path[at]});
    if (kind == 4 && !plan.empty()) path = plan[random.below(plan.size())];
    if (kind == 5) path[at] = random.below(graph.size());
    for (int steps = kind == 6 ? 6 : 0; steps > 0 && !graph.successors(path.back()).empty(); --steps) {
      const auto successors = graph.successors(path.back());
      path.push_back(successors[random.below(successors.size())]);
    }
  }
  return draft;
}

}  // namespace bnb::mapf::test
