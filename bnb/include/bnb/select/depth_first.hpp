#pragma once

#include <bnb/kernel/orders.hpp>

namespace bnb {

/// Depth-first search (DFS): deepest; then best bound. Its open set is as small as the tree is deep.
struct DepthFirst {
  using Orders = bnb::Orders<ByDepth>;
  Handle select(const auto& open) const { return open.deepest(); }
};

}  // namespace bnb
