#pragma once

#include <bnb/knapsack/instance.hpp>

#include <algorithm>
#include <random>
#include <vector>

namespace knapsacks {

using bnb::knapsack::Instance;
using bnb::knapsack::Item;

/// Pisinger's classes, and one of tiny numbers that is full of zeros and ties.
enum class Kind { uncorrelated, weak, strong, subset_sum, degenerate };

/// Weights are up to `range`, and the capacity is `fill` of their sum.
inline Instance draw(Kind kind, int count, std::uint64_t seed, std::int64_t range = 100, double fill = 0.5) {
  std::mt19937_64 random(seed);
  const auto up_to = [&](std::int64_t most) { return static_cast<std::int64_t>(random() % (most + 1)); };
  std::vector<Item> items(count);
  std::int64_t total = 0;
  for (Item& item : items) {
    item.weight = kind == Kind::degenerate ? up_to(3) : 1 + up_to(range - 1);
    item.profit = kind == Kind::uncorrelated ? 1 + up_to(range - 1)
                  : kind == Kind::weak       ? std::max<std::int64_t>(1, item.weight - range / 10 + up_to(range / 5))
                  : kind == Kind::strong     ? item.weight + range / 10
                  : kind == Kind::subset_sum ? item.weight
                                             : up_to(3);
    total += item.weight;
  }
  return {std::move(items), static_cast<std::int64_t>(static_cast<double>(total) * fill)};
}

struct Packing {
  std::int64_t profit = 0;
  std::vector<int> items;
};

/// Bellman's dynamic program over capacities.
inline Packing best_packing(const Instance& instance) {
  const auto& items = instance.items();
  std::vector best(items.size() + 1, std::vector<std::int64_t>(instance.capacity() + 1));
  for (int at = static_cast<int>(items.size()) - 1; at >= 0; --at) {
    best[at] = best[at + 1];
    for (std::int64_t room = items[at].weight; room <= instance.capacity(); ++room) {
      best[at][room] = std::max(best[at][room], best[at + 1][room - items[at].weight] + items[at].profit);
    }
  }
  Packing packing{best[0].back(), {}};
  std::int64_t room = instance.capacity();
  for (int at = 0; at < std::ssize(items); ++at) {
    if (best[at][room] == best[at + 1][room]) continue;
    packing.items.push_back(at);
    room -= items[at].weight;
  }
  return packing;
}

}  // namespace knapsacks
