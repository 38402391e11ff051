// MovingAI's scenario, and any table whose titles name the coordinates.
#include <algorithm>
#include <utility>

#include "file_names.hpp"
#include "scenario_rows.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;

constexpr auto npos = std::string_view::npos;
constexpr std::string_view columns = "bucket, map, width, height, start x, start y, goal x, goal y, length";

/// Whether the fields are titles that Titles cannot tell apart, as when blanks are both in and between them. These
/// must be in the usual order.
bool is_heading(const Source& source, const Fields& fields) {
  if (fields.size() < 8 || std::ranges::any_of(fields, is_numeric)) return false;
  std::string titles;
  for (const char c : lower_case(source.line())) {
    if (c >= 'a' && c <= 'z') titles += c;
  }
  for (const std::string_view order : {"startxstartygoalxgoaly", "startxcoordinatestartycoordinategoalxcoordinategoaly",
                                       "sxsygxgy", "xstartystartxgoalygoal", "startcolstartrowgoalcolgoalrow"}) {
    if (titles.find(order) != npos) return true;
  }
  source.fail(
      "cannot follow these column titles; call the columns start_x, start_y, goal_x and goal_y, or remove the titles "
      "and order them as " +
      std::string(columns));
}

bool has_size(const AgentRow& row, const Graph& grid) {
  const auto fits = [&](Place size) { return size.x == grid.width() && size.y == grid.height(); };
  return !row.size || fits(*row.size) || fits(row.size->exchanged());
}

/// One difference from the map, in name or size, gives a warning; two are an error.
std::optional<std::string> compare_with_map(const Source& source, const AgentRow& row, const Graph& grid,
                                            const std::string& map_file) {
  const bool same_name = map_file.empty() || row.map.empty() || lower_case(stem(row.map)) == lower_case(stem(map_file));
  if (same_name && has_size(row, grid)) return std::nullopt;
  const std::string cause = "the scenario is for " + (row.map.empty() ? "a map" : excerpt(base_name(row.map))) +
                            (row.size ? ", " + to_string(row.size->x) + " by " + to_string(row.size->y) : "") +
                            ", but the map is " + (map_file.empty() ? "" : excerpt(base_name(map_file)) + ", ") +
                            to_string(grid.width()) + " by " + to_string(grid.height());
  if (!same_name && !has_size(row, grid)) source.fail(cause);
  return source.error_at(source.number(), cause).what();
}

bool second_is_complete(Source source) {
  AgentRows rows(source, {});
  rows.skip_caption();
  return rows.next() && rows.next() && rows.row().complete;
}

}  // namespace

bool AgentRows::next() {
  while (advance()) {
    if (is_remark()) {
      take_titles(Titles::start_x);
    } else if (std::ranges::count_if(table.cells(), is_numeric) >= 4 ||
               !(take_titles(Titles::start_x) || (!is_reordered() && is_heading(table, fields())))) {
      return begun = true;
    }
  }
  return false;
}

Fields AgentRows::fields() const {
  Fields filled(table.cells().begin(), table.cells().end());
  std::erase(filled, "");
  if (filled.size() >= (table.separator() == '\t' ? 9 : 8)) return filled;
  // A line that was added by hand may have blanks for the file's separator.
  Fields words = split_quoted(table.line(), " \t");
  return words.size() > filled.size() ? words : filled;
}

AgentRow AgentRows::row_by_position() const {
  const Fields filled = fields();
  const auto refuse = [&] {
    table.fail("expected 9 fields (" + std::string(columns) + "), but found " + to_string(filled.size()) + " in " +
               excerpt(table.line()));
  };
  if (filled.size() < 8) refuse();
  // The map's name anchors the columns: an index column may come before it, and blanks may have split it.
  std::size_t first = std::find_if_not(filled.begin(), filled.begin() + 3, is_numeric) - filled.begin();
  if (first == 3 || (first == 0 && !is_numeric(filled[1]))) first = 1;
  std::size_t last = first;
  for (std::size_t at = first + 1; at + 6 < filled.size(); ++at) {
    if (filled[at].ends_with(".map")) last = at;
  }
  const std::size_t after = filled.size() - last - 1;
  // A further number may be half of a coordinate with a decimal comma; further words are a note.
  if (after < 6 || (after > 7 && is_numeric(filled[last + 8]))) refuse();
  const auto number = [&](std::size_t column, std::string_view what) {
    return table.integer(filled[last + column], what);
  };
  AgentRow row{std::string(filled[first]),
               Place{number(1, "the width"), number(2, "the height")},
               {number(3, "start x"), number(4, "start y")},
               {number(5, "goal x"), number(6, "goal y")},
               after > 6};
  for (std::size_t at = first + 1; at <= last; ++at) (row.map += table.separator()) += filled[at];
  std::size_t passed = 0;
  for (const std::string& cell : table.cells()) {
    passed += !cell.empty();
    row.has_gap |= cell.empty() && passed > last && passed < last + 7 && (after == 6 || !is_numeric(filled[last + 7]));
  }
  return row;
}

AgentRow AgentRows::row() const {
  if (titles && titles->has(Titles::third)) {
    table.fail("the column " + excerpt(table.titles()[*titles->place(Titles::third)]) +
               " gives a third coordinate, but a map has only x and y; for several levels, give a graph in GraphML");
  }
  // Under the usual titles, a row that does not fill them is read as if there were none.
  const bool fills_titles = titles && titles->has(Titles::width) && titles->has(Titles::height) &&
                            table.separator() != ' ' && table.cells().size() == table.titles().size();
  if (!is_reordered() && !fills_titles) return row_by_position();
  table.expect_row();
  const auto cell = [&](Titles::Column column) { return table.cell(titles->place(column)); };
  const auto number = [&](Titles::Column column, std::string_view what) { return table.integer(cell(column), what); };
  AgentRow row{std::string(cell(Titles::map)),
               std::nullopt,
               {number(Titles::start_x, "start x"), number(Titles::start_y, "start y")},
               {number(Titles::goal_x, "goal x"), number(Titles::goal_y, "goal y")},
               true};
  if (titles->has(Titles::width) && titles->has(Titles::height)) {
    row.size = {number(Titles::width, "the width"), number(Titles::height, "the height")};
  }
  return row;
}

std::vector<Task> read_grid_tasks(Source source, const Graph& grid, const ScenarioOptions& options) {
  AgentRows rows(source, options.warn);
  rows.skip_caption();
  GridTasks tasks(grid, source.file());
  std::optional<std::string> warning;
  std::optional<AgentRow> previous;
  while (static_cast<Agent>(tasks.size()) != options.agents && rows.next()) {
    AgentRow row = rows.row();
    // The length may be left out of a whole file. A line that alone is short may have lost any of its fields.
    if (row.has_gap ||
        (!row.complete && (!has_size(row, grid) || (previous ? previous->complete : second_is_complete(source))))) {
      rows.table.fail("a field is missing; the 9 fields are " + std::string(columns));
    }
    if (!previous || previous->map != row.map || !has_size(row, grid)) {
      auto difference = compare_with_map(rows.table, row, grid, options.map_file);
      if (!warning) warning = std::move(difference);
    }
    tasks.add(row.start, row.goal, rows.table.number());
    previous = std::move(row);
  }
  if (warning && options.warn) options.warn(*warning);
  return std::move(tasks).finish();
}

std::optional<std::string> read_map_name(Source source) {
  AgentRows rows(source, {});
  rows.skip_caption();
  if (!rows.next()) throw source.error_at(0, "the scenario is empty: it has no agents");
  if (!rows.is_reordered() && (rows.fields().size() < 8 || Titles::of(rows.table.cells()))) return std::nullopt;
  const std::string name = base_name(rows.row().map);
  return name.empty() ? std::nullopt : std::optional(name);
}

}  // namespace bnb::mapf::detail
