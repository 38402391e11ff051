#pragma once

#include <bnb/kernel/observer.hpp>
#include <bnb/kernel/problem.hpp>

#include <cstdint>
#include <functional>
#include <new>
#include <vector>

namespace bnb::detail {

/// One worker's line to the observers. While workers run side by side it holds their calls back for a replay.
template <class P>
class Audience {
  using Value = typename P::Value;

 public:
  /// Takes a nested solve's events to the worker that runs it.
  using Outlet = std::function<void(const Event<Value>&)>;

  Audience(const std::vector<Observer<P>*>& observers, Outlet outer) : outer_(std::move(outer)) {
    for (Observer<P>* observer : observers) {
      const Interests wanted = observer->interests();
      if (wanted.events) of_events_.push_back(observer);
      if (wanted.expansions) of_expansions_.push_back(observer);
      if (wanted.inspection) inspectors_.push_back(observer);
    }
    wants_events_ = outer_ || !of_events_.empty();
    wants_nodes_ = wants_events_ || !inspectors_.empty();
  }

  bool wants_events() const { return wants_events_; }
  bool wants_nodes() const { return wants_nodes_; }
  bool wants_expansions() const { return !of_expansions_.empty(); }
  const std::vector<const Observer<P>*>& inspectors() const { return inspectors_; }

  [[gnu::noinline]] void send(const Event<Value>& event, const typename P::Node* node = nullptr) {
    if (lost_) throw std::bad_alloc();
    try {
      if (holding_) return held_events_.push_back(event);
      if (outer_) outer_(event);
      for (Observer<P>* observer : of_events_) observer->event(event, node);
    } catch (const std::bad_alloc&) {
      note_loss();
      throw;
    }
  }

  /// A failed allocation has cost an event, so the observers could make no sense of later ones. From now on `send`
  /// fails too, which ends the search even if the plugin has caught the first failure.
  void note_loss() { lost_ = true; }
  bool has_lost() const { return lost_; }
  /// No more events are wanted.
  void mute() { wants_events_ = false; }

  [[gnu::noinline]] void send(const Outcome<Value>& outcome) {
    if (holding_) return held_outcomes_.push_back(outcome);
    for (Observer<P>* observer : of_expansions_) observer->expanded(outcome);
  }

  /// An event that refers to another worker's node, and that must follow those of earlier turns, whoever holds them.
  struct Late {
    std::uint64_t turn;
    Event<Value> event;
  };
  void send_late(const Late& late, const typename P::Node* node = nullptr) {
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
  bool wants_events_ = false;
  bool wants_nodes_ = false;
  bool holding_ = false;
  bool lost_ = false;
  Outlet outer_;
  std::vector<Observer<P>*> of_events_;
  std::vector<Observer<P>*> of_expansions_;
  std::vector<const Observer<P>*> inspectors_;
  std::vector<Event<Value>> held_events_;
  std::vector<Late> held_late_;
  std::vector<Outcome<Value>> held_outcomes_;
};

}  // namespace bnb::detail
