#pragma once

#include <bnb/kernel/policies.hpp>
#include <bnb/select/depth_first.hpp>

namespace bnb {

/// Iterative deepening (ID): depth-first passes under a rising threshold, each from the root.
struct IterativeDeepening : DepthFirst {
  using Passes = Deepening;
};

}  // namespace bnb
