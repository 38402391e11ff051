#pragma once

#include <bnb/mapf/work.hpp>
#include "tree/node.hpp"

#include <functional>
#include <span>
#include <string_view>

namespace bnb::cbs::detail {

/// When the methods beside the tree run. The tree solves a small instance within its head start, so a test that is to
/// reach the methods changes this.
struct Pacing {
  /// If positive, the methods begin at once, take turns in short slices, and get this share of the work.
  double forced_share = 0;
  /// The splits of the tree before the joint search begins. Easy instances end sooner.
  std::uint64_t splits_before_joint_search = 32;

  bool forced() const { return forced_share > 0; }
};

/// How a test steers and watches the methods. Any worker may call the functions.
struct Probe {
  Pacing pacing;
  /// Whether the methods' work and gains go into the result's counters. Those of a nested solve would mix with them.
  bool reports = true;
  /// Before each slice of a method.
  std::function<void(std::string_view method)> on_slice = {};
  /// After each slice: the most work in it between two looks at the limits.
  std::function<void(std::string_view method, mapf::Work work)> on_longest_stretch = {};
  /// For each bound that a method states: first for each group of agents, and then for all.
  std::function<void(std::string_view method, std::span<const Agent> agents, Cost bound)> on_bound = {};
};

}  // namespace bnb::cbs::detail
