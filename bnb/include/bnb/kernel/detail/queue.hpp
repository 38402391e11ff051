#pragma once

#include <bnb/kernel/detail/node_pool.hpp>

#include <algorithm>
#include <compare>
#include <type_traits>
#include <vector>

namespace bnb::detail {

/// The open nodes in one order. A closed node's item stays until it surfaces or the queue is compacted.
/// Items that arrive in last-in-first-out order stay on a sorted stack, so depth-first search never pays for the heap.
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
      return order != 0 ? order > 0 : a.stamp > b.stamp;
    } else {
      return b.key < a.key || (!(a.key < b.key) && a.stamp > b.stamp);
    }
  }

  Item item(const Pool& pool, Handle handle) const {
    return {order_(pool[handle].view()), Pool::stamp_of(handle), Pool::slot_of(handle)};
  }

  void push(const Pool& pool, Handle handle) {
    if (stack_.size() + heap_.size() > 2 * pool.size() + 32) compact(pool);
    Item added = item(pool, handle);
    drop_closed_from_stack(pool);
    if (stack_.empty() || after(stack_.back(), added)) {
      stack_.push_back(std::move(added));
    } else {
      heap_.push_back(std::move(added));
      std::push_heap(heap_.begin(), heap_.end(), After{});
    }
  }

  /// Null when no item is left.
  const Item* first(const Pool& pool) {
    drop_closed_from_stack(pool);
    while (!heap_.empty() && closed(pool, heap_.front())) {
      std::pop_heap(heap_.begin(), heap_.end(), After{});
      heap_.pop_back();
    }
    if (heap_.empty()) return stack_.empty() ? nullptr : &stack_.back();
    return stack_.empty() || after(stack_.back(), heap_.front()) ? &heap_.front() : &stack_.back();
  }

  void compact(const Pool& pool) {
    const auto is_closed = [&](const Item& item) { return closed(pool, item); };
    std::erase_if(stack_, is_closed);
    if (std::erase_if(heap_, is_closed) > 0) std::make_heap(heap_.begin(), heap_.end(), After{});
  }

  std::size_t bytes() const { return (stack_.size() + heap_.size()) * sizeof(Item); }

 private:
  struct After {
    bool operator()(const Item& a, const Item& b) const { return after(a, b); }
  };

  static bool closed(const Pool& pool, const Item& item) { return pool.at(item.slot).stamp != item.stamp; }

  void drop_closed_from_stack(const Pool& pool) {
    while (!stack_.empty() && closed(pool, stack_.back())) stack_.pop_back();
  }

  [[no_unique_address]] Order order_;
  std::vector<Item> stack_;
  std::vector<Item> heap_;
};

}  // namespace bnb::detail
