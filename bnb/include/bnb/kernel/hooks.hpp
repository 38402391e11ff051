#pragma once

#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <type_traits>

namespace bnb {

/// An optional member of a problem or of its Scratch, or a promise that the problem makes.
enum class Hook : std::uint8_t {
  // These are found by their names.
  sense,  ///< Only `Sense sense() const`, which lets the instance choose, has to be declared.
  tolerance,
  scratch,
  bytes,
  shrink,
  share_with,
  tighten,
  improve,
  size_of,
  verify,
  contains,
  admits,
  describe,
  // These count only if the problem declares them.
  state,      ///< `State state(const Node&) const`: of two nodes of one state, the better bound stands for both.
  dominates,  ///< `bool dominates(const Node& a, const Node& b) const` decides that, and not the bound.
  any_depth,  ///< A node may stand for a deeper one too, as whatever steps that one can take, it can.
  solutions,  ///< No solution is lost but through `out.promising` and `out.cutoff`, so several can be listed.
  consume,    ///< `expand` takes its node by value, and the kernel may move the node into it.
  estimate,   ///< `out.child` may be given an estimate, which the kernel keeps with the node.
  // This one is found by its name.
  time_to_end,
};

namespace detail {
inline constexpr std::string_view hook_names[] = {"sense",      "tolerance", "scratch",  "bytes",    "shrink",
                                                  "share_with", "tighten",   "improve",  "size_of",  "verify",
                                                  "contains",   "admits",    "describe", "state",    "dominates",
                                                  "any_depth",  "solutions", "consume",  "estimate", "time_to_end"};
}

constexpr std::string_view to_string(Hook hook) { return detail::hook_names[static_cast<int>(hook)]; }

/// A set of hooks. A problem declares its own as `static constexpr bnb::Hooks hooks = Hook::state | Hook::dominates`.
/// It does not compile if it lacks one of those.
class Hooks {
 public:
  constexpr Hooks() = default;
  constexpr Hooks(Hook hook) : bits_(std::uint64_t{1} << static_cast<int>(hook)) {}

  /// Whether all of `some` are in this set.
  constexpr bool has(Hooks some) const { return (bits_ & some.bits_) == some.bits_; }
  constexpr Hooks& operator|=(Hooks more) { return bits_ |= more.bits_, *this; }
  friend constexpr bool operator==(Hooks, Hooks) = default;

 private:
  std::uint64_t bits_ = 0;
};

constexpr Hooks operator|(Hooks a, Hooks b) { return a |= b; }
constexpr Hooks operator|(Hook a, Hook b) { return Hooks(a) |= b; }

/// The names, parted by spaces.
inline std::string to_string(Hooks hooks) {
  std::string names;
  for (std::size_t index = 0; index < std::size(detail::hook_names); ++index) {
    if (hooks.has(static_cast<Hook>(index))) names.append(names.empty() ? "" : " ").append(detail::hook_names[index]);
  }
  return names;
}

namespace detail {

/// A member `hooks` of any other type is the problem's own business.
template <class P>
constexpr Hooks declared_hooks() {
  if constexpr (requires { P::hooks; }) {
    using Type = std::remove_cvref_t<decltype(P::hooks)>;
    if constexpr (std::is_same_v<Type, Hooks> || std::is_same_v<Type, Hook>) return P::hooks;
  }
  return {};
}

template <class P, Hook hook>
concept Declares = declared_hooks<P>().has(hook);

}  // namespace detail
}  // namespace bnb
