#pragma once

#include <bnb/kernel/event.hpp>
#include <bnb/kernel/result.hpp>

#include <optional>
#include <span>

namespace bnb {

/// The calls that an observer wants beyond `progress`, `incumbent` and `tick`. The kernel prepares only those.
struct Interests {
  bool expansions = false;
  bool events = false;
  bool inspection = false;
};

/// A node as the plugin handed it over.
template <class P>
struct Inspected {
  NodeId id = whole_problem;
  /// Null for the whole problem.
  const typename P::Node* node = nullptr;
  /// Empty for the whole problem, and for a node that `tighten` has dropped.
  std::optional<typename P::Value> bound = {};
};

/// One call of `root` or `expand` that ran to its end. Children that are about to be pruned are among `children`.
template <class P>
struct Branching {
  Inspected<P> parent;
  std::span<const Inspected<P>> children;
  /// The incumbent's value afterwards, as far as the worker knows it.
  std::optional<typename P::Value> incumbent = {};
  /// Whether the plugin called `out.dominance()`.
  bool dominance = false;
  /// The value that a solution must beat to be wanted: `incumbent`, but for the tolerance, a gap or a list.
  std::optional<typename P::Value> cutoff = {};
  /// Whether the plugin called `out.give_up()`, so that the children need not cover the parent.
  bool given_up = false;
};

/// One call of `tighten` that ran to its end.
template <class P>
struct Tightening {
  /// With the bound that the call returned.
  Inspected<P> node;
  /// As in Branching.
  std::optional<typename P::Value> incumbent = {};
  bool dominance = false;
  std::optional<typename P::Value> cutoff = {};
};

/// The table of states drops a node, as another one stands for it.
template <class P>
struct Domination {
  Inspected<P> dropped;
  /// Its `node` is null unless the problem has Hook::dominates.
  Inspected<P> dominator;
  /// As in Branching.
  std::optional<typename P::Value> cutoff = {};
};

/// Watches a solve, and cannot alter it except by throwing. Override what you need.
/// The non-const members are called by one thread at a time. With several workers they come in batches.
template <class P>
class Observer {
 public:
  using Value = typename P::Value;

  virtual ~Observer() = default;
  /// Asked once, as the solve begins.
  virtual Interests interests() const { return {}; }

  /// The objective or the dual bound has changed.
  virtual void progress(const Progress<Value>& /*now*/) {}
  /// A better solution, before the `progress` call that it causes.
  virtual void incumbent(const typename P::Solution& /*solution*/, const Progress<Value>& /*now*/) {}
  /// About twenty times a second, between expansions.
  virtual void tick(const Progress<Value>& /*now*/) {}

  /// With Interests::expansions: each expansion of this solve, nested ones left out.
  virtual void expanded(const Outcome<Value>& /*outcome*/) {}
  /// With Interests::events: each step, nested solves included. `node` is the plugin's node that the event is about,
  /// or null: for other kinds, in a nested solve, and in a batch.
  virtual void event(const Event<Value>& /*event*/, const typename P::Node* /*node*/) {}

  /// With Interests::inspection. These run on the workers, side by side. A branching is inspected after its `child`
  /// events and before its `close`; a dearer bound and a solution are inspected before their events.
  virtual void inspect_branching(const Branching<P>& /*branching*/) const {}
  virtual void inspect_tightening(const Tightening<P>& /*tightening*/) const {}
  /// `source` is the node being handled, or the whole problem.
  virtual void inspect_solution(const typename P::Solution& /*solution*/, const Value& /*value*/,
                                const Inspected<P>& /*source*/) const {}
  virtual void inspect_domination(const Domination<P>& /*domination*/) const {}
};

}  // namespace bnb
