#pragma once

#include <bnb/testing/conformance.hpp>

#include <doctest/doctest.h>

#include <functional>

namespace scripted {

using bnb::testing::AnySelector;
using bnb::testing::TreeShape;
using Tree = bnb::testing::RandomTree<>;

/// A random tree with every hook of the kernel, each set by the test at run time, so that the search compiles once.
struct Scripted : Tree {
  using Out = bnb::Expansion<Scripted>;
  struct Scratch {
    std::size_t held = 0;
    int shrunk = 0;
    int last = -1;
    std::size_t bytes() const { return held; }
    void shrink() { held /= 2, ++shrunk; }
  };

  explicit Scripted(const TreeShape& shape) : Tree(shape) {}

  /// These two run before the tree's own step, which is left out if they return false.
  std::function<bool(Out&)> on_root = [](Out&) { return true; };
  std::function<bool(int, Out&)> on_expand = [](int, Out&) { return true; };
  std::function<std::optional<Value>(int, Out&)> on_tighten = [](int, Out& out) { return out.bound(); };
  std::function<void(Out&)> on_improve = [](Out& out) { out.share(0); };
  std::size_t node_size = 0;

  void root(Out& out) const {
    if (on_root(out)) Tree::root(out);
  }
  void expand(int node, Out& out) const {
    if (on_expand(node, out)) Tree::expand(node, out);
  }
  std::optional<Value> tighten(int& node, Out& out) const { return on_tighten(node, out); }
  void improve(Out& out) const { on_improve(out); }
  std::size_t size_of(int /*node*/) const { return node_size; }

  /// The value of the best solution in each vertex's subtree.
  std::vector<std::optional<Value>> best_below() const {
    std::vector<std::optional<Value>> best(vertices().size());
    for (int at = static_cast<int>(best.size()) - 1; at >= 0; --at) {
      const Vertex& vertex = vertices()[at];
      if (vertex.solution && (!best[at] || *vertex.solution < *best[at])) best[at] = vertex.solution;
      if (at > 0 && best[at] && (!best[vertex.parent] || *best[at] < *best[vertex.parent])) {
        best[vertex.parent] = best[at];
      }
    }
    return best;
  }
};

/// Solutions are far worse than their bounds, so that much of the tree must be searched.
inline TreeShape hard(std::uint64_t seed, int nodes = 400) {
  return {.seed = seed, .nodes = nodes, .most_step = 3, .leaf_solutions = 0.1, .most_slack = 200};
}

inline const AnySelector best_first = AnySelector::all()[0];
inline const AnySelector depth_first = AnySelector::all()[1];
inline const AnySelector dive = AnySelector::all()[3];

/// Whatever ended the solve, all that the result claims must be true.
template <class P>
void check_claims(const P& problem, const bnb::Result<P>& result, std::optional<typename P::Value> optimum) {
  constexpr bnb::Sense sense = bnb::sense_of<P>;
  REQUIRE(result.solution.has_value() == result.objective.has_value());
  if (result.solution) CHECK(problem.verify(*result.solution) == result.objective);
  if (optimum && result.bound) CHECK_FALSE(bnb::better(sense, *optimum, *result.bound));
  if (result.stop == bnb::Stop::exhausted) {
    CHECK(result.status == (optimum ? bnb::Status::optimal : bnb::Status::infeasible));
    CHECK(result.objective == optimum);
    CHECK(result.bound == optimum);
  } else {
    CHECK(result.status == (result.solution ? bnb::Status::feasible : bnb::Status::unknown));
  }
}

}  // namespace scripted
