#pragma once

#include <bnb/cbs/node.hpp>
#include <bnb/mapf/plan.hpp>

#include <string>

// What the kernel and the checker ask about a node.
namespace bnb::cbs::detail {

std::size_t bytes_of(const Node& node);
/// Whether a plan keeps all constraints of the node.
bool holds_plan(const Node& node, const mapf::Plan& plan);
/// Whether the paths that the node's branch replaced would keep its constraints, so that the branch excluded nothing.
bool allows_replaced_paths(const Node& node);
/// The node's cost, and the constraints that its branch added, in words.
std::string describe_branch(const Node& node, const mapf::Graph& graph);

}  // namespace bnb::cbs::detail
