#pragma once

#include <bnb/checkpoint/detail/records.hpp>
#include <bnb/ranks/detail/messenger.hpp>

namespace bnb {

template <class Value>
void serialize(auto& archive, Event<Value>& event) {
  archive(event.kind, event.node, event.parent, event.value, event.bound, event.count, event.sense, event.status,
          event.dominator, event.relative);
}

namespace detail {

/// Takes a rank's events to the checker and the other observers on rank 0. They go before any other message, and all
/// messages pass rank 0, so there a node is made before another rank selects it, and an incumbent before it prunes.
template <class P>
class EventRelay final : public AnyObserver<typename P::Value> {
  using Value = typename P::Value;

 public:
  explicit EventRelay(Messenger& messenger) : messenger_(messenger) {}

  Interests interests() const override { return {.events = true}; }

  /// Only rank 0 speaks of the search as a whole.
  void event(const Event<Value>& event, const void* /*node*/) override {
    using enum EventKind;
    depth_ += event.kind == start;
    const bool whole = event.kind == start || event.kind == finish || event.kind == dual_bound;
    if (depth_ > 1 || !whole) events_.push_back(event);
    depth_ -= event.kind == finish;
  }

  bool full() const { return events_.size() >= batch; }
  /// Whether rank 0 is so far behind that this rank should wait.
  bool ahead() const { return unread_ > most_unread; }
  void note_read() { --unread_; }
  /// After an exception the events may end within a step.
  void discard() { events_.clear(); }

  /// A new incumbent goes with its event, so that rank 0 announces no worse one of its own.
  void flush(const PrimalBound<Value>& lead) {
    if (events_.empty()) return;
    std::optional<Found<P>> found;
    if (lead.objective != relayed_) found = Found<P>{*(relayed_ = lead.objective), lead.solution};
    messenger_.send(0, MessageKind::events, std::exchange(events_, {}), found);
    ++unread_;
  }

  /// On rank 0: passes the events on, and gives the incumbent that came with them.
  static std::optional<Found<P>> deliver(Loader& archive, SearchAccess<P>& search) {
    const PrimalBound<Value>& lead = search.primal();
    std::optional<Value> announced = lead.objective;
    int nesting = 0;
    for (const Event<Value>& event : archive.get<std::vector<Event<Value>>>()) {
      nesting += (event.kind == EventKind::start) - (event.kind == EventKind::finish);
      if (nesting == 0 && event.kind == EventKind::incumbent && !lead.keep_better(announced, *event.value)) continue;
      if (nesting == 0 && event.kind == EventKind::waive) search.dual().adopt({.waived = event.value});
      search.send(event);
    }
    return archive.get<std::optional<Found<P>>>();
  }

 private:
  /// Together about a megabyte for each rank.
  static constexpr std::size_t batch = 4096;
  static constexpr int most_unread = 4;

  Messenger& messenger_;
  std::vector<Event<Value>> events_;
  std::optional<Value> relayed_;
  int depth_ = 0;
  int unread_ = 0;
};

}  // namespace detail
}  // namespace bnb
