#pragma once

#include <bnb/kernel/problem/any_problem.hpp>

#include <cstdint>
#include <new>
#include <vector>

namespace bnb::detail {

/// One worker's line to the observers. While workers run side by side it holds their calls back for a replay.
template <class Value>
class ObserverList {
 public:
  explicit ObserverList(const std::vector<AnyObserver<Value>*>& observers) {
    for (AnyObserver<Value>* observer : observers) {
      const Interests wanted = observer->interests();
      if (wanted.events) of_events_.push_back(observer);
      if (wanted.expansions) of_expansions_.push_back(observer);
      if (wanted.inspection) inspectors_.push_back(observer);
    }
    wants_events_ = !of_events_.empty();
    wants_nodes_ = wants_events_ || !inspectors_.empty();
  }

  /// Passes the events of a nested search on to the worker that runs it.
  void forward_to(ObserverList& outer) {
    outer_ = &outer;
    wants_events_ = wants_nodes_ = true;
  }

  bool wants_events() const { return wants_events_; }
  bool wants_nodes() const { return wants_nodes_; }
  bool wants_expansions() const { return !of_expansions_.empty(); }
  const std::vector<const AnyObserver<Value>*>& inspectors() const { return inspectors_; }

  void send(const Event<Value>& event, const void* node = nullptr);

  /// A failed allocation has cost an event, so the observers could make no sense of later ones. From now on `send`
  /// fails too, which ends the search even if the plugin has caught the first failure.
  void note_loss() { lost_ = true; }
  bool has_lost() const { return lost_; }
  /// No more events are wanted.
  void mute() { wants_events_ = false; }

  void send(const Outcome<Value>& outcome) {
    if (holding_) [[unlikely]]
      return hold(outcome);
    for (AnyObserver<Value>* observer : of_expansions_) observer->expanded(outcome);
  }

  /// An event that refers to another worker's node, and that must follow those of earlier turns, whoever holds them.
  struct Late {
    std::uint64_t turn;
    Event<Value> event;
  };
  void send_late(const Late& late, const void* node = nullptr) {
    holding_ ? held_late_.push_back(late) : send(late.event, node);
  }
  /// These are left out of `replay`.
  std::vector<Late>& held_late() { return held_late_; }

  void hold() { holding_ = true; }
  bool holding() const { return holding_; }

  /// Sends what was held back. `announced` is the best incumbent of any worker so far: a solution that does not beat
  /// it was news to its own worker only. Returns false if the events end inside a nested solve.
  bool replay(Sense sense, std::optional<Value>& announced) {
    holding_ = false;
    int nesting = 0;
    for (const Event<Value>& event : held_events_) {
      nesting += (event.kind == EventKind::start) - (event.kind == EventKind::finish);
      if (nesting == 0 && event.kind == EventKind::incumbent) {
        if (announced && !better(sense, *event.value, *announced)) continue;
        announced = event.value;
      }
      send(event);
    }
    for (const Outcome<Value>& outcome : held_outcomes_) send(outcome);
    held_events_.clear();
    held_outcomes_.clear();
    return nesting == 0;
  }

 private:
  void hold(const Outcome<Value>& outcome);

  bool wants_events_ = false;
  bool wants_nodes_ = false;
  bool holding_ = false;
  bool lost_ = false;
  ObserverList* outer_ = nullptr;
  std::vector<AnyObserver<Value>*> of_events_;
  std::vector<AnyObserver<Value>*> of_expansions_;
  std::vector<const AnyObserver<Value>*> inspectors_;
  std::vector<Event<Value>> held_events_;
  std::vector<Late> held_late_;
  std::vector<Outcome<Value>> held_outcomes_;
};

// These are not inline, for the same reason as those of AnyWorker.

template <class Value>
void ObserverList<Value>::send(const Event<Value>& event, const void* node) {
  if (lost_) throw std::bad_alloc();
  try {
    if (holding_) return held_events_.push_back(event);
    if (outer_) outer_->send(event);
    for (AnyObserver<Value>* observer : of_events_) observer->event(event, node);
  } catch (const std::bad_alloc&) {
    note_loss();
    throw;
  }
}

template <class Value>
[[gnu::noinline]] void ObserverList<Value>::hold(const Outcome<Value>& outcome) {
  held_outcomes_.push_back(outcome);
}

}  // namespace bnb::detail
