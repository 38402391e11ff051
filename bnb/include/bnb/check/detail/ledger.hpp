#pragma once

#include <bnb/check/detail/values.hpp>
#include <bnb/kernel/event.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace bnb::detail::check {

/// The checker's record of the nodes of one solve: those that are open or in flight ("live"), and their ancestors,
/// for reports. It judges nothing. All storage is flat and reused, so that an event allocates only when a peak grows.
template <class Value>
class Ledger {
 public:
  using Slot = std::uint32_t;
  static constexpr Slot none = UINT32_MAX;
  static constexpr Slot whole = 0;  ///< The whole problem, which is in neither the table nor the heap.

  enum class State : std::uint8_t { open, in_flight, gone };

  struct Record {
    NodeId id = whole_problem;
    std::optional<Value> bound = {};
    Slot parent = none;          ///< In a free slot, the next free one.
    std::uint32_t children = 0;  ///< Those that are still recorded.
    std::uint32_t place = 0;     ///< In the heap.
    State state = State::in_flight;
  };

  /// Leaves only the whole problem, in flight.
  void reset(Sense sense) {
    while (!heap_.empty()) remove(heap_.back());
    records_.assign(1, Record{});
    free_ = none;
    order_.sense = sense;
  }

  const Record& operator[](Slot slot) const { return records_[slot]; }
  void set_state(Slot slot, State state) { records_[slot].state = state; }

  /// The slot of a live node, or `none`.
  Slot find(NodeId id) const {
    if (id == whole_problem) return records_[whole].state == State::gone ? none : whole;
    return table_[probe(id)];
  }

  /// The live node with the best bound, or `none`. The whole problem, having no bound, comes first.
  Slot best() const {
    if (records_[whole].state != State::gone) return whole;
    return heap_.empty() ? none : heap_.front();
  }

  /// Records an open node, whose id is not live.
  void add(NodeId id, Slot parent, const Value& bound) {
    if (2 * heap_.size() >= table_.size()) grow();
    Slot slot = free_;
    if (slot == none) {
      slot = static_cast<Slot>(records_.size());
      records_.emplace_back();
    } else {
      free_ = records_[slot].parent;
    }
    records_[slot] = {id, bound, parent, 0, 0, State::open};
    ++records_[parent].children;
    table_[probe(id)] = slot;
    heap_.push_back(slot);
    settle(slot, heap_.size() - 1);
  }

  void set_bound(Slot slot, const Value& bound) {
    records_[slot].bound = bound;
    settle(slot, records_[slot].place);
  }

  /// Ends a live node, and frees it and its ancestors as far as nothing live descends from them.
  void remove(Slot slot) {
    records_[slot].state = State::gone;
    if (slot == whole) return;
    unlist(records_[slot].id);
    const Slot last = heap_.back();
    heap_.pop_back();
    if (last != slot) settle(last, records_[slot].place);
    while (slot != whole && records_[slot].state == State::gone && records_[slot].children == 0) {
      const Slot parent = std::exchange(records_[slot].parent, free_);
      free_ = std::exchange(slot, parent);
      --records_[slot].children;
    }
  }

  /// The most nodes that were recorded at once since `reset`.
  std::size_t peak() const { return records_.size() - 1; }

  std::size_t bytes() const {
    return records_.capacity() * sizeof(Record) + (heap_.capacity() + table_.capacity()) * sizeof(Slot);
  }

 private:
  std::size_t home(NodeId id) const { return (id * 0x9E3779B97F4A7C15U) >> shift_; }
  std::size_t next(std::size_t cell) const { return (cell + 1) & (table_.size() - 1); }

  /// The cell that holds `id`, or the empty one where it belongs.
  std::size_t probe(NodeId id) const {
    std::size_t cell = home(id);
    while (table_[cell] != none && records_[table_[cell]].id != id) cell = next(cell);
    return cell;
  }

  /// Closes the hole by moving later entries back, so that the table never fills with tombstones.
  void unlist(NodeId id) {
    const std::size_t mask = table_.size() - 1;
    std::size_t hole = probe(id);
    for (std::size_t cell = next(hole); table_[cell] != none; cell = next(cell)) {
      if (((cell - home(records_[table_[cell]].id)) & mask) < ((cell - hole) & mask)) continue;
      table_[hole] = table_[cell];
      hole = cell;
    }
    table_[hole] = none;
  }

  void grow() {
    table_.assign(2 * table_.size(), none);
    --shift_;
    for (const Slot slot : heap_) table_[probe(records_[slot].id)] = slot;
  }

  bool before(Slot a, Slot b) const { return order_.better(*records_[a].bound, *records_[b].bound); }

  /// Puts `slot` into the heap, starting from the vacant `place`.
  void settle(Slot slot, std::size_t place) {
    const auto fill_from = [&](std::size_t source) {
      heap_[place] = heap_[source];
      records_[heap_[place]].place = static_cast<std::uint32_t>(place);
      place = source;
    };
    while (place > 0 && before(slot, heap_[(place - 1) / 2])) fill_from((place - 1) / 2);
    for (std::size_t child = 2 * place + 1; child < heap_.size(); child = 2 * place + 1) {
      if (child + 1 < heap_.size() && before(heap_[child + 1], heap_[child])) ++child;
      if (!before(heap_[child], slot)) break;
      fill_from(child);
    }
    heap_[place] = slot;
    records_[slot].place = static_cast<std::uint32_t>(place);
  }

  std::vector<Record> records_ = std::vector<Record>(1);
  Slot free_ = none;
  std::vector<Slot> heap_;                                 // The live nodes by bound.
  std::vector<Slot> table_ = std::vector<Slot>(16, none);  // The live nodes by id, with linear probing.
  int shift_ = 60;                                         // 64 - log2(table_.size())
  Scale<Value> order_;
};

}  // namespace bnb::detail::check
