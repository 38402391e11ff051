#include <bnb/knapsack/read.hpp>

#include <algorithm>
#include <utility>

#include "draft.hpp"

namespace bnb::knapsack {
namespace {

using std::to_string;

/// The profits or the weights, and how they become whole numbers.
struct Column {
  Decimal Draft::Row::*number;
  Rounding rounding;
  const char* name;
};
constexpr Column profits{&Draft::Row::profit, Rounding::nearest, "profits"};
constexpr Column weights{&Draft::Row::weight, Rounding::up, "weights"};

/// The most decimals that keep the column's sum, and the capacity that goes with it, within the limit.
int decimals_kept(const app::Text& text, const Draft& draft, const Column& column, const Decimal& capacity,
                  const Warn& warn) {
  int needed = capacity.decimals;
  std::size_t longest = draft.capacity_line;
  for (const Draft::Row& row : draft.rows) {
    if ((row.*column.number).decimals <= needed) continue;
    needed = (row.*column.number).decimals;
    longest = row.line;
  }
  const auto line_past_limit = [&](int decimals) -> std::size_t {
    if (capacity.scaled(decimals, Rounding::down) > Instance::largest_sum) return draft.capacity_line;
    detail::Wide sum = 0;
    for (const Draft::Row& row : draft.rows) {
      sum += (row.*column.number).scaled(decimals, column.rounding);
      if (sum > Instance::largest_sum) return row.line;
    }
    return 0;
  };
  int kept = std::min(needed, Decimal::most_decimals);
  for (; const std::size_t line = line_past_limit(kept); --kept) {
    if (kept == 0) text.fail(line, std::string("the sum of the ") + column.name + " passes the limit of 10^18");
  }
  if (kept < needed) {
    text::Source(text).warn(
        warn, longest,
        std::string("the ") + column.name + " have more digits than exact arithmetic holds, and are rounded to " +
            to_string(kept) + " decimals" +
            (column.rounding == Rounding::up ? ", upwards and the capacity downwards: the items chosen always fit, but "
                                               "a packing that fits only within that margin is missed"
                                             : ""));
  }
  return kept;
}

Instance scaled(const app::Text& text, const Draft& draft, const Warn& warn) {
  const int profit_decimals = decimals_kept(text, draft, profits, {}, warn);
  const int weight_decimals = decimals_kept(text, draft, weights, draft.capacity, warn);
  std::vector<Item> items;
  items.reserve(draft.rows.size());
  for (const Draft::Row& row : draft.rows) {
    items.push_back({static_cast<std::int64_t>(row.profit.scaled(profit_decimals, profits.rounding)),
                     static_cast<std::int64_t>(row.weight.scaled(weight_decimals, weights.rounding))});
  }
  const auto capacity = static_cast<std::int64_t>(draft.capacity.scaled(weight_decimals, Rounding::down));
  return {std::move(items), capacity, profit_decimals};
}

void read_draft(const app::Text& text, std::optional<int> which, const Warn& warn, Draft& draft) {
  const Table table(text, warn);
  if (Table first = table; !step(first)) text.fail(0, "the file is empty");
  if (which && *which < 1) text.fail(0, "--instance counts from 1");
  if (is_pisingers(table)) return read_pisingers(table, which, draft);
  if (which > 1) text.fail(0, "--instance is " + to_string(*which) + ", but the file holds only one");
  read_table(table, warn, draft);
}

}  // namespace

Instance read_instance(const app::Text& text, std::optional<int> which, const Warn& warn) {
  Draft draft;
  read_draft(text, which, warn, draft);
  return scaled(text, draft, warn);
}

bool detail::reading_revised(const std::filesystem::path& file) {
  Draft draft;
  try {
    read_draft(app::Text::read(file), 1, {}, draft);
  } catch (const app::InputError&) {  // which each run will report
  }
  return draft.revised;
}

Instance load_instance(const std::filesystem::path& file, std::optional<int> which, const Warn& warn) {
  const auto trial = [&](const app::Text& start) { read_instance(start, which); };
  return read_instance(app::Text::read(file, {}, trial), which, warn);
}

}  // namespace bnb::knapsack
