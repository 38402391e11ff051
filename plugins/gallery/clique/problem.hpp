#pragma once

#include <bnb/bnb.hpp>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "colouring.hpp"
#include "graph.hpp"
#include "tabu_search.hpp"

namespace clique {

/// The largest set of vertices that are all adjacent to each other.
///
/// Children are made one at a time: `expand` hands over the first child that survives its bound, and one node that
/// stands for all later ones. Those are then bounded against the incumbent of their own time, or never.
class MaxClique {
 public:
  using Value = int;
  using Solution = std::vector<int>;  // vertices of the given graph, from 0, rising
  static constexpr auto sense = bnb::Sense::maximize;
  static constexpr bnb::Hooks hooks = bnb::Hook::solutions;

  /// The cliques that have all of `members`, and one or more of `candidates`.
  struct Node {
    bnb::Trail<int> members;
    VertexSet candidates;
    Branches branches;  // a clique that can beat the incumbent has one of these
    void serialize(auto& archive) { archive(members, candidates, branches); }
  };
  struct Scratch {
    explicit Scratch(const MaxClique& problem) : colouring(problem.graph_) {}
    Colouring colouring;
    std::optional<TabuSearch> walk;
  };

  explicit MaxClique(const Graph& graph)
      : given_(graph.smallest_last()), renumbered_(graph.size()), graph_(graph.renumbered(given_)) {
    for (int vertex = 0; vertex < graph.size(); ++vertex) renumbered_[given_[vertex]] = vertex;
  }

  /// With its vertices in another order.
  const Graph& graph() const { return graph_; }

  void root(bnb::Expansion<MaxClique>& out) const {
    out.solution({}, 0);
    VertexSet all(graph_.words());
    for (int vertex = 0; vertex < graph_.size(); ++vertex) insert(all.data(), vertex);
    Branches branches = branches_of(all, 0, out);
    if (branches.empty()) return;
    const Value bound = branches.back().colours;
    out.child({{}, std::move(all), std::move(branches)}, bound);
  }

  void expand(const Node& node, bnb::Expansion<MaxClique>& out) const {
    const int size = node.members.size();
    Node rest = node;
    const auto rest_bound = [&] { return size + rest.branches.back().colours; };
    const auto rest_is_promising = [&] { return !rest.branches.empty() && out.promising(rest_bound()); };
    VertexSet common(graph_.words());
    while (rest_is_promising()) {
      const Value bound = rest_bound();
      const int vertex = rest.branches.back().vertex;
      rest.branches.pop_back();
      erase(rest.candidates.data(), vertex);
      if (out.promising(size + 1)) out.solution(as_given(node.members.with(vertex)), size + 1);

      std::ranges::transform(rest.candidates, std::span(graph_.neighbours(vertex), common.size()), common.begin(),
                             std::bit_and());
      Branches branches = branches_of(common, size + 1, out);
      if (branches.empty()) continue;
      // The child's own colours may give a tighter bound, but with this one and its rank it goes before the rest.
      out.child({node.members.with(vertex), std::move(common), std::move(branches)}, bound, {.rank = 1});
      break;
    }
    if (!rest_is_promising()) return;
    const Value bound = rest_bound();
    out.child(std::move(rest), bound);
  }

  /// Work is counted in colourings, and a step of the walk takes about as long as one.
  void improve(bnb::Expansion<MaxClique>& out) const {
    auto& walk = out.scratch().walk;
    if (!walk) walk.emplace(graph_, out.seed() + out.worker());
    for (int step = 0; step < steps_a_slice; ++step) {
      walk->step();
      const Value size = walk->clique().size();
      if (out.promising(size)) out.solution(as_given(walk->clique()), size);
    }
    out.charge(steps_a_slice);
    out.share(heuristic_share);
  }

  std::size_t size_of(const Node& node) const {
    return node.candidates.size() * sizeof(Word) + node.branches.size() * sizeof(Branch);
  }

  // The rest is for the checker.

  std::optional<Value> verify(const Solution& clique) const {
    for (auto vertex = clique.begin(); vertex != clique.end(); ++vertex) {
      if (*vertex < 0 || *vertex >= graph_.size()) return std::nullopt;
      const auto adjacent = [&](int other) { return graph_.adjacent(renumbered_[*vertex], renumbered_[other]); };
      if (!std::all_of(clique.begin(), vertex, adjacent)) return std::nullopt;
    }
    return clique.size();
  }

  bool contains(const Node& node, const Solution& clique) const {
    std::size_t members = 0;
    for (const int vertex : clique) {
      if (has(node.candidates.data(), renumbered_[vertex])) continue;
      if (std::ranges::find(node.members, renumbered_[vertex]) == node.members.end()) return false;
      ++members;
    }
    return members == node.members.size() && members < clique.size();
  }

  std::string describe(const Node& node) const {
    std::string text = std::to_string(node.branches.size()) + " branches left beside the vertices";
    for (const int vertex : as_given(node.members)) text += " " + std::to_string(vertex + 1);
    return text;
  }

 private:
  static constexpr int steps_a_slice = 200;
  static constexpr double heuristic_share = 0.05;  // the proof is most of the work

  Branches branches_of(const VertexSet& candidates, int members, bnb::Expansion<MaxClique>& out) const {
    out.charge(1);
    return out.scratch().colouring.branches(candidates, std::max(members, out.cutoff().value_or(0)) - members);
  }

  Solution as_given(const auto& members) const {
    Solution clique;
    for (const int vertex : members) clique.push_back(given_[vertex]);
    std::ranges::sort(clique);
    return clique;
  }

  std::vector<int> given_, renumbered_;  // from a vertex of `graph_` to that of the given graph, and back
  Graph graph_;                          // in the order in which it is coloured
};

}  // namespace clique
