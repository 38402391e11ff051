#pragma once

#include <bnb/app/text.hpp>
#include <bnb/text/table.hpp>

#include <cstddef>
#include <optional>
#include <string_view>

namespace bnb::app::report {

/// A number as someone wrote it.
struct Decimal {
  long double value = 0;
  /// Half a unit of its last decimal; 0 if it has none.
  double rounding = 0;
};

/// All of `text` as a finite number with a decimal point.
std::optional<Decimal> parse_decimal(std::string_view text);

/// The cell's number. Nothing if it is empty, or stands for none, as `-`, `NA` and `inf` do.
std::optional<Decimal> number_in(text::Table& table, std::optional<std::size_t> column);

/// Of the tables that `report` reads. A run that failed may leave its last cells out.
inline constexpr text::Table::Layout study_layout{.first_column = text::Table::FirstColumn::text, .short_rows = true};

}  // namespace bnb::app::report
