#include "decimal.hpp"

#include <algorithm>
#include <cmath>

namespace bnb::app::report {

std::optional<Decimal> parse_decimal(std::string_view text) {
  const std::size_t point = text.find('.');
  if (const auto whole = parse_integer(text); whole && point == text.npos) {
    return Decimal{static_cast<long double>(*whole)};
  }
  const auto value = text::parse_real(text);
  if (!value) return std::nullopt;
  const std::size_t exponent = std::min(text.find_first_of("eE"), text.size());
  if (point == text.npos || point + 1 == exponent || value == 0) return Decimal{*value};
  const double power = exponent == text.size() ? 0 : parse_integer(text.substr(exponent + 1)).value_or(0);
  return Decimal{*value, std::pow(10.0, power - static_cast<double>(exponent - point - 1)) / 2};
}

std::optional<Decimal> number_in(text::Table& table, std::optional<std::size_t> column) {
  const std::string_view cell = table.cell(column);
  if (text::among(text::folded(cell), {"", "na", "nan", "none", "null", "inf", "infinity"})) return std::nullopt;
  const auto number = parse_decimal(table.with_point(cell));
  if (number) return number;
  table.fail(table.titles()[*column] + ' ' + excerpt(cell) +
             " is no number; write it without units or separators of thousands");
}

}  // namespace bnb::app::report
