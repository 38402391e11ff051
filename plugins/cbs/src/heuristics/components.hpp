#pragma once

#include "heuristics/nested_solve.hpp"

namespace bnb::cbs::detail {

/// A connected part of the graph, and the agents in it, who can meet no others.
struct Component {
  std::vector<mapf::Agent> agents;
  std::vector<mapf::Vertex> vertices;
};

/// Those with agents, the one with the most first.
std::vector<Component> components_of(const mapf::Instance& instance);

/// Solves each component but the busiest apart, by `solve(agents, node_limit)`, and puts its paths into the plan for
/// good. One that this leaves undecided stays in the tree. It ends at one that has no plan.
void solve_minor_components(Context& context, JointPlan& plan,
                            const std::function<NestedResult(std::span<const Agent>, std::uint64_t)>& solve);

}  // namespace bnb::cbs::detail
