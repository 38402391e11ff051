#pragma once

#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

namespace bnb::cbs::detail {

/// A 128-bit fingerprint. Sums of fingerprints identify sets, whatever their order. The chance that two of a billion
/// different sets get the same one is below 10^-20, so caches compare nothing else.
struct Key {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  static Key of(std::uint64_t first, std::uint64_t second) {
    return {mix(mix(first + 0x9E3779B97F4A7C15) + second), mix(mix(second + 0xD1B54A32D192ED03) ^ first)};
  }
  /// For a set as one element of another.
  Key sealed() const { return of(low, high); }

  friend Key operator+(Key a, Key b) { return {a.low + b.low, a.high + b.high}; }
  friend bool operator==(Key, Key) = default;

 private:
  /// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
  static std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }
};

/// A table from keys to values whose addresses last until `clear`.
template <class T>
class Memo {
 public:
  T* find(Key key) const {
    if (slots_.empty()) return nullptr;
    return slots_[place(key)].value;
  }

  /// The key must be new.
  T& add(Key key, T value) {
    if (2 * values_.size() >= slots_.size()) grow();
    T& stored = values_.emplace_back(std::move(value));
    slots_[place(key)] = {key, &stored};
    return stored;
  }

  T& operator[](Key key) {
    T* const found = find(key);
    return found ? *found : add(key, T{});
  }

  void clear() {
    slots_ = std::vector<Slot>();
    values_.clear();
  }

  std::size_t bytes() const { return slots_.size() * sizeof(Slot) + values_.size() * sizeof(T); }

 private:
  struct Slot {
    Key key;
    T* value = nullptr;
  };

  std::size_t place(Key key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = key.low & mask;
    while (slots_[at].value && slots_[at].key != key) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    const auto old = std::exchange(slots_, std::vector<Slot>(slots_.empty() ? 256 : 2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.value) slots_[place(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::deque<T> values_;
};

}  // namespace bnb::cbs::detail
