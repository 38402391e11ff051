#pragma once

#include <bnb/app/detail/solver.hpp>
#include <bnb/kernel/problem/any_problem.hpp>

namespace bnb::app::detail {

/// What a plugin has loaded, of which only the problem's Value type is known.
template <class Value>
class AnyInstance {
 public:
  using Any = bnb::detail::AnyProblem<Value>;

  virtual ~AnyInstance() = default;

  /// The problem, with the request's selector and options.
  virtual std::unique_ptr<Any> adapt(const Arguments& arguments, const Request& request) = 0;
  virtual Sense sense() const = 0;
  /// The problem's own, by which `verify` may differ from a solution's value.
  virtual Comparison<Value> comparison() const = 0;
  /// The value of the witness, if the command line has given one.
  std::optional<Value> witness;

  // The plugin's functions, or their defaults.
  virtual Number number(const Value& value) const = 0;
  virtual std::string group() const = 0;
  virtual std::string json_of(const void* solution) const = 0;
  virtual void save(const Result<Any>& result, const Arguments& arguments) const = 0;
  virtual std::optional<View> view(const void* solution_or_null) const = 0;

  // For RunOptions::apply, which has these only for a built-in number.

  double width(double shown) const {
    if constexpr (std::is_arithmetic_v<Value>) return shown / std::abs(to_double(number(1)) - to_double(number(0)));
    return 0;
  }

  /// The value that is beaten by just those which are shown as beating `shown`.
  Value threshold([[maybe_unused]] const Number& shown) const {
    if constexpr (std::is_arithmetic_v<Value>) {
      const auto wide = [](const Number& some) { return std::visit([](auto v) -> long double { return v; }, some); };
      const long double zero = wide(number(0));
      const long double estimate = (wide(shown) - zero) / (wide(number(1)) - zero);
      using Limits = std::numeric_limits<Value>;
      if (estimate >= Limits::max() || estimate <= Limits::lowest())
        return estimate > 0 ? Limits::max() : Limits::lowest();
      if constexpr (std::is_floating_point_v<Value>) return static_cast<Value>(estimate);
      const auto near = static_cast<Value>(std::round(estimate));
      return better(sense(), wide(number(near)), wide(shown))
                 ? static_cast<Value>(sense() == Sense::minimize ? near + 1 : near - 1)
                 : near;
    }
    return {};
  }
};

}  // namespace bnb::app::detail
