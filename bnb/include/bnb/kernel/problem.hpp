#pragma once

#include <bnb/kernel/hooks.hpp>
#include <bnb/kernel/problem/members.hpp>
#include <bnb/kernel/verdict.hpp>

#include <concepts>

namespace bnb {

/// What the kernel needs of a problem:
///
///     using Value, Node, Solution;
///     void root(Expansion<P>& out) const;                      // children that cover every solution
///     void expand(const Node& node, Expansion<P>& out) const;  // children and solutions that cover the node
///
/// It may also offer any of these:
///
///     static constexpr Sense sense;      // minimize unless stated
///     static constexpr Value tolerance;  // 1e-9 for floating point unless stated, else exact; or a bnb::Tolerance
///     using Scratch;                     // one a worker, made from `const P&` or from nothing: see out.scratch()
///     std::optional<Value> tighten(Node& node, Expansion<P>& out) const;
///         // A dearer bound, asked for when the node is first selected. Empty: nothing in it beats the incumbent.
///     void improve(Expansion<P>& out) const;        // a slice of heuristic work: see out.share()
///     std::size_t size_of(const Node& node) const;  // bytes that the node holds beyond sizeof(Node)
///     static constexpr Hooks hooks;                 // what else it offers: see Hook
///
/// A Scratch may offer any of these:
///
///     std::size_t bytes() const;
///     Seconds time_to_end() const;      // the search stops this long before its limit; by default 2 ns a byte
///     void shrink();                    // called near the memory limit
///     void share_with(Scratch& other);  // called on worker 0's for each other worker's, before those begin,
///                                       // unless the solve is deterministic. What they share must be thread-safe.
///
/// With several threads the const members run side by side, and nodes move between threads. A Scratch stays on one.
template <class P>
concept Problem = std::totally_ordered<typename P::Value> && std::regular<typename P::Value> &&
                  std::move_constructible<typename P::Node> && std::copy_constructible<typename P::Solution> &&
                  requires(const P& problem, const typename P::Node& node, Expansion<P>& out) {
                    problem.root(out);
                    problem.expand(node, out);
                  };

/// `P::sense`, or minimize where it states none.
template <class P>
inline constexpr Sense sense_of = [] {
  static_assert(!detail::ChoosesSense<P>, "each instance of this problem has its own sense: use 'problem.sense()'");
  if constexpr (detail::StatesSense<P>) {
    return P::sense;
  } else {
    return Sense::minimize;
  }
}();

/// The hooks that the kernel has found, for a test: `static_assert(hooks_of<P>.has(Hook::tighten))`.
template <class P>
inline constexpr Hooks hooks_of = detail::found_hooks<P>();

/// Whether `a` is strictly better than `b`.
template <class Value>
constexpr bool better(Sense sense, const Value& a, const Value& b) {
  return sense == Sense::minimize ? a < b : b < a;
}

namespace detail {

/// The sense of a problem, which takes no room unless the instance chooses it.
template <class P>
struct Direction {
  Direction() = default;
  explicit Direction(const P& /*problem*/) {}
  static constexpr Sense sense = sense_of<P>;
  friend bool operator==(Direction, Direction) = default;
};
template <ChoosesSense P>
struct Direction<P> {
  Direction() = default;
  explicit Direction(const P& problem) : sense(problem.sense()) {}
  Sense sense = Sense::minimize;
  friend bool operator==(Direction, Direction) = default;
};

}  // namespace detail
}  // namespace bnb
