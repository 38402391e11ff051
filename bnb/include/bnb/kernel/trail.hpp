#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#endif

namespace bnb {
namespace detail {
struct TrailAccess;
}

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
    friend detail::TrailAccess;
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
  [[gnu::always_inline]] ~Trail() {
    if (newest_ && leave(newest_)) free(newest_);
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

  /// Becomes `target`, for state that is changed in place: calls `undo` with each of its own decisions below their
  /// common ancestor, newest first, and then `apply` with each of the target's, oldest first. It takes time for those
  /// alone. If a call throws, this trail holds the decisions that are still applied.
  template <class Undo, class Apply>
  void walk_to(const Trail& target, Undo undo, Apply apply) {
    const auto step_back = [&] {
      undo(back());
      *this = Trail(newest_->older);
    };
    std::vector<Link*> ahead;
    for (Link* link = target.newest_; link != newest_;) {
      if (size() >= (link ? link->size : 0)) {
        step_back();
      } else {
        ahead.push_back(std::exchange(link, link->older));
      }
    }
    for (; !ahead.empty(); ahead.pop_back()) {
      apply(std::as_const(ahead.back()->item));
      *this = Trail(ahead.back());
    }
  }

 private:
  explicit Trail(Link* newest) : newest_(share(newest)) {}

  struct Link {
    Link* older;
    std::atomic<std::uint32_t> owners;
    std::uint32_t size;
    T item;
  };

  /// Locked instructions are a third of a cheap node's time, and a process with one thread needs none.
  static bool alone() noexcept {
#if __has_include(<sys/single_threaded.h>)
    return __libc_single_threaded != 0;
#else
    return false;
#endif
  }

  static Link* share(Link* link) noexcept {
    if (!link) return link;
    if (alone()) {
      link->owners.store(link->owners.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    } else {
      link->owners.fetch_add(1, std::memory_order_relaxed);
    }
    return link;
  }

  /// Returns whether the caller was the link's last owner.
  static bool leave(Link* link) noexcept {
    const std::uint32_t owners = link->owners.load(std::memory_order_acquire);
    if (owners == 1) return true;
    if (!alone()) return link->owners.fetch_sub(1, std::memory_order_acq_rel) == 1;
    link->owners.store(owners - 1, std::memory_order_relaxed);
    return false;
  }

  [[gnu::noinline]] static void free(Link* link) noexcept {
    do {
      delete std::exchange(link, link->older);
    } while (link && leave(link));
  }

  Link* newest_ = nullptr;
};

}  // namespace bnb
