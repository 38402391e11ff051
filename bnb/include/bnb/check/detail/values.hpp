#pragma once

#include <bnb/kernel/verdict.hpp>

#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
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

  bool better(const Value& a, const Value& b) const { return sense == Sense::minimize ? a < b : b < a; }

  bool same(const Value& a, const Value& b) const { return !better(a, b) && !better(b, a); }

  /// Whether `a` is better than `b` by more than the tolerance.
  bool clearly_better(const Value& a, const Value& b) const {
    if (!better(a, b)) return false;
    if (!tolerance) return true;
    const bool down = sense == Sense::minimize;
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

}  // namespace bnb::detail::check
