#pragma once

#include <bnb/bnb.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

/// A mistake that a plugin's author might make.
enum class Slip : std::uint8_t {
  none,
  bound_skips_fraction,
  missing_child,
  child_equals_parent,
  child_forgets_decisions,
  overfull_solution,
  misvalued_solution,
  tighten_overshoots,
  tighten_discards,
  tighten_fixes_item,
  global_bound_too_tight,
  no_root,
  false_dominance,
};

struct Item {
  std::int64_t profit;
  std::int64_t weight;
};

/// A small knapsack that uses every feature of the kernel and has every hook. Sets of items are bit masks.
/// With the sense `minimize` all profits count negatively, so that both senses search the same tree.
template <bnb::Sense direction = bnb::Sense::maximize>
struct Packing {
  using Value = std::int64_t;
  using Solution = std::uint32_t;
  struct Node {
    Solution decided = 0;
    Solution taken = 0;
  };
  static constexpr bnb::Sense sense = direction;
  static constexpr Value sign = direction == bnb::Sense::maximize ? 1 : -1;

  std::vector<Item> items;  ///< By falling profit per weight.
  std::int64_t capacity = 0;
  Slip slip = Slip::none;
  Slip nested_slip = Slip::none;
  bool lazy = false;       ///< Children inherit their bound, and `tighten` works it out.
  bool nesting = false;    ///< `tighten` solves the last few items by a nested solve.
  bool heuristic = false;  ///< `improve` offers a solution and a global bound.
  bool symmetry = false;   ///< The dominance rule: whoever leaves an item out leaves its twins out too.
  bool declares = true;    ///< Whether that rule is declared.
  bool pausing = false;    ///< The nested solve pauses, and is sometimes left so.
  bool gives_up = false;   ///< At some nodes, after their first child.

  static Packing random(std::mt19937_64& random, int size) {
    Packing problem;
    for (int i = 0; i < size; ++i) {
      const auto weight = static_cast<std::int64_t>(1 + random() % 12);
      problem.items.push_back({weight + static_cast<std::int64_t>(random() % 5), weight});
      problem.capacity += static_cast<std::int64_t>(random() % (weight + 1));
    }
    std::stable_sort(problem.items.begin(), problem.items.end(),
                     [](Item a, Item b) { return a.profit * b.weight > b.profit * a.weight; });
    return problem;
  }

  /// Every feasible solution.
  std::vector<Solution> solutions() const {
    std::vector<Solution> all;
    for (Solution set = 0; set < 1U << items.size(); ++set) {
      if (verify(set)) all.push_back(set);
    }
    return all;
  }

  Value optimum() const {
    std::int64_t best = 0;
    for (const Solution set : solutions()) best = std::max(best, sum(set).profit);
    return sign * best;
  }

  void root(bnb::Expansion<Packing>& out) const {
    if (slip != Slip::no_root && capacity >= 0) out.child({}, relax({}).bound);
    if (slip == Slip::global_bound_too_tight) out.global_bound(sign * sum(relax({}).whole).profit);
  }

  void expand(const Node& node, bnb::Expansion<Packing>& out) const {
    const Relaxed relaxed = relax(node);
    const Solution split = relaxed.split;
    const Solution found = slip == Slip::overfull_solution ? relaxed.whole | split : relaxed.whole;
    if (!split || found != relaxed.whole) {
      return out.solution(found, sign * (sum(found).profit + (slip == Slip::misvalued_solution)));
    }
    if (out.stop_requested()) return;
    if (slip == Slip::false_dominance) return out.dominance();
    const auto offer = [&](Node child) { out.child(child, lazy ? out.bound() : relax(child).bound); };
    Node without{node.decided | split, node.taken};
    if (slip == Slip::child_equals_parent) without = node;
    if (slip == Slip::child_forgets_decisions) without = {split, 0};
    if (symmetry && (twins(split) & ~without.decided)) {
      without.decided |= twins(split);
      if (declares) out.dominance();
    }
    offer(without);
    if (gives_up && node.taken % 3 == 1) return out.give_up();
    const Node with{node.decided | split, node.taken | split};
    if (sum(with.taken).weight <= capacity && slip != Slip::missing_child) offer(with);
  }

  std::optional<Value> tighten(Node& node, bnb::Expansion<Packing>& out) const {
    if (slip == Slip::tighten_discards && node.taken) return std::nullopt;
    if (slip == Slip::tighten_fixes_item) node.decided |= relax(node).split;
    Value bound = relax(node).bound - sign * 3 * (slip == Slip::tighten_overshoots);
    if (const Packing part = rest(node); nesting && part.items.size() <= 4) {
      bnb::Search search(part, bnb::Dive{}, {.node_limit = 3});
      if (pausing) out.advance(search, {.nodes = 1});
      const auto& result = out.advance(search, {.nodes = pausing ? 1 : 3});
      if (result.bound) bound = sign * sum(node.taken).profit + *result.bound;
    }
    return out.promising(bound) ? std::optional(bound) : std::nullopt;
  }

  void improve(bnb::Expansion<Packing>& out) const {
    if (!heuristic) return;
    const Relaxed relaxed = relax({});
    out.global_bound(relaxed.bound);
    out.solution(relaxed.whole, sign * sum(relaxed.whole).profit);
  }

  std::optional<Value> verify(const Solution& set) const {
    return sum(set).weight <= capacity ? std::optional(sign * sum(set).profit) : std::nullopt;
  }

  bool contains(const Node& node, const Solution& set) const { return (set & node.decided) == node.taken; }

  bool admits(const Node& child, const Node& parent) const {
    const Relaxed relaxed = relax(parent);
    return !(child.decided & relaxed.split) && contains(child, relaxed.whole);
  }

  std::string describe(const Node& node) const {
    std::string text = "items ";
    for (std::size_t i = 0; i < items.size(); ++i) text += "?01"[(node.decided >> i & 1) + (node.taken >> i & 1)];
    return text;
  }

  struct Relaxed {
    Solution whole;  ///< The items that fit whole.
    Solution split;  ///< The one that does not, if any.
    Value bound;
  };

  Relaxed relax(const Node& node) const {
    Solution whole = node.taken;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (node.decided >> i & 1) continue;
      const Item packed = sum(whole);
      if (packed.weight + items[i].weight > capacity) {
        const Value fraction = (capacity - packed.weight) * items[i].profit / items[i].weight;
        return {whole, 1U << i, sign * (packed.profit + (slip == Slip::bound_skips_fraction ? 0 : fraction))};
      }
      whole |= 1U << i;
    }
    return {whole, 0, sign * sum(whole).profit};
  }

  Item sum(Solution set) const {
    Item total{0, 0};
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (set >> i & 1) total = {total.profit + items[i].profit, total.weight + items[i].weight};
    }
    return total;
  }

  Solution twins(Solution item) const {
    Solution set = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (items[i].profit == sum(item).profit && items[i].weight == sum(item).weight) set |= 1U << i;
    }
    return set;
  }

  /// The undecided items, in the room that is left.
  Packing rest(const Node& node) const {
    Packing part{{}, capacity - sum(node.taken).weight, nested_slip};
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!(node.decided >> i & 1)) part.items.push_back(items[i]);
    }
    return part;
  }
};
