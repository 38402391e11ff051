#include "anytime/proof_tree.hpp"

namespace bnb::cbs::detail {

ProofTree::ProofTree(proof::Leaf leaf, mapf::Cost bound) : nodes_(1) { prove(root, std::move(leaf), bound); }

void ProofTree::drop_leaf(Node& node) {
  if (!node.leaf) return;
  text_bytes_ -= most_bytes(*node.leaf);
  for (const auto& [row, price] : node.leaf->prices) {
    if (--uses_.at(row.get()) > 0) continue;
    uses_.erase(row.get());
    text_bytes_ -= most_bytes(*row);
  }
  node.leaf.reset();
}

void ProofTree::prove(Id node, proof::Leaf leaf, mapf::Cost bound) {
  text_bytes_ += most_bytes(leaf);
  for (const auto& [row, price] : leaf.prices) text_bytes_ += ++uses_[row.get()] == 1 ? most_bytes(*row) : 0;
  drop_leaf(nodes_[node]);
  nodes_[node].leaf = std::move(leaf);
  nodes_[node].proven = bound;
  for (Id at = nodes_[node].parent; at != none; at = nodes_[at].parent) {
    Node& above = nodes_[at];
    const mapf::Cost both = std::min(nodes_[above.children].proven, nodes_[above.children + 1].proven);
    if (both <= above.proven) break;
    above.proven = both;
    drop_leaf(above);
  }
}

ProofTree::Id ProofTree::split(Id node, proof::Term term) {
  const auto first = static_cast<Id>(nodes_.size());
  nodes_.insert(nodes_.end(), 2, Node{node, nodes_[node].depth + 1});
  nodes_[node].split = std::move(term);
  return nodes_[node].children = first;
}

// A node that has no leaf proves what both of its children do, so the walk meets none that proves too little.
std::vector<proof::TreeNode> ProofTree::trimmed() const {
  std::vector<proof::TreeNode> tree;
  for (std::vector<Id> stack{root}; !stack.empty();) {
    const Node& node = nodes_[stack.back()];
    stack.pop_back();
    tree.push_back(node.leaf ? proof::TreeNode{.leaf = *node.leaf} : proof::TreeNode{.split = node.split});
    if (!node.leaf) stack.insert(stack.end(), {node.children + 1, node.children});
  }
  return tree;
}

}  // namespace bnb::cbs::detail
