#include "kernel_host.hpp"
#include "node_checks.hpp"

namespace bnb::cbs::detail {
namespace {

struct SubtreeProblem {
  using Value = Cost;
  using Node = cbs::Node;
  using Solution = mapf::Plan;

  Subtree& tree;

  void root(Expansion<SubtreeProblem>& out) const {
    KernelHost<TreeHost, SubtreeProblem> host(out);
    tree.root(host);
  }
  void expand(const Node& node, Expansion<SubtreeProblem>& out) const {
    KernelHost<TreeHost, SubtreeProblem> host(out);
    tree.expand(node, out.bound(), host);
  }
  bool admits(const Node& child, const Node& /*parent*/) const { return allows_replaced_paths(child); }
};

}  // namespace

Verdict solve_subtree(Subtree& tree, std::uint64_t nodes, Expansion<Cbs>& out) {
  return verdict_of(out.solve(SubtreeProblem{tree}, BestFirst{}, {.node_limit = nodes}));
}

}  // namespace bnb::cbs::detail
