#pragma once

#include <bnb/check/detail/fault.hpp>
#include <bnb/check/detail/ledger.hpp>
#include <bnb/check/detail/values.hpp>
#include <bnb/kernel/event.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>

namespace bnb::detail::check {

/// The rules for the events of one solve. This is `step` of bnb/proof/Checker.v, test for test and in the same order:
/// change both together. An event that throws a `Fault` has changed nothing.
template <class Value>
class Rules {
 public:
  void start(const Scale<Value>& scale) {
    scale_ = scale;
    nodes_.reset(scale.sense);
    open_ = 0;
    incumbent_ = floor_ = reported_ = deferred_ = waived_ = std::nullopt;
    clear_table();
  }

  /// Takes any well-formed event but `start`.
  void step(const Event<Value>& event) {
    switch (event.kind) {
      case EventKind::child:
        return child(event.node, event.parent, *event.value);
      case EventKind::select:
        return select(event.node);
      case EventKind::raise:
        return raise(event.node, *event.value);
      case EventKind::refile:
        return refile(event.node);
      case EventKind::close:
        return nodes_.remove(in_flight(event.node));
      case EventKind::discard:
        return nodes_.remove(unexpanded(event.node));
      case EventKind::prune:
        return prune(event.node);
      case EventKind::defer:
        return defer(event.node);
      case EventKind::restart:
        return restart(*event.value);
      case EventKind::incumbent:
        return improve(*event.value);
      case EventKind::global_bound:
        return lift_floor(*event.value);
      case EventKind::dual_bound:
        return report(*event.value);
      case EventKind::census:
        return census(event.count);
      case EventKind::finish:
        return finish(event.status, event.value, event.bound);
      case EventKind::waive:
        return waive(*event.value);
      case EventKind::remember:
        return remember(event.node, event.count);
      case EventKind::forget:
        return void(table_.erase(event.node));
      case EventKind::dominate:
        return dominate(event.node, event.count, event.dominator);
      case EventKind::give_up:
        return give_up(event.node);
      case EventKind::start:
        return;
    }
  }

  const Ledger<Value>& nodes() const { return nodes_; }

 private:
  using Nodes = Ledger<Value>;
  using Slot = typename Nodes::Slot;
  using State = typename Nodes::State;

  /// A child can be used only once its parent is closed. Otherwise each could count on the other to cover a solution.
  Slot open(NodeId id) const {
    const Slot slot = nodes_.find(id);
    if (slot == Nodes::none || nodes_[slot].state != State::open) fail(Rule::open, id, "node ", id, " is not open");
    if (nodes_[nodes_[slot].parent].state != State::gone) {
      fail(Rule::open, id, "node ", id, " is used before its parent is closed");
    }
    return slot;
  }

  Slot in_flight(NodeId id) const {
    const Slot slot = nodes_.find(id);
    if (slot == Nodes::none || nodes_[slot].state != State::in_flight) {
      fail(Rule::in_flight, id, "node ", id, " is not in flight");
    }
    return slot;
  }

  Slot unexpanded(NodeId id) const {
    const Slot slot = in_flight(id);
    if (slot == Nodes::whole || nodes_[slot].children > 0) {
      fail(Rule::unexpanded, id, "node ", id, " has children or is the whole problem, so it can only be closed");
    }
    return slot;
  }

  void child(NodeId id, NodeId parent_id, const Value& bound) {
    const Slot parent = in_flight(parent_id);
    if (id == whole_problem || nodes_.find(id) != Nodes::none) fail(Rule::fresh_id, id, "the id ", id, " is in use");
    if (const auto& above = nodes_[parent].bound; above && scale_.better(bound, *above)) {
      fail(Rule::child_bound, parent_id, "child ", id, " has the bound ", bound, ", weaker than its parent's ", above);
    }
    nodes_.add(id, parent, bound);
    ++open_;
  }

  void select(NodeId id) {
    nodes_.set_state(open(id), State::in_flight);
    --open_;
  }

  void raise(NodeId id, const Value& bound) {
    const Slot slot = unexpanded(id);
    if (scale_.better(bound, *nodes_[slot].bound)) {
      fail(Rule::raise_bound, id, "the bound of node ", id, " weakens from ", nodes_[slot].bound, " to ", bound);
    }
    nodes_.set_bound(slot, bound);
  }

  void refile(NodeId id) {
    nodes_.set_state(unexpanded(id), State::open);
    ++open_;
  }

  void prune(NodeId id) {
    const Slot slot = open(id);
    if (scale_.beats(*nodes_[slot].bound, incumbent_) && (!waived_ || scale_.better(*nodes_[slot].bound, *waived_))) {
      fail(Rule::prune, id, "node ", id, " is pruned with the bound ", nodes_[slot].bound, ", but the incumbent is ",
           incumbent_);
    }
    nodes_.remove(slot);
    --open_;
  }

  void defer(NodeId id) {
    const Slot slot = open(id);
    set_aside(slot);
    --open_;
  }

  void give_up(NodeId id) {
    const Slot slot = in_flight(id);
    if (slot == Nodes::whole) fail(Rule::unexpanded, id, "the whole problem has no bound, so it can only be closed");
    set_aside(slot);
  }

  void set_aside(Slot slot) {
    if (!deferred_ || scale_.better(*nodes_[slot].bound, *deferred_)) deferred_ = nodes_[slot].bound;
    nodes_.remove(slot);
  }

  void waive(const Value& value) {
    if (!waived_ || scale_.better(value, *waived_)) waived_ = value;
  }

  void remember(NodeId id, std::uint64_t depth) {
    open(id);
    table_[id] = depth;
  }

  /// A node that is dropped can stand for no other, and none stands for a deeper one: either could close a circle.
  void dominate(NodeId id, std::uint64_t depth, NodeId dominator) {
    const Slot slot = open(id);
    const auto found = table_.find(dominator);
    if (dominator == id || found == table_.end() || found->second < depth) {
      fail(Rule::dominator, id, "node ", id, " is dropped for node ", dominator, ", which is ",
           dominator == id         ? "itself"
           : found == table_.end() ? "not in this pass's table"
                                   : "less deep");
    }
    table_.erase(id);
    nodes_.remove(slot);
    --open_;
  }

  void clear_table() {
    if (!table_.empty()) table_ = {};
  }

  void restart(const Value& floor) {
    if (nodes_.best() != Nodes::none) fail(Rule::restart_idle, weakest_id(), "a pass begins, but ", weakest());
    if (!proven(floor))
      fail(Rule::restart_floor, whole_problem, "a pass begins with the floor ", floor, ", but ", weakest());
    lift_floor(floor);
    deferred_.reset();
    clear_table();
    nodes_.set_state(Nodes::whole, State::in_flight);
  }

  void improve(const Value& value) {
    if (incumbent_ && !scale_.better(value, *incumbent_)) {
      fail(Rule::incumbent_improves, whole_problem, "the incumbent goes from ", incumbent_, " to ", value);
    }
    if (floor_ && scale_.beats(value, incumbent_) && scale_.clearly_better(value, *floor_)) {
      fail(Rule::incumbent_bound, whole_problem, "a solution is worth ", value, ", better than the earlier bound ",
           floor_, ": a bound was too tight, or a branching lost this solution", rounding_note(value, floor_));
    }
    incumbent_ = value;
  }

  void lift_floor(const Value& value) {
    if (!floor_ || scale_.better(*floor_, value)) floor_ = value;
  }

  void report(const Value& bound) {
    if (incumbent_ && scale_.better(*incumbent_, bound)) {
      fail(Rule::dual_valid, whole_problem, "the dual bound ", bound, " passes the incumbent ", incumbent_);
    }
    if (!proven(bound) && !settled())
      fail(Rule::dual_valid, weakest_id(), "the dual bound is given as ", bound, ", but ", weakest());
    // Within the tolerance an incumbent can pass the dual bound, which then follows it.
    if (reported_ && scale_.better(bound, *reported_) && (!incumbent_ || scale_.better(bound, *incumbent_))) {
      fail(Rule::dual_monotone, whole_problem, "the dual bound weakens from ", reported_, " to ", bound);
    }
    lift_floor(bound);
    reported_ = bound;
  }

  void census(std::uint64_t count) const {
    if (count != open_)
      fail(Rule::census, whole_problem, "the kernel holds ", count, " open nodes, but the events leave ", open_);
  }

  void finish(Status status, const std::optional<Value>& objective, const std::optional<Value>& bound) {
    if (!same(objective, incumbent_)) {
      fail(Rule::objective, whole_problem, "the objective is given as ", objective, ", but the incumbent is ",
           incumbent_);
    }
    const bool solved = status == Status::optimal || status == Status::feasible;
    const bool decided = status == Status::optimal || status == Status::infeasible;
    const bool fits = solved == incumbent_.has_value() && (!decided || same(bound, objective)) &&
                      (status != Status::cutoff || (bound && waived_ && !scale_.clearly_better(*bound, *waived_)));
    if (status == Status::unbounded ? bound.has_value() : !fits) {
      fail(Rule::verdict, whole_problem, "the verdict is ", to_string(status), ", with the objective ", objective,
           " and the bound ", bound);
    }
    if (decided && !settled())
      fail(Rule::verdict, weakest_id(), "the verdict is ", to_string(status), ", but ", weakest());
    if (bound) report(*bound);
  }

  bool same(const std::optional<Value>& a, const std::optional<Value>& b) const {
    return a && b ? scale_.same(*a, *b) : !a && !b;
  }

  /// Whether `holds` is true of every live, deferred and waived bound. It must stay true as a bound tightens.
  bool all_bounds(const auto& holds) const {
    const Slot best = nodes_.best();
    return best != Nodes::whole && (best == Nodes::none || holds(*nodes_[best].bound)) &&
           (!deferred_ || holds(*deferred_)) && (!waived_ || holds(*waived_));
  }

  /// Whether no solution that beats the incumbent is better than `value`.
  bool proven(const Value& value) const {
    const auto reaches = [&](const Value& bound) { return !scale_.better(bound, value); };
    return (floor_ && reaches(*floor_)) || all_bounds(reaches);
  }

  /// Whether no solution beats the incumbent.
  bool settled() const {
    const auto hopeless = [&](const Value& bound) { return !scale_.beats(bound, incumbent_); };
    return (floor_ && hopeless(*floor_)) || all_bounds(hopeless);
  }

  NodeId weakest_id() const { return nodes_.best() == Nodes::none ? whole_problem : nodes_[nodes_.best()].id; }

  /// Says what stands in the way of a claim.
  std::string weakest() const {
    const Slot best = nodes_.best();
    if (best == Nodes::whole) return "the whole problem is in flight";
    std::string text;
    if (best != Nodes::none) {
      const auto& node = nodes_[best];
      text = say("node ", node.id, node.state == State::open ? " is open" : " is in flight", " with the bound ",
                 node.bound);
    }
    if (deferred_)
      text += say(text.empty() ? "" : ", and ", "a node is deferred or given up with the bound ", deferred_);
    if (waived_) text += say(text.empty() ? "" : ", and ", "a gap or a cutoff has waived solutions up to ", waived_);
    return text;
  }

  Scale<Value> scale_;
  Nodes nodes_;
  std::uint64_t open_ = 0;
  std::optional<Value> incumbent_;
  std::optional<Value> floor_;     // The tightest of all floors, global bounds and dual bounds so far.
  std::optional<Value> reported_;  // The last dual bound.
  std::optional<Value> deferred_;  // The best bound that this pass has deferred or given up.
  std::optional<Value> waived_;
  std::unordered_map<NodeId, std::uint64_t> table_;  // The nodes in the table of states, with their depths.
};

}  // namespace bnb::detail::check
