#pragma once

#include <bnb/kernel/orders.hpp>

#include <cmath>

namespace bnb {

/// Best-first search with plunging (Achterberg, 2007): a dive that also ends when the child's bound strays from the
/// dual bound by more than the fraction `stray` of the gap. Without an incumbent it dives on. Needs a numeric Value.
struct Plunge {
  double stray = 0.25;

  using Orders = bnb::Orders<ByBound>;
  Handle select(const auto& open) const {
    const Handle child = open.best_child();
    if (!child) return open.best_bound();
    if (!open.incumbent() || child == open.solution()) return child;
    const auto dual = open.dual_bound();
    const auto& bound = open[child].bound;
    const auto distance = [&](const auto& value) {
      return std::abs(static_cast<long double>(value) - static_cast<long double>(dual));
    };
    const bool near = !better(open.sense, dual, bound) || distance(bound) <= stray * distance(*open.incumbent());
    return near ? child : open.best_bound();
  }
};

}  // namespace bnb
