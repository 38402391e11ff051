#pragma once

#include <bnb/kernel/verdict.hpp>

#include <algorithm>
#include <cfloat>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <sstream>
#include <string>
#include <type_traits>

namespace bnb::detail::check {

template <class Value>
concept MachineInteger = std::integral<Value> && !std::same_as<Value, bool> && sizeof(Value) <= sizeof(std::uint64_t);

/// The checker's own comparison of values, so that a slip in the kernel's cannot hide itself.
template <class Value>
struct Scale {
  Sense sense = Sense::minimize;
  std::optional<Value> tolerance = {};
  double relative = 0;

  bool better(const Value& a, const Value& b) const { return sense == Sense::minimize ? a < b : b < a; }

  bool same(const Value& a, const Value& b) const { return !better(a, b) && !better(b, a); }

  /// Whether `a` is better than `b` by more than the tolerance.
  bool clearly_better(const Value& a, const Value& b) const {
    if (!better(a, b)) return false;
    const bool down = sense == Sense::minimize;
    if constexpr (std::floating_point<Value>) {
      const Value share = std::isfinite(b) ? static_cast<Value>(relative) * std::abs(b) : 0;
      if (share > tolerance.value_or(0)) return better(a, down ? b - share : b + share);
    }
    if (!tolerance) return true;
    if constexpr (MachineInteger<Value>) {
      // The distance between two integers always fits 64 unsigned bits; `b` plus or minus the tolerance may overflow.
      const auto distance = static_cast<std::uint64_t>(down ? b : a) - static_cast<std::uint64_t>(down ? a : b);
      return distance > static_cast<std::uint64_t>(*tolerance);
    } else if constexpr (requires { Value(b - b), Value(b + b); }) {
      return better(a, down ? Value(b - *tolerance) : Value(b + *tolerance));
    } else {
      return true;
    }
  }

  bool beats(const Value& value, const std::optional<Value>& incumbent) const {
    return !incumbent || clearly_better(value, *incumbent);
  }
};

template <class Value>
bool is_nan(const Value& value) {
  if constexpr (std::floating_point<Value>) return std::isnan(value);
  return false;
}

/// The shortest text that reads back as `value`, if it is a number.
template <class Value>
std::string show(const Value& value) {
  if constexpr (MachineInteger<Value> || std::floating_point<Value>) {
    char text[64];
    return {text, std::to_chars(text, text + sizeof text, value).ptr};
  } else if constexpr (requires(std::ostream& out) { out << value; }) {
    std::ostringstream out;
    out.exceptions(std::ios::badbit);
    out << value;
    return out.str();
  } else {
    return "(a value without operator<<)";
  }
}

template <class Value>
std::string show(const std::optional<Value>& value) {
  return value ? show(*value) : "none";
}

/// Joins text and values into a message.
template <class... Parts>
std::string say(const Parts&... parts) {
  std::string text;
  const auto add = [&]<class Part>(const Part& part) {
    if constexpr (std::convertible_to<const Part&, std::string_view>) {
      text += part;
    } else {
      text += show(part);
    }
  };
  (add(parts), ...);
  return text;
}

/// An addition to the report on two values that should agree, if they are so close that rounding is the likely cause.
template <class Value>
std::string rounding_note([[maybe_unused]] const Value& a, [[maybe_unused]] const std::optional<Value>& b) {
  if constexpr (std::floating_point<Value>) {
    // What a sum of a million terms usually loses. Even a long double mostly holds what was computed in doubles.
    constexpr double units = 1024;
    constexpr Value unit = std::max<Value>(std::numeric_limits<Value>::epsilon(), DBL_EPSILON);
    const auto exact = [](Value x) {
      return x == std::floor(x) && std::abs(x) < 2 / std::numeric_limits<Value>::epsilon();
    };
    if (b && a != *b && std::abs(a - *b) < units * unit * std::abs(a) && !(exact(a) && exact(*b))) {
      return say("; but ", a, " and ", b, " differ so little that the likely cause is rounding,",
                 " which needs a larger or a relative tolerance");
    }
  }
  return {};
}

}  // namespace bnb::detail::check
