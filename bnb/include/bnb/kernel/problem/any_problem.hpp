#pragma once

#include <bnb/kernel/options.hpp>

namespace bnb::detail {

template <class Value>
class AnyWorker;

/// Points to a problem's Solution.
using AnySolution = std::shared_ptr<const void>;

/// A problem and its selector, of which only the Value type is known. All of the kernel but the worker sees them so,
/// and is therefore compiled once for a Value type and not for each problem.
template <class V>
class AnyProblem {
 public:
  using Value = V;
  using Node = void;
  using Solution = AnySolution;
  static constexpr Hooks hooks = Hook::sense;

  /// What does not change from one call to the next.
  struct Traits {
    Sense sense;
    Hooks hooks;
    /// The spacing near 1 of the numbers that it computes with, if those are real.
    double precision;
  };

  explicit AnyProblem(Traits own) : traits(own) {}
  virtual ~AnyProblem() = default;

  const Traits traits;
  Sense sense() const { return traits.sense; }
  bool has(Hooks some) const { return traits.hooks.has(some); }

  /// The selector's, which count unless the options have their own.
  virtual Passes<V> passes() const = 0;
  /// `lead` is the first worker, or null for that one.
  virtual std::unique_ptr<AnyWorker<V>> make_worker(const Settings<V>& settings, AnyWorker<V>* lead,
                                                    int index) const = 0;

  // Each of these is for a problem that has the hook of that name.
  virtual std::optional<V> verify(const void* solution) const = 0;
  virtual bool contains(const void* node, const void* solution) const = 0;
  virtual bool admits(const void* child, const void* parent) const = 0;
  virtual std::string describe(const void* node) const = 0;
  /// Whether summing in another order explains the difference.
  virtual bool within_rounding(const V& a, const V& b) const = 0;

  // Of solutions, for a problem with Hook::solutions.
  virtual bool equal(const void* a, const void* b) const = 0;
  virtual std::size_t hash(const void* solution) const = 0;
  virtual std::size_t bytes(const void* solution) const = 0;
};

template <class Value>
using AnyResult = Result<AnyProblem<Value>>;
template <class Value>
using AnyObserver = Observer<AnyProblem<Value>>;

}  // namespace bnb::detail
