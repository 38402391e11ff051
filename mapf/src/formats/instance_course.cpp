// The text format of university courses: "rows columns", the rows, the number of agents, and then for each its start
// and goal with the row first.
#include <algorithm>
#include <utility>

#include "format.hpp"
#include "grid.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
constexpr auto npos = std::string_view::npos;
constexpr std::string_view separators = " \t,;";

bool next_line(Source& source) {
  while (source.next_line()) {
    const auto line = source.line();
    const bool is_comment = line.starts_with('#') && !error_cell(line);
    if (!is_comment && !starts_with_word(line, "sep=")) return true;
  }
  return false;
}

std::vector<std::string_view> numbers_on(const Source& source) {
  return split_quoted(source.line().substr(0, source.line().find('#')), separators);
}

Graph read_grid(Source& source) {
  next_line(source);
  const auto header = numbers_on(source);
  if (header.size() != 2) source.fail("expected the numbers of rows and columns, not " + excerpt(source.line()));
  const auto height = source.integer(header[0], "the number of rows");
  const Size size{source.integer(header[1], "the number of columns"), height};
  if (const auto fault = size_fault(size)) source.fail(*fault);
  std::vector<bool> free;
  for (std::int64_t y = 0; y < height; ++y) {
    const bool more = next_line(source);
    if (const auto fields = numbers_on(source); !more || (fields.size() == 1 && parse_integer(fields[0]))) {
      source.fail("the map ends after " + to_string(y) + " rows, but its height is " + to_string(height));
    }
    std::string row(source.line());
    std::erase_if(row, [](char c) { return c == '"' || separators.find(c) != npos; });
    if (const auto fault = append_row(free, row, y, size)) source.fail(*fault);
  }
  return Graph::grid(static_cast<int>(size.width), static_cast<int>(height), free);
}

InstanceFile read(std::string_view text, std::string_view file, Agent most, const MapOptions& options) {
  Source source(text, file);
  Graph grid = read_grid(source);
  if (most == 0) return {{std::move(grid), {}}};
  if (!next_line(source)) source.fail("the file ends here; expected the number of agents");
  const auto counted = numbers_on(source);
  if (counted.size() != 1) {
    source.fail("expected the number of agents after " + to_string(grid.height()) + " rows, not " +
                excerpt(source.line()));
  }
  const auto count = source.integer(counted[0], "the number of agents");
  if (count < 0 || count > max_agents)
    source.fail("the number of agents must be from 1 to the limit of " + to_string(max_agents));

  GridTasks tasks(grid, file);
  while (tasks.size() < std::min<std::size_t>(count, most)) {
    if (!next_line(source))
      source.fail("the file ends after " + to_string(tasks.size()) + " of its " + to_string(count) + " agents");
    const auto fields = numbers_on(source);
    if (fields.size() != 4)
      source.fail("expected start row, start column, goal row and goal column, not " + excerpt(source.line()));
    const auto place = [&](int at) {
      return Place{source.integer(fields[at + 1], "a column"), source.integer(fields[at], "a row")};
    };
    tasks.add(place(0), place(2), source.number());
  }
  // The courses' own readers stop here too, and students lower the number to try fewer agents.
  if (count < most && next_line(source)) {
    source.warn(options.warn, source.number(),
                "the file states " + to_string(count) + " agents, so this line and the rest are ignored");
  }
  return {{grid, std::move(tasks).finish("this format has the row, y, first")}};
}

/// An older map starts the same way, but has no separators in its rows and nothing below them.
bool recognises(const Opening& opening) {
  const auto header = split_quoted(std::string_view(opening.line).substr(0, opening.line.find('#')), separators);
  if (header.size() != 2 || !parse_integer(header[0]) || !parse_integer(header[1])) return false;
  Source source(opening.rest, {});
  if (!next_line(source) || source.line().find_first_not_of(".@T\" \t,;") != npos) return false;
  if (strip(source.line(), separators).find_first_of(separators) != npos) return true;
  while (source.next_line()) {
    if (strip(source.line(), "\"").find_first_of("0123456789") == 0) return true;
  }
  return false;
}

}  // namespace

const Format course_instance{.holds = Holds::instance, .recognises = recognises, .read_instance = read};

}  // namespace bnb::mapf::detail
