#pragma once

#include <bnb/kernel/open_set/node_pool.hpp>
#include <bnb/kernel/open_set/paged.hpp>

#include <algorithm>
#include <compare>
#include <type_traits>
#include <utility>
#include <vector>

namespace bnb::detail {

/// The open nodes in one order. A closed node's item stays until it surfaces or the queue is compacted.
/// Items that arrive in last-in-first-out order stay on a sorted stack, so dives and ties seldom pay for the heap.
template <class P, class Order>
class Queue {
  using Pool = NodePool<P>;

 public:
  struct Item {
    std::remove_cvref_t<std::invoke_result_t<const Order&, const NodeView<P>&>> key;
    std::uint64_t stamp;
    std::uint32_t slot;
    Handle handle() const { return Pool::handle(stamp, slot); }
  };

  explicit Queue(Order order = {}) : order_(std::move(order)) {}

  static bool after(const Item& a, const Item& b) {
    if constexpr (requires { a.key <=> b.key; }) {
      const auto order = a.key <=> b.key;
      return std::is_neq(order) ? std::is_gt(order) : a.stamp > b.stamp;
    } else {
      return b.key < a.key || (!(a.key < b.key) && a.stamp > b.stamp);
    }
  }

  Item item(const Pool& pool, Handle handle) const {
    return {order_(pool.view(handle)), Pool::stamp_of(handle), Pool::slot_of(handle)};
  }

  [[gnu::noinline]] void push(const Pool& pool, Handle handle) {
    if (stack_.size() + heap_.size() > 2 * pool.size() + 32) [[unlikely]]
      compact(pool);
    Item added = item(pool, handle);
    drop_closed_from_stack(pool);
    if (stack_.empty() || (after(stack_.back(), added) && stack_.size() < tallest_stack)) {
      stack_.push_back(std::move(added));
    } else {
      push_heap(std::move(added));
    }
  }

  /// Whether `other` comes before every item, closed or not, which takes no look into the pool.
  bool all_after(const Item& other) {
    return (stack_.empty() || after(stack_.back(), other)) && (heap_.empty() || after(heap_[0], other));
  }

  /// Null when no item is left.
  const Item* first(const Pool& pool) {
    drop_closed_from_stack(pool);
    while (!heap_.empty() && closed(pool, heap_[0])) pop_heap();
    if (heap_.empty()) return stack_.empty() ? nullptr : &stack_.back();
    return stack_.empty() || after(stack_.back(), heap_[0]) ? &heap_[0] : &stack_.back();
  }

  [[gnu::noinline]] void compact(const Pool& pool) {
    const auto is_closed = [&](const Item& item) { return closed(pool, item); };
    std::erase_if(stack_, is_closed);
    if (!heap_.erase_if(is_closed)) return;
    for (std::size_t place = 1; place < heap_.size(); ++place) sift_up(place);
  }

  std::size_t bytes() const { return (stack_.size() + heap_.size()) * sizeof(Item); }

 private:
  // The heap has four branches, and the parent of place i is i / 4, so that siblings lie in one page.
  static constexpr std::size_t arity = 4;
  static_assert(Paged<Item>::page_size % arity == 0);

  /// The stack grows by copying, which must not double much memory.
  static constexpr std::size_t tallest_stack = 1 << 16;

  void push_heap(Item&& added) {
    heap_.push_back(std::move(added));
    sift_up(heap_.size() - 1);
  }

  [[gnu::noinline]] void sift_up(std::size_t place) { settle(place, Item(std::move(heap_[place]))); }

  /// Puts `item` in the hole at `place`, or above it.
  void settle(std::size_t place, Item&& item) {
    Item* hole = &heap_[place];
    while (place > 0) {
      Item& parent = heap_[place /= arity];
      if (!after(parent, item)) break;
      *std::exchange(hole, &parent) = std::move(parent);
    }
    *hole = std::move(item);
  }

  /// The hole sinks to the bottom before the last item fills it, as that item seldom belongs higher.
  [[gnu::noinline]] void pop_heap() {
    Item last = std::move(heap_.back());
    heap_.pop_back();
    const std::size_t size = heap_.size();
    if (size == 0) return;
    std::size_t place = 0;
    Item* hole = &heap_[0];
    for (std::size_t first = 1; first < size; first = place * arity) {
      Item* const siblings = &heap_[first];
      const std::size_t count = std::min(size - first, arity - first % arity);
      std::size_t best = 0;
      for (std::size_t other = 1; other < count; ++other) best = after(siblings[best], siblings[other]) ? other : best;
      *std::exchange(hole, &siblings[best]) = std::move(siblings[best]);
      place = first + best;
    }
    settle(place, std::move(last));
  }

  static bool closed(const Pool& pool, const Item& item) { return pool.at(item.slot).stamp != item.stamp; }

  void drop_closed_from_stack(const Pool& pool) {
    while (!stack_.empty() && closed(pool, stack_.back())) stack_.pop_back();
  }

  [[no_unique_address]] Order order_;
  std::vector<Item> stack_;
  Paged<Item> heap_;
};

}  // namespace bnb::detail
