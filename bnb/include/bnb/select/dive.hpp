#pragma once

#include <bnb/kernel/orders.hpp>

namespace bnb {

/// Dual-Informed Vertical Expansion (DIVE), the paper's Algorithm 2: the best open child of the last node, else
/// best-first. It has the fewest dive breaks, and finds solutions early.
struct Dive {
  using Orders = bnb::Orders<ByBound>;
  Handle select(const auto& open) const {
    const Handle child = open.best_child();
    return child ? child : open.best_bound();
  }
};

}  // namespace bnb
