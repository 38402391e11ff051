// Links: text
#include <bnb/text/table.hpp>

#include <algorithm>
#include <string>
#include <vector>

#include "fuzz.hpp"

namespace {

using namespace bnb::text;

std::vector<Table::Cells> rows_of(const Text& text, bool titled) {
  Table table(text, [](const std::string& /*warning*/) {});
  if (titled) table.find_titles({"x"});
  std::vector<Table::Cells> rows;
  for (std::size_t line = 0; table.next(); line = table.number()) {
    require(table.number() > line && !table.cells().empty() && table.cells().size() <= table.width());
    rows.push_back(table.cells());
  }
  return rows;
}

}  // namespace

void fuzz(std::string_view bytes) {
  try {
    const Text text = Text::decode(bytes, "fuzz");
    rows_of(text, false);
    // What was read comes back the same from a CSV that quotes every cell.
    auto rows = rows_of(text, true);
    std::string saved = "x" + std::string(Table::most_columns - 2, ',') + "y\n";
    for (Table::Cells& row : rows) {
      row.insert(row.begin(), "row");
      for (const std::string& cell : row) saved += in_quotes(cell) + ',';
      saved += std::string(Table::most_columns - std::min(row.size(), Table::most_columns), ',') + '\n';
    }
    require(rows_of(Text::decode(saved, "again"), true) == rows);
    for (Table table(text); table.next();) table.real(0, "a number");
  } catch (const InputError&) {
    return;
  }
}
