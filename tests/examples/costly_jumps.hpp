#pragma once

#include <bnb/bnb.hpp>

#include <cstdint>

/// A binary tree whose bound rises by 1 to 8 a level, up to `optimum`. A child of the last node counts as one unit of
/// work, and any other node as `jump`. A node that would reach the optimum is instead the head of a chain of `barren`
/// nodes that hold nothing. The one solution is in a second root, whose bound is the optimum.
/// With short chains DIVE does the least work; with long ones best-first does, as it never enters them.
struct CostlyJumps {
  using Value = std::int64_t;
  using Solution = int;
  struct Node {
    std::uint64_t label, parent;
  };
  struct Scratch {
    std::uint64_t last = 0;
  };

  std::uint64_t seed;
  std::uint64_t jump;
  Value barren;
  Value optimum = 50;

  void root(bnb::Expansion<CostlyJumps>& out) const {
    out.child({mixed(seed), 1}, 0);
    out.child({0, 1}, optimum);
  }

  void expand(const Node& node, bnb::Expansion<CostlyJumps>& out) const {
    if (std::exchange(out.scratch().last, node.label) != node.parent) out.charge(jump - 1);
    if (out.bound() == optimum) return out.solution(0, optimum);
    for (int side = 0; side < (out.bound() < optimum ? 2 : 1); ++side) {
      const std::uint64_t label = mixed(node.label + side);
      Value bound = out.bound() + 1;
      if (out.bound() < optimum) bound = std::min<Value>(bound + label % 8, optimum);
      if (bound == optimum) ++bound;
      if (bound <= optimum + barren) out.child({label, node.label}, bound);
    }
  }

  /// One step of the SplitMix64 generator.
  static std::uint64_t mixed(std::uint64_t word) {
    word += 0x9e3779b97f4a7c15;
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    return word ^ (word >> 31);
  }
};

/// Lends a selector to the kernel, which would otherwise work on a copy, and adds up the counted work.
template <class Selector>
struct Metered {
  Selector* selector;
  std::uint64_t* work;

  bnb::Handle select(const auto& open) const { return selector->select(open); }
  void observe(const auto& outcome) const {
    *work += outcome.work;
    if constexpr (requires { selector->observe(outcome); }) selector->observe(outcome);
  }
};
