#include <bnb/mapf/map_file.hpp>

#include "graphml.hpp"
#include "source.hpp"

namespace bnb::mapf {
namespace {

using namespace detail;
using std::to_string;

struct Size {
  std::int64_t width = 0;
  std::int64_t height = 0;
};

bool is_free(char cell) { return cell == '.' || cell == 'G' || cell == 'S' || cell == 'E'; }
bool is_blocked(char cell) { return cell == '@' || cell == 'O' || cell == 'T' || cell == 'W'; }

/// The cause for which no grid has this size, if there is one.
std::optional<std::string> size_fault(Size size) {
  if (size.width <= 0 || size.height <= 0) return "a map needs a width and a height of at least 1";
  if (size.width <= max_cells / size.height) return std::nullopt;
  return "a map of width " + to_string(size.width) + " and height " + to_string(size.height) +
         " is too large; the limit is " + to_string(max_cells) + " cells";
}

/// Appends a row's cells, or gives the cause for which it cannot.
std::optional<std::string> append_row(std::vector<bool>& free, std::string_view row, std::int64_t y, Size size) {
  for (std::size_t x = 0; x < row.size(); ++x) {
    if (is_free(row[x]) || is_blocked(row[x])) continue;
    std::size_t bytes = 1;
    while (x + bytes < row.size() && (row[x + bytes] & 0xC0) == 0x80) ++bytes;
    return "unknown cell " + excerpt(row.substr(x, bytes)) + " in row " + to_string(y + 1) + ", column " +
           to_string(x + 1) + " (x = " + to_string(x) + ", y = " + to_string(y) +
           "); free cells are . G S E, and blocked ones @ O T W";
  }
  if (std::ssize(row) != size.width) {
    return "row " + to_string(y + 1) + " has " + to_string(row.size()) + " cells, but the width is " +
           to_string(size.width) +
           (y == 0 && std::ssize(row) == size.height ? "; are height and width exchanged?" : "");
  }
  for (const char cell : row) free.push_back(is_free(cell));
  return std::nullopt;
}

/// Leaves the source on the first row, if there is one.
Size read_header(Source& source) {
  std::optional<std::int64_t> width;
  std::optional<std::int64_t> height;
  const auto check_size = [&] {
    if (const auto fault = width && height ? size_fault({*width, *height}) : std::nullopt) source.fail(*fault);
  };
  while (source.next_line()) {
    if (source.line().starts_with('#') && !(width && height)) continue;
    const auto words = split_fields(source.line(), " \t,;:=");
    const std::string key = words.empty() ? "" : lower_case(words[0]);
    if (key == "type") continue;
    if (key == "height" || key == "width") {
      auto& side = key == "height" ? height : width;
      if (side) source.fail("the " + key + " is given twice");
      if (words.size() != 2) source.fail("expected '" + key + "' and one whole number, not " + excerpt(source.line()));
      side = source.integer(words[1], "the " + key);
    } else if (!width && !height && words.size() == 2 && parse_integer(words[0])) {
      height = source.integer(words[0], "the number of rows");
      width = source.integer(words[1], "the number of columns");
    } else if (key == "map" && words.size() == 1) {
      source.next_line();
      break;
    } else if (width && height) {
      break;
    } else {
      source.fail("expected a map's header ('type octile', 'height H', 'width W', 'map') or GraphML, not " +
                  excerpt(source.line()));
    }
    check_size();
  }
  if (!width || !height) throw source.error_at(0, std::string("the header gives no ") + (height ? "width" : "height"));
  return {*width, *height};
}

}  // namespace

Graph read_map(std::string_view text, std::string_view file) {
  refuse_other_content(text, file, "a map");
  if (content_of(text) == Content::xml) return read_graphml(text, file);
  Source source(text, file);
  const Size size = read_header(source);
  std::vector<bool> free;
  std::int64_t rows = 0;
  for (; !source.line().empty(); source.next_line(), ++rows) {
    if (rows == size.height) source.fail("the map has more rows than its height of " + to_string(size.height));
    if (const auto fault = append_row(free, source.line(), rows, size)) source.fail(*fault);
  }
  if (rows < size.height) {
    source.fail("the map ends after " + to_string(rows) + " rows, but its height is " + to_string(size.height));
  }
  return Graph::grid(static_cast<int>(size.width), static_cast<int>(size.height), free);
}

Graph grid_from_rows(const std::vector<std::string>& rows) {
  const Size size{rows.empty() ? 0 : std::ssize(rows[0]), std::ssize(rows)};
  if (const auto fault = size_fault(size)) throw FormatError("rows", 0, *fault);
  std::vector<bool> free;
  for (std::int64_t y = 0; y < size.height; ++y) {
    if (const auto fault = append_row(free, rows[y], y, size)) throw FormatError("rows", y + 1, *fault);
  }
  return Graph::grid(static_cast<int>(size.width), static_cast<int>(size.height), free);
}

}  // namespace bnb::mapf
