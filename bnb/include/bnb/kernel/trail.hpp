#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

namespace bnb {

/// The decisions above a node: an immutable list that shares its older part with the node's relatives.
/// Copying takes constant time, threads may share links, and a list of any length is freed without recursion.
template <class T>
class Trail {
  struct Link;

 public:
  /// Walks from the newest decision to the oldest.
  class Iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = const T*;
    using reference = const T&;

    Iterator() = default;
    const T& operator*() const { return link_->item; }
    const T* operator->() const { return &link_->item; }
    Iterator& operator++() {
      link_ = link_->older;
      return *this;
    }
    Iterator operator++(int) { return Iterator(std::exchange(link_, link_->older)); }
    /// Equal when both stand on the same link, which is how two trails show their common ancestor.
    friend bool operator==(Iterator, Iterator) = default;

   private:
    friend Trail;
    explicit Iterator(const Link* link) : link_(link) {}
    const Link* link_ = nullptr;
  };

  Trail() = default;
  Trail(const Trail& other) noexcept : newest_(share(other.newest_)) {}
  Trail(Trail&& other) noexcept : newest_(std::exchange(other.newest_, nullptr)) {}
  Trail& operator=(Trail other) noexcept {
    std::swap(newest_, other.newest_);
    return *this;
  }
  ~Trail() {
    while (newest_ && (newest_->owners.load(std::memory_order_acquire) == 1 ||
                       newest_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1)) {
      delete std::exchange(newest_, newest_->older);
    }
  }

  /// This trail and one more decision.
  [[nodiscard]] Trail with(T item) const {
    Trail longer;
    longer.newest_ = new Link{newest_, 1, static_cast<std::uint32_t>(size() + 1), std::move(item)};
    share(newest_);
    return longer;
  }

  bool empty() const { return newest_ == nullptr; }
  std::size_t size() const { return newest_ ? newest_->size : 0; }
  /// The newest decision. The trail must not be empty.
  const T& back() const { return newest_->item; }
  Iterator begin() const { return Iterator(newest_); }
  Iterator end() const { return {}; }

  /// The decisions, oldest first.
  std::vector<T> to_vector() const {
    const std::vector<T> newest_first(begin(), end());
    return {newest_first.rbegin(), newest_first.rend()};
  }

 private:
  struct Link {
    Link* older;
    std::atomic<std::uint32_t> owners;
    std::uint32_t size;
    T item;
  };

  static Link* share(Link* link) noexcept {
    if (link) link->owners.fetch_add(1, std::memory_order_relaxed);
    return link;
  }

  Link* newest_ = nullptr;
};

}  // namespace bnb
