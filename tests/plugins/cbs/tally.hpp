#pragma once

#include <bnb/testing/conformance.hpp>
#include "mapf/planners/instances.hpp"
#include "oracle.hpp"
#include "state.hpp"

#include <doctest/doctest.h>

// Holds solves against optima that brute force has found, and counts what they have exercised.
namespace bnb::cbs::test {

using detail::Trigger;
using detail::Triggers;
using mapf::Instance;
using testing::AnySelector;

inline const AnySelector best_first = AnySelector::all()[0];

struct Known {
  Instance instance;
  std::optional<mapf::Plan> optimal;
};

struct Tally {
  detail::Pacing pacing = {};
  Triggers triggers = {};
  int decided = 0;
  int runs = 0;

  /// The checker follows the optimal plan, so a branch that loses it fails even if the limit comes first.
  void run(const Known& known, const Config& config, const AnySelector& selector, std::uint64_t nodes) {
    const Cbs problem(known.instance, config);
    detail::ProblemState::of(problem).probe.pacing = pacing;
    Options<Cbs> options{.node_limit = nodes, .check = true};
    if (known.optimal) options.witnesses = {*known.optimal};
    const Result<Cbs> result = selector.solve(problem, options);
    if (result.status == Status::optimal) REQUIRE(result.objective == mapf::sum_of_costs(known.optimal.value()));
    if (result.status == Status::infeasible) REQUIRE(!known.optimal);
    if (known.optimal) REQUIRE(result.bound.value() <= mapf::sum_of_costs(*known.optimal));
    triggers += detail::ProblemState::of(problem).triggers;
    decided += result.stop == Stop::exhausted;
    ++runs;
  }
};

inline Tally tally_on(const std::vector<Known>& instances, const Config& config, std::uint64_t nodes,
                      detail::Pacing pacing) {
  Tally tally{.pacing = pacing};
  for (const Known& known : instances) {
    CAPTURE(tally.runs);
    tally.run(known, config, tally.runs % 3 == 0 ? AnySelector::all()[tally.runs / 3 % 7] : best_first, nodes);
  }
  return tally;
}

/// Each instance under techniques and a selector of its own.
inline Tally tally_of_mixes(const std::vector<Known>& instances) {
  Tally tally;
  mapf::test::Random random(1);
  for (const Known& known : instances) {
    CAPTURE(tally.runs);
    Config config;
    for (const Technique& technique : techniques()) config.*technique.enabled = random.chance(0.5);
    config.warm_start = static_cast<FirstPlanner>(random.below(3));
    tally.run(known, config, AnySelector::all()[random.below(7)], 60);
  }
  return tally;
}

inline Config only(std::initializer_list<bool Config::*> switches) {
  Config config = Config::paper();
  config.bypass = false;
  for (const auto enabled : switches) config.*enabled = true;
  return config;
}

/// Every method beside the tree runs from the first node on.
inline constexpr detail::Pacing forced{.forced_share = 0.9, .splits_before_joint_search = 1};

/// The techniques of the tree, each with what it must trigger.
inline std::vector<std::pair<Config, std::vector<Trigger>>> techniques_alone() {
  return {
      {Config::paper(), {Trigger::plain, Trigger::bypass}},
      {only({&Config::target}), {Trigger::target}},
      {only({&Config::corridor}), {Trigger::corridor, Trigger::corridor_target, Trigger::pseudo_corridor}},
      {only({&Config::rectangle}), {Trigger::rectangle}},
      {only({&Config::mutex}), {Trigger::mutex, Trigger::crossing}},
      {only({&Config::disjoint}), {Trigger::disjoint}},
      {only({&Config::wdg}), {Trigger::dependency_bound}},
      {only({&Config::lookahead}), {Trigger::lookahead}},
      {only({&Config::components}), {Trigger::component}},
  };
}

}  // namespace bnb::cbs::test
