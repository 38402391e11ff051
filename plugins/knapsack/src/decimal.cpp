#include "decimal.hpp"

#include <bnb/knapsack/instance.hpp>

#include <algorithm>
#include <string>

namespace bnb::knapsack {

std::optional<std::int64_t> Decimal::scaled(int wanted) const {
  std::int64_t units = digits;
  for (int place = decimals; place < wanted; ++place) {
    if (units > Instance::largest_sum / 10) return std::nullopt;
    units *= 10;
  }
  return units <= Instance::largest_sum ? std::optional(units) : std::nullopt;
}

Decimal read_decimal(const app::Text& text, std::size_t line, std::string_view field, std::string_view what) {
  const auto require = [&](bool holds, const char* fault) {
    if (!holds) text.fail(line, std::string(what) + " " + app::excerpt(field) + " " + fault);
  };
  const auto take_sign = [](std::string_view& number) {
    const bool minus = number.starts_with('-');
    if (minus || number.starts_with('+')) number.remove_prefix(1);
    return minus;
  };
  const auto all_digits = [](std::string_view part) {
    return !part.empty() && part.find_first_not_of("0123456789") == std::string_view::npos;
  };

  std::string_view mantissa = field.substr(0, field.find_first_of("eE"));
  std::int64_t decimals = 0;
  if (mantissa.size() < field.size()) {
    std::string_view exponent = field.substr(mantissa.size() + 1);
    const bool shrinks = take_sign(exponent);
    require(all_digits(exponent) && exponent.size() <= 4, "is not a number");
    decimals = (shrinks ? 1 : -1) * std::stoi(std::string(exponent));
  }
  const bool negative = take_sign(mantissa);
  std::string digits(mantissa);
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    decimals += std::ssize(digits) - static_cast<std::int64_t>(point);
  }
  require(all_digits(digits), "is not a number");

  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {};
  require(!negative, "is negative");
  for (; digits.back() == '0'; digits.pop_back()) --decimals;
  require(decimals <= 18, "has more than 18 decimals");
  require(std::ssize(digits) - decimals <= 19, "is beyond the limit of 10^18");
  require(digits.size() <= 18, "has more than 18 significant digits");
  const Decimal exact{std::stoll(digits), static_cast<int>(decimals)};
  const int kept = std::max(exact.decimals, 0);
  const auto units = exact.scaled(kept);
  require(units.has_value(), "is beyond the limit of 10^18");
  return {*units, kept};
}

}  // namespace bnb::knapsack
