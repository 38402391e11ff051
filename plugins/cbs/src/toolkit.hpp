#pragma once

#include "cover.hpp"

namespace bnb::cbs::detail {

/// How often each technique did something, so that tests can tell that it was exercised.
struct Triggers {
  std::array<std::uint64_t, Split::kinds> splits = {};
  std::uint64_t bypasses = 0;
  std::uint64_t dependency_bounds = 0;
  std::uint64_t cluster_bounds = 0;
  std::uint64_t cluster_bypasses = 0;
  std::uint64_t lookaheads = 0;
};

/// One worker's caches, which its main search and its nested searches share.
struct Toolkit {
  Toolkit(const mapf::Instance& solved, const mapf::GoalDistances& distances, const Config& chosen)
      : instance(solved),
        config(chosen),
        routes(solved, distances, work),
        pairs(routes, chosen, work),
        cover(solved.agents(), work) {}

  const mapf::Instance& instance;
  const Config& config;
  /// In units of about 10 ns.
  std::uint64_t work = 0;
  Routes routes;
  Pairs pairs;
  Cover cover;
  Triggers triggers;

  /// Whether any technique looks at pairs of agents.
  bool pairwise() const { return config.wdg || config.mutex || config.target || config.corridor || config.rectangle; }
};

}  // namespace bnb::cbs::detail
