#include "csv.hpp"

#include "row.hpp"

#include <algorithm>
#include <array>
#include <ostream>
#include <string_view>

namespace bnb::app::report {
namespace {

struct Column {
  const char* title;
  /// The object that holds `key`, unless the row itself does.
  const char* within = nullptr;
  const char* key = title;
};

constexpr std::array<Column, 22> columns = {{{"group"},
                                             {"instance"},
                                             {"selector", "options"},
                                             {"status"},
                                             {"stop"},
                                             {"objective"},
                                             {"bound"},
                                             {"gap"},
                                             {"expanded"},
                                             {"generated"},
                                             {"dive_breaks"},
                                             {"max_open"},
                                             {"seconds"},
                                             {"zone_dual", "zones", "dual"},
                                             {"zone_optimal", "zones", "optimal"},
                                             {"zone_primal", "zones", "primal"},
                                             {"first_expanded", "first_incumbent", "expanded"},
                                             {"first_seconds", "first_incumbent", "seconds"},
                                             {"first_objective", "first_incumbent", "objective"},
                                             {"first_bound", "first_incumbent", "bound"},
                                             {"checked"},
                                             {"message"}}};

/// A spreadsheet that splits at semicolons or tabs pays no heed to our quotes, so a cell may also begin after those,
/// and after a line break.
std::string quoted_text(std::string_view text) {
  const auto among = [](std::string_view letters, char letter) { return letters.find(letter) != letters.npos; };
  std::string field = "\"";
  bool cell_begins = true;
  for (const char letter : text) {
    if (cell_begins && among("=+-@\t\r", letter)) field += '\'';
    if (letter == '"') field += '"';
    field += letter == '\0' ? ' ' : letter;
    cell_begins =
        among(";\t\r\n", letter) || (cell_begins && (letter == '"' || static_cast<unsigned char>(letter) <= ' '));
  }
  return field + '"';
}

std::string field(const Row& value) {
  return value.is_null() || value.is_number() || value.is_boolean() ? text_of(value) : quoted_text(text_of(value));
}

}  // namespace

void Csv::add(const Row& row) {
  std::string text;
  for (const Column& column : columns) {
    text += field(member(column.within ? member(row, column.within) : row, column.key)) + ',';
  }
  const Row& options = member(row, "options");
  if (options.is_object()) {
    for (const auto& option : options.items()) {
      if (option.key() != "selector" && std::ranges::count(options_, option.key()) == 0) {
        options_.push_back(option.key());
      }
    }
  }
  for (const std::string& name : options_) text += field(member(options, name.c_str())) + ',';
  lines_.push_back({text.substr(0, text.size() - 1), options_.size()});
}

void Csv::write(std::ostream& out) const {
  for (const Column& column : columns) out << (&column == columns.data() ? "" : ",") << column.title;
  for (const std::string& name : options_) out << ',' << quoted_text("option_" + name);
  out << "\r\n";
  for (const Line& line : lines_) out << line.text << std::string(options_.size() - line.options, ',') << "\r\n";
}

}  // namespace bnb::app::report
