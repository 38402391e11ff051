#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace bnb::detail {

/// A vector in pages. It grows without the copy that would, for a moment, double the memory of a large queue.
template <class T>
class Paged {
 public:
  static constexpr std::size_t page_size = 2048;

  Paged() = default;
  Paged(Paged&& other) noexcept
      : pages_(std::move(other.pages_)), size_(std::exchange(other.size_, 0)), back_(other.back_) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T& operator[](std::size_t index) { return pages_[index / page_size][index % page_size]; }
  const T& operator[](std::size_t index) const { return pages_[index / page_size][index % page_size]; }
  T& back() { return *back_; }

  void push_back(T&& item) {
    if (size_ == pages_.size() * page_size) [[unlikely]]
      add_page();
    back_ = &pages_[size_ / page_size].emplace_back(std::move(item));
    ++size_;
  }

  void pop_back() {
    pages_[--size_ / page_size].pop_back();
    back_ = size_ % page_size != 0 ? back_ - 1 : size_ == 0 ? nullptr : &(*this)[size_ - 1];
  }

  /// Keeps the order of the rest, and frees the pages that fall empty. Returns whether anything went.
  template <class Unwanted>
  bool erase_if(Unwanted unwanted) {
    std::size_t kept = 0;
    for (std::size_t index = 0; index < size_; ++index) {
      if (unwanted((*this)[index])) continue;
      if (kept != index) (*this)[kept] = std::move((*this)[index]);
      ++kept;
    }
    const bool shrinks = kept < size_;
    while (size_ > kept) pop_back();
    while (pages_.size() > size_ / page_size + 1) pages_.pop_back();
    return shrinks;
  }

 private:
  /// The first page grows as a vector does, since most nested solves need only a few items.
  [[gnu::noinline]] void add_page() {
    pages_.emplace_back();
    if (size_ > 0) pages_.back().reserve(page_size);
  }

  std::vector<std::vector<T>> pages_;
  std::size_t size_ = 0;
  T* back_ = nullptr;
};

}  // namespace bnb::detail
