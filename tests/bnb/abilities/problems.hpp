#pragma once

#include <bnb/testing/conformance.hpp>

#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <random>
#include <vector>

namespace abilities {

using bnb::Hook;
using bnb::testing::AnySelector;

/// A knapsack with every optional ability, whose sets of items are bit masks. Its weak bound leaves much to dominance.
/// When it minimises, profits count negatively.
template <class V>
struct Bag {
  using Value = V;
  using Solution = std::uint32_t;
  struct Node {
    int next = 0, weight = 0, profit = 0;
    Solution taken = 0;
    void serialize(auto& archive) { archive(next, weight, profit, taken); }
  };
  static constexpr bnb::Hooks hooks = Hook::sense | Hook::state | Hook::dominates | Hook::solutions;

  std::vector<std::pair<int, int>> items;  // weight and profit
  int capacity = 0;
  bool minimizes = false;
  enum class Thrift : std::uint8_t { none, asks, reads_cutoff } thrift = Thrift::none;
  bool ignores_weight = false;  // a false dominance rule
  bool lazy = false;            // `tighten` works the bound out
  bool tabled = true;
  /// It gives up one node in so many: in `tighten`, or in `expand` with or without a child.
  unsigned hard_nodes = 0;

  Bag(std::mt19937& random, int count) : minimizes(random() % 2 == 0) {
    for (int item = 0; item < count; ++item) {
      items.emplace_back(1 + random() % 6, 1 + random() % 7);
      capacity += items.back().first * 2 / 3;
    }
  }

  bnb::Sense sense() const { return minimizes ? bnb::Sense::minimize : bnb::Sense::maximize; }
  Value worth(int profit) const { return Value(minimizes ? -profit : profit) / (std::is_integral_v<Value> ? 1 : 10); }

  /// One state for all, so that a node dominates its own child that leaves an item out. That is true, and a circle.
  std::optional<int> state(const Node& /*node*/) const { return tabled ? std::optional(0) : std::nullopt; }
  bool dominates(const Node& a, const Node& b) const {
    return a.next <= b.next && (ignores_weight || a.weight <= b.weight) && a.profit >= b.profit;
  }

  Value bound_of(const Node& node) const {
    int profit = node.profit;
    for (std::size_t item = node.next; item < items.size(); ++item) {
      if (node.weight + items[item].first <= capacity) profit += items[item].second;
    }
    return worth(profit);
  }

  bool is_hard(const Node& node, unsigned way) const {
    return hard_nodes > 0 && (node.taken * 7 + node.next * 5 + capacity) % (3 * hard_nodes) == way;
  }

  void root(bnb::Expansion<Bag>& out) const { out.child({}, bound_of({})); }
  void expand(const Node& node, bnb::Expansion<Bag>& out) const {
    out.count("calls");
    out.solution(node.taken, worth(node.profit));
    if (node.next == std::ssize(items)) return;
    if (is_hard(node, 1)) return out.give_up();
    const auto [weight, profit] = items[node.next];
    for (const Node child :
         {Node{node.next + 1, node.weight + weight, node.profit + profit, node.taken | 1U << node.next},
          Node{node.next + 1, node.weight, node.profit, node.taken}}) {
      const Value bound = bound_of(child);
      if (child.weight > capacity || (thrift == Thrift::asks && !out.promising(bound))) continue;
      if (thrift == Thrift::reads_cutoff && out.cutoff() && !better(sense(), bound, *out.cutoff())) continue;
      out.child(child, lazy ? out.bound() : bound);
      if (is_hard(node, 2)) return out.give_up();
    }
  }
  std::optional<Value> tighten(Node& node, bnb::Expansion<Bag>& out) const {
    if (is_hard(node, 0)) return out.give_up(), std::nullopt;
    return thrift == Thrift::asks && !out.promising(bound_of(node)) ? std::nullopt : std::optional(bound_of(node));
  }

  std::optional<Value> verify(const Solution& set) const {
    int weight = 0;
    int profit = 0;
    for (std::size_t item = 0; item < items.size(); ++item) {
      if (set >> item & 1) weight += items[item].first, profit += items[item].second;
    }
    return weight <= capacity ? std::optional(worth(profit)) : std::nullopt;
  }
  bool contains(const Node& node, const Solution& set) const { return (set & ((1U << node.next) - 1)) == node.taken; }
  std::string describe(const Node& node) const { return "set " + std::to_string(node.taken); }

  /// Every feasible set, best first.
  std::vector<bnb::Listed<Bag>> by_brute_force() const {
    std::vector<bnb::Listed<Bag>> all;
    for (Solution set = 0; set < 1U << items.size(); ++set) {
      if (const auto value = verify(set)) all.push_back({*value, set});
    }
    std::ranges::stable_sort(all, [this](auto a, auto b) { return better(sense(), a.objective, b.objective); });
    return all;
  }
};

/// The cheapest walk from vertex 0 to the last one. Many arcs are free, so that there are cycles of no cost.
struct Walk {
  using Value = double;
  using Solution = double;
  struct Node {
    int at;
    double cost;
  };
  static constexpr bnb::Hooks hooks = Hook::state | Hook::any_depth;

  std::vector<std::vector<std::pair<int, double>>> arcs;
  /// The bound of the root. Its children inherit it, and then all look alike.
  double head_start = 0;
  std::function<void(const Node&, bnb::Expansion<Walk>&)> on_expand = {};

  Walk(std::mt19937& random, int vertices, int degree) : arcs(vertices) {
    for (auto& out : arcs) {
      for (int arc = 0; arc < degree; ++arc) {
        out.emplace_back(random() % vertices, random() % 4 == 0 ? 0 : static_cast<double>(random() % 4096) / 4096);
      }
    }
  }

  int state(const Node& node) const { return node.at; }
  void root(bnb::Expansion<Walk>& out) const { out.child({0, 0}, head_start); }
  void expand(const Node& node, bnb::Expansion<Walk>& out) const {
    if (on_expand) on_expand(node, out);
    if (node.at + 1 == std::ssize(arcs)) return out.solution(node.cost, node.cost);
    for (const auto& [to, cost] : arcs[node.at]) out.child({to, node.cost + cost}, node.cost + cost);
  }

  /// By Bellman and Ford.
  std::optional<double> optimum() const {
    std::vector<double> least(arcs.size(), INFINITY);
    least[0] = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t from = 0; from < arcs.size(); ++from) {
        for (const auto& [to, cost] : arcs[from]) {
          if (least[from] + cost < least[to]) least[to] = least[from] + cost, changed = true;
        }
      }
    }
    return std::isinf(least.back()) ? std::nullopt : std::optional(least.back());
  }
};

/// Runs `body` in an arena of that many threads, however few cores there are.
inline void on_threads(int count, const std::function<void()>& body) {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena(count).execute(body);
}

inline const AnySelector best_first = AnySelector::all()[0];
inline const AnySelector depth_first = AnySelector::all()[1];
inline const AnySelector deepening = AnySelector::all()[2];

}  // namespace abilities
