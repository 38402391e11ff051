#pragma once

#include <bnb/mapf/lagrangian.hpp>

#include <unordered_map>

namespace bnb::cbs::detail {

namespace proof = mapf::detail::proof;

/// The record of a branch and price, from which a certificate can be cut at any moment. A node that has no leaf of its
/// own is covered by that of an ancestor.
class ProofTree {
 public:
  using Id = std::int32_t;
  static constexpr Id root = 0;

  /// The root's first leaf proves `bound` without prices.
  ProofTree(proof::Leaf leaf, mapf::Cost bound);

  /// For a node that is not split yet.
  void prove(Id node, proof::Leaf leaf, mapf::Cost bound);
  /// Gives the node for the plans that meet the term. That for the others is the next.
  Id split(Id node, proof::Term term);
  bool can_split(Id node) const { return nodes_[node].depth < proof::most_depth; }

  /// What the whole tree proves.
  mapf::Cost bound() const { return nodes_[root].proven; }
  /// The smallest part of it that proves as much.
  std::vector<proof::TreeNode> trimmed() const;
  /// No less than that takes in a file, with its rows.
  std::size_t text_bytes() const { return text_bytes_; }

 private:
  static constexpr Id none = -1;
  struct Node {
    Id parent = none;
    int depth = 0;
    /// By its leaf or by its children, whichever is more.
    mapf::Cost proven = 0;
    /// It is dropped once the children prove more.
    std::optional<proof::Leaf> leaf = {};
    proof::Term split = {};
    Id children = none;
  };

  void drop_leaf(Node& node);

  std::vector<Node> nodes_;
  /// How many leaves price each row.
  std::unordered_map<const proof::Row*, int> uses_;
  std::size_t text_bytes_ = 0;
};

}  // namespace bnb::cbs::detail
