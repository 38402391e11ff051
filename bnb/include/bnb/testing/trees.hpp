#pragma once

#include <bnb/kernel/expansion.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

namespace bnb::testing {

/// The paper's perfect binary tree: the bound is the depth, and the only solution is the leaf that is visited last.
/// For one worker only, as it counts the leaves that the worker has seen.
struct PerfectTree {
  using Value = int;
  using Node = int;
  using Solution = int;
  struct Scratch {
    std::int64_t leaves = 0;
  };
  int depth = 0;

  void root(Expansion<PerfectTree>& out) const { out.child(0, 0); }
  void expand(int level, Expansion<PerfectTree>& out) const {
    if (level < depth) {
      out.child(level + 1, level + 1);
      out.child(level + 1, level + 1);
    } else if (++out.scratch().leaves == std::int64_t{1} << depth) {
      out.solution(level, level);
    }
  }
};

/// How a RandomTree is drawn. A seed gives the same tree on every platform.
struct TreeShape {
  std::uint64_t seed = 0;
  int nodes = 200;
  int most_children = 3;
  /// A child's bound is worse than its parent's by 0 up to this.
  int most_step = 5;
  /// The chance that a leaf holds a solution.
  double leaf_solutions = 0.3;
  /// The chance that any other node holds one.
  double inner_solutions = 0;
  /// A solution is worse than its node's bound by 0 up to this.
  int most_slack = 0;
  /// Whether nodes that hold a solution are marked so.
  bool marked = false;
};

/// A search tree that is drawn in full beforehand, so that its optimum is known without any search.
/// Nodes and solutions are indices into `vertices()`. It has the checker's hooks.
template <Sense S = Sense::minimize>
class RandomTree {
 public:
  using Value = std::int64_t;
  using Node = int;
  using Solution = int;
  static constexpr Sense sense = S;

  struct Vertex {
    /// -1 for the root, which is vertex 0.
    int parent = -1;
    Value bound = 0;
    std::optional<Value> solution = {};
    int first_child = 0;
    int children = 0;
  };

  explicit RandomTree(const TreeShape& shape) : marked_(shape.marked) {
    if (shape.nodes < 1 || shape.most_children < 1 || shape.most_step < 0 || shape.most_slack < 0) {
      throw std::invalid_argument("a tree needs at least one node and one child a node, and no negative step or slack");
    }
    constexpr Value worse = S == Sense::minimize ? 1 : -1;
    std::mt19937_64 random(shape.seed);
    const auto up_to = [&](std::uint64_t most) { return static_cast<int>(random() % (most + 1)); };
    vertices_.push_back({.bound = 1000});
    for (std::vector<int> leaves{0}; std::ssize(vertices_) < shape.nodes;) {
      std::swap(leaves[up_to(leaves.size() - 1)], leaves.back());
      const int parent = leaves.back();
      leaves.pop_back();
      const int first = static_cast<int>(vertices_.size());
      const int count = std::min(1 + up_to(shape.most_children - 1), shape.nodes - first);
      vertices_[parent].first_child = first;
      vertices_[parent].children = count;
      for (int child = first; child < first + count; ++child) {
        vertices_.push_back({.parent = parent, .bound = vertices_[parent].bound + worse * up_to(shape.most_step)});
        leaves.push_back(child);
      }
    }
    for (Vertex& vertex : vertices_) {
      const double chance = vertex.children > 0 ? shape.inner_solutions : shape.leaf_solutions;
      if (up_to(999'999) >= chance * 1e6) continue;
      vertex.solution = vertex.bound + worse * up_to(shape.most_slack);
      if (!optimum_ || better(S, *vertex.solution, *optimum_)) optimum_ = vertex.solution;
    }
  }

  const std::vector<Vertex>& vertices() const { return vertices_; }
  /// Empty if the tree holds no solution.
  const std::optional<Value>& optimum() const { return optimum_; }
  /// The first `most` optimal solutions, for Options::witnesses.
  std::vector<int> optimal_solutions(std::size_t most = 4) const {
    std::vector<int> found;
    for (int at = 0; optimum_ && at < std::ssize(vertices_) && found.size() < most; ++at) {
      if (vertices_[at].solution == optimum_) found.push_back(at);
    }
    return found;
  }

  // `out` is generic, so that a test's own problem can derive from this one and add hooks.
  void root(auto& out) const { offer(0, out); }
  void expand(int node, auto& out) const {
    const Vertex& vertex = vertices_[node];
    if (vertex.solution) out.solution(node, *vertex.solution);
    for (int child = 0; child < vertex.children; ++child) offer(vertex.first_child + child, out);
  }

  std::optional<Value> verify(int solution) const {
    return solution >= 0 && solution < std::ssize(vertices_) ? vertices_[solution].solution : std::nullopt;
  }
  bool contains(int node, int solution) const {
    while (solution > node) solution = vertices_[solution].parent;
    return solution == node;
  }
  std::string describe(int node) const { return "vertex " + std::to_string(node); }

 private:
  void offer(int node, auto& out) const {
    out.child(node, vertices_[node].bound, {.solution = marked_ && vertices_[node].solution});
  }

  bool marked_;
  std::vector<Vertex> vertices_;
  std::optional<Value> optimum_;
};

}  // namespace bnb::testing
