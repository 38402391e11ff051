#pragma once

#include <bnb/knapsack/instance.hpp>
#include <bnb/text/table.hpp>

#include <cstdint>
#include <string_view>

namespace bnb::knapsack {

enum class Rounding { down, nearest, up };

/// A number from 0 to 10^18.
struct Decimal {
  static constexpr int most_decimals = 18;

  std::int64_t whole = 0;
  /// The first `most_decimals` decimals.
  std::int64_t fraction = 0;
  /// How many it has, which may be more.
  int decimals = 0;

  /// In units of 10^-wanted, where `wanted <= most_decimals`.
  detail::Wide scaled(int wanted, Rounding rounding) const;
};

/// Reads "12", "0.125", "0,125", "1.2e3" or "1.200,5" from the table's line. Fails with a message that calls it `what`.
Decimal read_decimal(text::Table& table, std::string_view field, std::string_view what);

}  // namespace bnb::knapsack
