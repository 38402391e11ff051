#pragma once

#include <bnb/check/detail/values.hpp>
#include <bnb/kernel/event.hpp>

#include <array>
#include <concepts>
#include <string_view>

namespace bnb::detail::check {

/// The newest. Format 1 lacks the events after `finish` and the status `unbounded`. Format 2 lacks the relative
/// tolerance, `give_up`, the status `cutoff`, and pauses.
inline constexpr int trace_format = 3;

/// How a trace spells one kind of event, and which keys it must have.
struct Spelling {
  std::string_view name;
  bool node = false;
  bool value = false;
  bool depth = false;
};

/// In the order of EventKind.
inline constexpr std::array<Spelling, 20> spellings = {{
    {"start"},
    {"child", true, true},
    {"select", true},
    {"raise", true, true},
    {"refile", true},
    {"close", true},
    {"discard", true},
    {"prune", true},
    {"defer", true},
    {"restart", false, true},
    {"incumbent", false, true},
    {"global_bound", false, true},
    {"dual_bound", false, true},
    {"census"},
    {"finish"},
    {"waive", false, true},
    {"remember", true, false, true},
    {"forget", true},
    {"dominate", true, false, true},
    {"give_up", true},
}};
static_assert(spellings.size() == static_cast<std::size_t>(EventKind::give_up) + 1);

constexpr const Spelling& spelling(EventKind kind) { return spellings[static_cast<std::size_t>(kind)]; }

/// A replay computes in the type that the header names, so that it rounds as the search did.
template <class Value>
inline constexpr std::string_view type_name = std::same_as<Value, float>    ? "float32"
                                              : std::same_as<Value, double> ? "float64"
                                              : std::is_signed_v<Value>     ? "int64"
                                                                            : "uint64";

}  // namespace bnb::detail::check
