#pragma once

#include <bnb/knapsack/instance.hpp>
#include <bnb/text/table.hpp>

#include <algorithm>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

#include "decimal.hpp"

namespace bnb::knapsack {

using text::Table;

/// An instance's numbers as its file gives them.
struct Draft {
  struct Row {
    Decimal profit;
    Decimal weight;
    std::size_t line = 0;
  };
  std::vector<Row> rows;
  Decimal capacity;
  std::size_t capacity_line = 0;
  /// Whether release 0.2 read other numbers from the file. It is set before an error that the difference may cause.
  bool revised = false;

  void read_capacity(Table& at, std::string_view cell) {
    capacity = read_decimal(at, cell, "the capacity");
    capacity_line = at.number();
  }
  void read_item(Table& at, std::string_view profit, std::string_view weight) {
    if (rows.size() == Instance::most_items) at.fail("more items than the limit of 10,000,000");
    rows.push_back({read_decimal(at, profit, "the profit"), read_decimal(at, weight, "the weight"), at.number()});
  }
  std::string next_item(std::optional<int> count) const {
    return "item " + std::to_string(rows.size() + 1) + (count ? " of " + std::to_string(*count) : "");
  }
};

/// Moves to the next line that is no comment.
inline bool step(Table& at) {
  while (at.advance() && at.is_comment()) continue;
  return !at.cells().empty();
}

/// The cells, cut at their blanks and without the empty ones: for a line that no titles describe.
inline std::vector<std::string_view> words_of(const Table& at) {
  std::vector<std::string_view> words;
  for (const std::string& cell : at.cells()) std::ranges::copy(text::split(cell), std::back_inserter(words));
  return words;
}

[[noreturn]] inline void unexpected(const Table& at, const std::string& wanted) {
  at.fail(at.line().empty() ? "the file ends here; expected " + wanted
                            : "expected " + wanted + ", but found " + text::excerpt(at.line()));
}

/// Each starts before the first line.
bool is_pisingers(Table at);
void read_pisingers(Table at, std::optional<int> which, Draft& draft);
void read_table(Table at, const text::Warn& warn, Draft& draft);

}  // namespace bnb::knapsack
