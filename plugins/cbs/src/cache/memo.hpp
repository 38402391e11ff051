#pragma once

#include <atomic>
#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include "cache/shared_cache.hpp"

namespace bnb::cbs::detail {

/// A table from keys to values whose addresses last until `clear`. A value may be another worker's, or be read by one,
/// so whatever changes in it must be safe across threads.
template <class T>
class Memo {
 public:
  explicit Memo(SharedCache& shared_cache) : shared_cache_(shared_cache), salt_(shared_cache.new_salt()) {}

  const T* find(Fingerprint key) {
    if (const T* known = slots_[place(key)].value) return known;
    const auto* posted = static_cast<const T*>(shared_cache_.find(key + salt_));
    if (posted) enter(key, posted);
    return posted;
  }

  /// The key must be new.
  const T& add(Fingerprint key, T value) { return refer(key, values_.emplace_back(std::move(value))); }
  /// The same for a value that outlives the table, which many keys may have in common.
  const T& refer(Fingerprint key, const T& value) {
    enter(key, &value);
    shared_cache_.post(key + salt_, &value);
    return value;
  }

  void clear() {
    slots_ = std::vector<Slot>(fewest_slots);
    used_ = 0;
    shared_cache_.retire(values_);
  }

  std::size_t bytes() const { return slots_.size() * sizeof(Slot) + values_.size() * sizeof(T); }

 private:
  static constexpr std::size_t fewest_slots = 128;
  struct Slot {
    Fingerprint key;
    const T* value = nullptr;
  };

  std::size_t place(Fingerprint key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = key.low & mask;
    while (slots_[at].value && slots_[at].key != key) at = (at + 1) & mask;
    return at;
  }

  void enter(Fingerprint key, const T* value) {
    if (2 * ++used_ > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.value) slots_[place(slot.key)] = slot;
      }
    }
    slots_[place(key)] = {key, value};
  }

  SharedCache& shared_cache_;
  Fingerprint salt_;
  std::vector<Slot> slots_ = std::vector<Slot>(fewest_slots);
  std::size_t used_ = 0;
  std::deque<T> values_;
};

/// A part of a memoised value that is worked out when first needed. If two workers do so at once, the first one's
/// counts.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  /// A value moves only on its way into a Memo, before this part is needed.
  Lazy(Lazy&& /*unset*/) noexcept {}

  /// Null until it is set.
  const T* get() const { return state_.load(std::memory_order_acquire) == State::set ? &value_ : nullptr; }

  const T& set(T value) const {
    if (State expected = State::unset; state_.compare_exchange_strong(expected, State::setting)) {
      value_ = std::move(value);
      state_.store(State::set, std::memory_order_release);
    }
    while (!get()) std::this_thread::yield();
    return value_;
  }

 private:
  enum class State : std::uint8_t { unset, setting, set };
  mutable std::atomic<State> state_ = State::unset;
  mutable T value_;
};

}  // namespace bnb::cbs::detail
