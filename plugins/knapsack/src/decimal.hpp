#pragma once

#include <bnb/app/text.hpp>

#include <cstdint>
#include <optional>
#include <string_view>

namespace bnb::knapsack {

/// digits / 10^decimals, with as few decimals as it needs.
struct Decimal {
  std::int64_t digits = 0;
  int decimals = 0;

  /// As a whole number of units of 10^-wanted, where `wanted >= decimals`. Nothing past Instance::largest_sum.
  std::optional<std::int64_t> scaled(int wanted) const;
};

/// Reads "12", "0.125" or "1.2e3". Throws an InputError that calls the field `what`.
Decimal read_decimal(const app::Text& text, std::size_t line, std::string_view field, std::string_view what);

}  // namespace bnb::knapsack
