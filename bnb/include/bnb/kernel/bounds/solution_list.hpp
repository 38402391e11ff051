#pragma once

#include <bnb/kernel/problem/any_problem.hpp>

#include <iterator>
#include <map>
#include <memory>
#include <unordered_set>

namespace bnb::detail {

/// Solutions in the order of their values, without repeats. Those of one value keep the order in which they came.
template <class Value>
class SolutionList {
 public:
  explicit SolutionList(const AnyProblem<Value>& problem)
      : problem_(problem), by_value_(BestFirst{problem.sense()}), known_(0, {&problem}, {&problem}) {}

  std::size_t size() const { return by_value_.size(); }
  auto begin() const { return by_value_.begin(); }
  auto end() const { return by_value_.end(); }
  const Value& worst() const { return by_value_.rbegin()->first; }
  std::size_t bytes() const { return bytes_; }

  void add(const AnySolution& solution, const Value& value) {
    const auto [known, is_new] = known_.insert(solution.get());
    if (!is_new) return;
    try {
      by_value_.emplace(value, solution);
    } catch (...) {
      known_.erase(known);
      throw;
    }
    bytes_ += bytes_of(solution);
  }

  void drop_worst() {
    const auto last = std::prev(by_value_.end());
    bytes_ -= bytes_of(last->second);
    known_.erase(last->second.get());
    by_value_.erase(last);
  }

  void clear() {
    known_.clear();
    by_value_.clear();
    bytes_ = 0;
  }

 private:
  std::size_t bytes_of(const AnySolution& solution) const {
    constexpr std::size_t bookkeeping = 128;  // a node of each container, and the pointer's control block
    return bookkeeping + problem_.bytes(solution.get());
  }

  struct BestFirst {
    Sense sense;
    bool operator()(const Value& a, const Value& b) const { return better(sense, a, b); }
  };
  struct Content {
    const AnyProblem<Value>* problem;
    std::size_t operator()(const void* solution) const { return problem->hash(solution); }
    bool operator()(const void* a, const void* b) const { return problem->equal(a, b); }
  };

  const AnyProblem<Value>& problem_;
  std::multimap<Value, AnySolution, BestFirst> by_value_;
  std::unordered_set<const void*, Content, Content> known_;
  std::size_t bytes_ = 0;
};

}  // namespace bnb::detail
