#include "decimal.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace bnb::knapsack {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, Decimal::most_decimals + 1> powers{1};
  for (std::size_t at = 1; at < powers.size(); ++at) powers[at] = 10 * powers[at - 1];
  return powers;
}();

bool all_digits(std::string_view part) { return !part.empty() && part.find_first_not_of("0123456789") == npos; }

/// Whether it was a minus.
bool take_sign(std::string_view& number) {
  const bool minus = number.starts_with('-');
  if (minus || number.starts_with('+')) number.remove_prefix(1);
  return minus;
}

}  // namespace

detail::Wide Decimal::scaled(int wanted, Rounding rounding) const {
  const std::int64_t unit = powers_of_ten[most_decimals - wanted];
  const bool rises =
      rounding == Rounding::up ? decimals > wanted : rounding == Rounding::nearest && 2 * (fraction % unit) >= unit;
  return detail::Wide{whole} * powers_of_ten[wanted] + fraction / unit + rises;
}

Decimal read_decimal(text::Table& table, std::string_view field, std::string_view what) {
  const auto require = [&](bool holds, const char* fault) {
    if (!holds) table.fail(std::string(what) + " " + text::excerpt(field) + " " + fault);
  };
  require(field.size() <= 2000, "is not a number");  // a double written out in full is shorter
  const std::string plain = table.with_point(field);
  std::string_view mantissa = std::string_view(plain).substr(0, plain.find_first_of("eE"));
  int decimals = 0;
  if (mantissa.size() < plain.size()) {
    std::string_view exponent = std::string_view(plain).substr(mantissa.size() + 1);
    const bool shrinks = take_sign(exponent);
    require(all_digits(exponent) && exponent.size() <= 4, "is not a number");
    decimals = (shrinks ? 1 : -1) * std::stoi(std::string(exponent));
  }
  const bool negative = take_sign(mantissa);
  std::string digits(mantissa);
  if (const std::size_t point = digits.find('.'); point != npos) {
    digits.erase(point, 1);
    decimals += static_cast<int>(digits.size() - point);
  }
  require(all_digits(digits), "is not a number");

  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {};
  require(!negative, "is negative");
  for (; digits.back() == '0'; digits.pop_back()) --decimals;
  const int whole_digits = static_cast<int>(digits.size()) - decimals;
  require(whole_digits <= 18 || (whole_digits == 19 && digits == "1"), "is beyond the limit of 10^18");
  Decimal number{.decimals = std::max(decimals, 0)};
  for (int at = 0; at < std::min<int>(digits.size(), whole_digits + Decimal::most_decimals); ++at) {
    const int power = whole_digits - 1 - at;
    (power >= 0 ? number.whole : number.fraction) +=
        (digits[at] - '0') * powers_of_ten[power >= 0 ? power : Decimal::most_decimals + power];
  }
  return number;
}

}  // namespace bnb::knapsack
