#pragma once

#include <bnb/select/depth_first.hpp>
#include <bnb/select/dive.hpp>

#include <cstddef>

namespace bnb {

/// Memory-constrained DIVE (MC-DIVE): DIVE while fewer than `queue` nodes are open, else depth-first.
struct McDive {
  std::size_t queue = 50;

  using Orders = bnb::Orders<ByBound, ByDepth>;
  Handle select(const auto& open) const {
    return open.size() < queue ? Dive{}.select(open) : DepthFirst{}.select(open);
  }
};

}  // namespace bnb
