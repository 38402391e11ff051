#pragma once

#include <bnb/kernel/orders.hpp>

namespace bnb {

/// Best-first search (BFS): best bound; then deeper; then higher rank. It expands the fewest nodes.
struct BestFirst {
  using Orders = bnb::Orders<ByBound>;
  Handle select(const auto& open) const { return open.best_bound(); }
};

}  // namespace bnb
