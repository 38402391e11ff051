#pragma once

#include <array>
#include <cstdint>
#include <numeric>

namespace bnb::cbs::detail {

enum class SplitKind : std::uint8_t {
  plain,
  disjoint,
  crossing,
  rectangle,
  mutex,
  pseudo_corridor,
  corridor,
  corridor_target,
  target,
};

/// How often each technique did something, so that tests can tell that it was exercised.
struct Triggers {
  std::array<std::uint64_t, static_cast<int>(SplitKind::target) + 1> splits = {};
  std::uint64_t bypasses = 0;
  std::uint64_t dependency_bounds = 0;
  std::uint64_t cluster_bounds = 0;
  std::uint64_t cluster_bypasses = 0;
  std::uint64_t lookaheads = 0;
  std::uint64_t components = 0;
  std::uint64_t joint_searches = 0;

  std::uint64_t branchings() const { return std::accumulate(splits.begin(), splits.end(), std::uint64_t{0}); }
};

}  // namespace bnb::cbs::detail
