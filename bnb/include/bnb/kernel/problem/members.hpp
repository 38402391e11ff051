#pragma once

#include <bnb/kernel/hooks.hpp>
#include <bnb/kernel/problem/hash.hpp>
#include <bnb/kernel/verdict.hpp>

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>

namespace bnb {
template <class P>
class Expansion;
}

// Which members a problem has.
namespace bnb::detail {

template <class P>
concept StatesSense = requires { P::sense; };

template <class P>
concept ChoosesSense = Declares<P, Hook::sense> && requires(const P& problem) {
  { problem.sense() } -> std::same_as<Sense>;
};

template <class P>
concept Tightens =
    requires(const P& problem, typename P::Node& node, Expansion<P>& out) { problem.tighten(node, out); };

template <class P>
concept Improves = requires(const P& problem, Expansion<P>& out) { problem.improve(out); };

template <class P>
concept SizesNodes = requires(const P& problem, const typename P::Node& node) { problem.size_of(node); };

template <class P>
concept Verifies = requires(const P& problem, const typename P::Solution& solution) {
  { problem.verify(solution) } -> std::same_as<std::optional<typename P::Value>>;
};

template <class P>
concept Contains = requires(const P& problem, const typename P::Node& node, const typename P::Solution& solution) {
  { problem.contains(node, solution) } -> std::convertible_to<bool>;
};

template <class P>
concept Admits = requires(const P& problem, const typename P::Node& node) {
  { problem.admits(node, node) } -> std::convertible_to<bool>;
};

template <class P>
concept Describes = requires(const P& problem, const typename P::Node& node) {
  { problem.describe(node) } -> std::convertible_to<std::string>;
};

template <class P>
concept NamesStates =
    Declares<P, Hook::state> && requires(const P& problem, const typename P::Node& node) { problem.state(node); };

template <class P>
concept Dominates = Declares<P, Hook::dominates> && requires(const P& problem, const typename P::Node& node) {
  { problem.dominates(node, node) } -> std::convertible_to<bool>;
};

template <class P>
concept Lists = Declares<P, Hook::solutions>;

/// `state` may return an optional, which is empty for a node that stays out of the table.
template <class T>
T unwrapped(std::optional<T>);
template <class T>
T unwrapped(T);
template <class P>
using StateOf = decltype(detail::unwrapped(std::declval<const P&>().state(std::declval<const typename P::Node&>())));

/// What a tolerance needs.
template <class Value>
concept Additive = requires(const Value& value) {
  { value + value } -> std::convertible_to<Value>;
  { value - value } -> std::convertible_to<Value>;
};

struct NoScratch {};
template <class P>
struct ScratchOf {
  using Type = NoScratch;
};
template <class P>
  requires requires { typename P::Scratch; }
struct ScratchOf<P> {
  using Type = typename P::Scratch;
};

template <class P>
concept HasScratch = requires { typename P::Scratch; };

template <class P>
concept SizesScratch = requires(typename P::Scratch& scratch) { scratch.bytes(); };

template <class P>
concept ShrinksScratch = requires(typename P::Scratch& scratch) { scratch.shrink(); };

template <class P>
concept TimesScratch = requires(typename P::Scratch& scratch) { scratch.time_to_end(); };

template <class P>
concept SharesScratch = requires(typename P::Scratch& scratch) { scratch.share_with(scratch); };

template <class P>
constexpr Hooks found_hooks() {
  Hooks found;
  const auto note = [&](Hook hook, bool present) { found |= present ? hook : Hooks(); };
  note(Hook::sense, StatesSense<P> || ChoosesSense<P>);
  note(
      Hook::tolerance, requires { P::tolerance; });
  note(Hook::scratch, HasScratch<P>);
  note(Hook::bytes, SizesScratch<P>);
  note(Hook::shrink, ShrinksScratch<P>);
  note(Hook::share_with, SharesScratch<P>);
  note(Hook::tighten, Tightens<P>);
  note(Hook::improve, Improves<P>);
  note(Hook::size_of, SizesNodes<P>);
  note(Hook::verify, Verifies<P>);
  note(Hook::contains, Contains<P>);
  note(Hook::admits, Admits<P>);
  note(Hook::describe, Describes<P>);
  note(Hook::state, NamesStates<P>);
  note(Hook::dominates, Dominates<P>);
  note(Hook::any_depth, Declares<P, Hook::any_depth>);
  note(Hook::solutions, Lists<P>);
  note(Hook::consume, Declares<P, Hook::consume>);
  note(Hook::estimate, Declares<P, Hook::estimate>);
  note(Hook::time_to_end, TimesScratch<P>);
  return found;
}

template <class P>
constexpr void diagnose_declared() {
  constexpr Hooks declared = declared_hooks<P>();
  constexpr Hooks found = found_hooks<P>();
  static_assert(found.has(Hook::sense) || !declared.has(Hook::sense), "declare 'bnb::Sense sense() const'");
  static_assert(NamesStates<P> || !declared.has(Hook::state), "declare 'State state(const Node&) const'");
  static_assert(Dominates<P> || !declared.has(Hook::dominates),
                "declare 'bool dominates(const Node& a, const Node& b) const'");
  static_assert(NamesStates<P> || !(declared.has(Hook::dominates) || declared.has(Hook::any_depth)),
                "Hook::dominates and Hook::any_depth need Hook::state");
  static_assert(found.has(declared), "the problem or its Scratch lacks a member that its 'hooks' declare");
  if constexpr (NamesStates<P>) {
    static_assert(std::equality_comparable<StateOf<P>> && std::copyable<StateOf<P>>,
                  "the problem's State must be copyable and have ==");
    static_assert(is_hashable<StateOf<P>>(),
                  "the problem's State needs std::hash, unless it is a tuple, a sequence or a struct without padding");
    static_assert(!Dominates<P> || std::copyable<typename P::Node>, "Hook::dominates needs a copyable Node");
  }
  if constexpr (Lists<P>) {
    static_assert(std::equality_comparable<typename P::Solution>, "Hook::solutions needs a Solution with ==");
  }
}

/// Makes the compiler's first error name the member that a problem lacks or has declared wrongly.
template <class P>
constexpr bool diagnose_problem() {
  constexpr bool value = requires { typename P::Value; };
  constexpr bool node = requires { typename P::Node; };
  constexpr bool solution = requires { typename P::Solution; };
  static_assert(value, "the problem lacks 'using Value = ...', the type of its bounds and objective");
  static_assert(node, "the problem lacks 'using Node = ...', the type of its subproblems");
  static_assert(solution, "the problem lacks 'using Solution = ...', the type of its solutions");
  if constexpr (value && node && solution) {
    static_assert(std::totally_ordered<typename P::Value>, "the problem's Value must be ordered");
    static_assert(std::regular<typename P::Value>, "the problem's Value must be copyable and have a default value");
    static_assert(std::move_constructible<typename P::Node>, "the problem's Node must be movable");
    static_assert(std::copy_constructible<typename P::Solution>, "the problem's Solution must be copyable");
    constexpr bool root = requires(const P& problem, Expansion<P>& out) { problem.root(out); };
    constexpr bool expand =
        requires(const P& problem, const typename P::Node& parent, Expansion<P>& out) { problem.expand(parent, out); };
    static_assert(root, "the problem lacks 'void root(bnb::Expansion<P>&) const'");
    static_assert(expand, "the problem lacks 'void expand(const Node&, bnb::Expansion<P>&) const'");
    // A hook with the wrong signature would otherwise be passed over in silence.
    constexpr bool tighten = requires { &P::tighten; };
    constexpr bool improve = requires { &P::improve; };
    constexpr bool size_of = requires { &P::size_of; };
    static_assert(!size_of || SizesNodes<P>, "declare 'std::size_t size_of(const Node&) const'");
    static_assert(!tighten || Tightens<P>, "declare 'std::optional<Value> tighten(Node&, bnb::Expansion<P>&) const'");
    static_assert(!improve || Improves<P>, "declare 'void improve(bnb::Expansion<P>&) const'");
    static_assert(
        Verifies<P> || !requires { &P::verify; }, "declare 'std::optional<Value> verify(const Solution&) const'");
    static_assert(
        Contains<P> || !requires { &P::contains; }, "declare 'bool contains(const Node&, const Solution&) const'");
    static_assert(
        Admits<P> || !requires { &P::admits; }, "declare 'bool admits(const Node& child, const Node& parent) const'");
    static_assert(
        Describes<P> || !requires { &P::describe; }, "declare 'std::string describe(const Node&) const'");
    diagnose_declared<P>();
  }
  return true;
}

}  // namespace bnb::detail
