#pragma once

#include <bnb/kernel/verdict.hpp>

#include <cstdint>
#include <optional>

namespace bnb {

/// Names a node within one solve. Ids are never reused, but with several workers they do not arrive in order.
using NodeId = std::uint64_t;

/// Stands for the whole problem: the parent of the roots. It has no bound of its own, and is in flight from `start`
/// or `restart` until its `close`, or to the end if making the roots was cut short.
inline constexpr NodeId whole_problem = 0;

/// What can happen in a search. Later releases may add kinds at the end.
enum class EventKind : std::uint8_t {
  start,      ///< A solve begins, with `sense` and the tolerance as `value` (absent: exact). If one is running, this
              ///< one is nested in it, and all events up to the matching `finish` are the nested solve's.
              ///< With a `count`, the nested search that paused under that number goes on.
  child,      ///< `node` is made from the in-flight `parent` with the bound `value`, and is open.
  select,     ///< The open `node` is in flight.
  raise,      ///< The bound of the in-flight `node` is now `value`.
  refile,     ///< The in-flight `node` is open again, unexpanded: its bound rose, or its expansion was cut short.
  close,      ///< The in-flight `node` is expanded: its children and the incumbent cover it.
  discard,    ///< The dearer bound found that the in-flight `node` holds nothing that beats the incumbent.
  prune,      ///< The open `node` is dropped, as its bound cannot beat the incumbent, or is waived.
  defer,      ///< The open `node` is freed until the next pass; only its bound is remembered.
  restart,    ///< Nothing is open or in flight, and a pass begins. `value` is claimed as a floor under the dual bound.
  incumbent,  ///< A solution worth `value` is the incumbent.
  global_bound,  ///< The plugin claims that no solution is better than `value`.
  dual_bound,    ///< The kernel reports `value` as the dual bound.
  census,        ///< The kernel holds `count` open nodes.
  finish,        ///< The solve ends with `status`, the objective as `value`, and `bound`. With a `count`, a
                 ///< nested search only pauses, under that number.
  waive,         ///< For a gap or a cutoff, solutions that do not beat `value` may be lost from now on.
  remember,      ///< The open `node`, of the depth `count`, enters the table of states.
  forget,        ///< `node` leaves the table.
  dominate,      ///< The open `node`, of the depth `count`, is dropped, as `dominator` in the table stands for it.
  give_up,       ///< As `close`, but the plugin gave up: until the next pass, the dual bound covers the node's bound.
};

/// One step of a search. The fields that a kind does not name keep their defaults.
template <class Value>
struct Event {
  EventKind kind = EventKind::start;
  NodeId node = 0;
  NodeId parent = 0;
  std::optional<Value> value = {};
  std::optional<Value> bound = {};
  std::uint64_t count = 0;
  Sense sense = Sense::minimize;
  Status status = Status::unknown;
  NodeId dominator = 0;
  /// In `start`: the relative tolerance.
  double relative = 0;
};

}  // namespace bnb
