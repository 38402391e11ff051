#pragma once

#include <bnb/kernel/options.hpp>

#include <iterator>
#include <map>
#include <memory>
#include <unordered_set>

namespace bnb::detail {

/// Solutions in the order of their values, without repeats. Those of one value keep the order in which they came.
template <class P>
class SolutionList {
  using Value = typename P::Value;
  using Solution = typename P::Solution;

 public:
  explicit SolutionList(Direction<P> direction) : by_value_(BestFirst{direction}) {}

  std::size_t size() const { return by_value_.size(); }
  auto begin() const { return by_value_.begin(); }
  auto end() const { return by_value_.end(); }
  const Value& worst() const { return by_value_.rbegin()->first; }
  std::size_t bytes() const { return bytes_; }

  void add(const std::shared_ptr<const Solution>& solution, const Value& value) {
    const auto [known, is_new] = known_.insert(solution.get());
    if (!is_new) return;
    try {
      by_value_.emplace(value, solution);
    } catch (...) {
      known_.erase(known);
      throw;
    }
    bytes_ += bytes_of(*solution);
  }

  void drop_worst() {
    const auto last = std::prev(by_value_.end());
    bytes_ -= bytes_of(*last->second);
    known_.erase(last->second.get());
    by_value_.erase(last);
  }

  void clear() {
    known_.clear();
    by_value_.clear();
    bytes_ = 0;
  }

 private:
  static std::size_t bytes_of(const Solution& solution) {
    constexpr std::size_t bookkeeping = 128;  // a node of each container, and the pointer's control block
    return bookkeeping + sizeof solution + heap_bytes(solution);
  }

  struct BestFirst {
    [[no_unique_address]] Direction<P> direction;
    bool operator()(const Value& a, const Value& b) const { return better(direction.sense, a, b); }
  };
  /// Solutions that cannot be hashed are compared one by one.
  struct Content {
    std::size_t operator()([[maybe_unused]] const Solution* solution) const {
      if constexpr (is_hashable<Solution>()) return hash_of(*solution);
      return 0;
    }
    bool operator()(const Solution* a, const Solution* b) const { return *a == *b; }
  };

  std::multimap<Value, std::shared_ptr<const Solution>, BestFirst> by_value_;
  std::unordered_set<const Solution*, Content, Content> known_;
  std::size_t bytes_ = 0;
};

}  // namespace bnb::detail
