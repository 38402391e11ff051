#pragma once

#include "routes.hpp"
#include "triggers.hpp"

#include <array>
#include <boost/container/small_vector.hpp>
#include <optional>

namespace bnb::cbs::detail {

using Constraints = boost::container::small_vector<Constraint, 2>;

inline std::span<const Constraint> view(const Constraints& constraints) {
  return {constraints.data(), constraints.size()};
}

/// A way to branch on two agents. Every conflict-free plan that keeps their constraints keeps those of a branch too.
struct Split {
  using Kind = Trigger;
  /// The constraints for each of the two agents.
  using Branch = std::array<Constraints, 2>;

  Kind kind = Kind::plain;
  std::array<Agent, 2> agents = {};
  std::array<Branch, 2> branches = {};

  /// The usual shape: one branch constrains the first agent, and the other the second.
  static Split either(Kind kind, Agent a, Constraints for_a, Agent b, Constraints for_b) {
    return {kind, {a, b}, {Branch{std::move(for_a), {}}, Branch{Constraints{}, std::move(for_b)}}};
  }

  /// Whether neither branch allows both paths, given in the order of `agents`.
  bool excludes(PathView a, PathView b) const;
  Key key() const;
};

/// One agent in a conflict, on one of its cheapest paths.
struct Party {
  const Route& route;
  PathView path;
};

/// A conflict with its agents `a` and `b`.
struct Encounter {
  Routes& routes;
  const Conflict& conflict;
  Party a;
  Party b;
};

/// A kind of conflict reasoning: gives a split that excludes the two paths, if it applies.
using Reasoning = std::optional<Split> (*)(const Encounter&);

std::optional<Split> target_split(const Encounter& encounter);
std::optional<Split> corridor_split(const Encounter& encounter);
std::optional<Split> rectangle_split(const Encounter& encounter);
std::optional<Split> crossing_split(const Encounter& encounter);
std::optional<Split> disjoint_split(const Encounter& encounter);
/// The split of plain CBS, which always applies.
Split plain_split(const Conflict& conflict);
/// Target reasoning without a conflict at hand: `parked` finishes after `time`, or `passing` keeps off its goal.
Split split_on_finish(Agent parked, Vertex goal, Time time, Agent passing);

/// How many of the two agents cannot avoid the conflict at their present cost: 2 is cardinal, 1 semi-cardinal.
int cardinality(const Conflict& conflict, const Mdd& a, const Mdd& b);

}  // namespace bnb::cbs::detail
