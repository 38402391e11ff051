#include <bnb/mapf/scenario_file.hpp>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <ostream>

#include "source.hpp"

namespace bnb::mapf {
namespace {

using namespace detail;
using std::to_string;
using Fields = std::vector<std::string_view>;

constexpr auto npos = std::string_view::npos;
constexpr std::string_view any_separator = " \t,;|";
constexpr std::size_t max_line_bytes = 8192;
constexpr std::string_view columns = "bucket, map, width, height, start x, start y, goal x, goal y, length";

/// A place as the file gives it, which may be far outside any map.
struct Place {
  std::int64_t x = 0;
  std::int64_t y = 0;

  std::string name() const { return '(' + to_string(x) + ',' + to_string(y) + ')'; }
  bool inside(const Graph& grid) const { return x >= 0 && y >= 0 && x < grid.width() && y < grid.height(); }
  Vertex on(const Graph& grid) const {
    return inside(grid) ? grid.vertex_at({static_cast<int>(x), static_cast<int>(y)}) : no_vertex;
  }
  Place exchanged() const { return {y, x}; }
};

/// An agent's line in a MovingAI scenario.
struct Row {
  std::string_view map;
  Place size;
  Place start;
  Place goal;
  bool has_length = false;
};

bool next_line(Source& source) {
  if (!source.next_line()) return false;
  if (source.line().size() > max_line_bytes) {
    source.fail("the line is longer than a scenario's limit of " + to_string(max_line_bytes) + " bytes");
  }
  return true;
}

/// Whether the line is a comment, a spreadsheet's separator hint or a version that can be read.
bool is_remark(const Source& source) {
  const auto line = trim(source.line(), "\"");
  if (source.line().starts_with('#') || starts_with_word(line, "sep=")) return true;
  if (!starts_with_word(line, "version")) return false;
  const auto version = trim(line.substr(7), " \t,;|:=\"");
  if (version != "1,0" && parse_real(version).value_or(2) > 1) {
    source.fail("this is version " + excerpt(version) + " of the scenario format; only version 1 can be read");
  }
  return true;
}

Fields split_row(std::string_view line) {
  if (Fields fields = split_fields(line, "\t"); fields.size() >= 9) return fields;
  Fields most;
  for (const std::string_view separators : {";", ",", "|", " \t"}) {
    Fields fields = split_fields(line, separators);
    if (fields.size() >= 8) return fields;
    if (fields.size() > most.size()) most = std::move(fields);
  }
  return most;
}

bool is_numeric(std::string_view field) { return field.find_first_not_of("0123456789+-.,") == npos; }

/// Whether the fields are column titles. Titles in another order are refused, since the order is what is read.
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
  source.fail("cannot follow these column titles; remove them, and order the columns as " + std::string(columns));
}

Row parse_row(const Source& source, const Fields& fields) {
  const auto refuse = [&] {
    source.fail("expected 9 fields (" + std::string(columns) + "), but found " + to_string(fields.size()) + " in " +
                excerpt(source.line()));
  };
  if (fields.size() < 8) refuse();
  // The map's name anchors the columns: an index column may come before it, and blanks may have split it.
  std::size_t first = std::find_if_not(fields.begin(), fields.begin() + 3, is_numeric) - fields.begin();
  if (first == 3 || (first == 0 && !is_numeric(fields[1]))) first = 1;
  std::size_t last = first;
  for (std::size_t at = first + 1; at + 6 < fields.size(); ++at) {
    if (fields[at].ends_with(".map")) last = at;
  }
  const std::size_t after = fields.size() - last - 1;
  // A further number may be half of a coordinate with a decimal comma; further words are a note.
  if (after < 6 || (after > 7 && is_numeric(fields[last + 8]))) refuse();
  const auto number = [&](std::size_t column, std::string_view what) {
    return source.integer(fields[last + column], what);
  };
  return {{fields[first].data(), fields[last].data() + fields[last].size()},
          {number(1, "the width"), number(2, "the height")},
          {number(3, "start x"), number(4, "start y")},
          {number(5, "goal x"), number(6, "goal y")},
          after > 6};
}

std::optional<Row> next_row(Source& source) {
  while (next_line(source)) {
    if (is_remark(source)) continue;
    const Fields fields = split_row(source.line());
    if (!is_heading(source, fields)) return parse_row(source, fields);
  }
  return std::nullopt;
}

bool has_size(const Row& row, const Graph& grid) {
  const auto fits = [&](Place size) { return size.x == grid.width() && size.y == grid.height(); };
  return fits(row.size) || fits(row.size.exchanged());
}

/// One difference from the map, in name or size, gives a warning; two are an error.
std::optional<std::string> compare_with_map(const Source& source, const Row& row, const Graph& grid,
                                            const std::string& map_file) {
  const bool same_name = map_file.empty() || lower_case(stem(row.map)) == lower_case(stem(map_file));
  if (same_name && has_size(row, grid)) return std::nullopt;
  const std::string cause = "the scenario is for " + excerpt(base_name(row.map)) + ", " + to_string(row.size.x) +
                            " by " + to_string(row.size.y) + ", but the map is " +
                            (map_file.empty() ? "" : excerpt(base_name(map_file)) + ", ") + to_string(grid.width()) +
                            " by " + to_string(grid.height());
  if (!same_name && !has_size(row, grid)) source.fail(cause);
  return source.error_at(source.number(), cause).what();
}

std::string misplaced(const Row& row, std::size_t agent, const Graph& grid) {
  const bool start = row.start.on(grid) == no_vertex;
  const Place place = start ? row.start : row.goal;
  return std::string(start ? "the start " : "the goal ") + place.name() + " of agent " + to_string(agent) +
         (place.inside(grid) ? " is on an obstacle"
                             : " is outside the map, where x is 0 to " + to_string(grid.width() - 1) +
                                   " and y is 0 to " + to_string(grid.height() - 1));
}

void check_room(const Source& source, const std::vector<Task>& tasks) {
  if (tasks.size() == max_agents) source.fail("more agents than the limit of " + to_string(max_agents));
}

std::vector<Task> read_grid_tasks(Source& source, const Graph& grid, const ScenarioOptions& options) {
  std::vector<Task> tasks;
  std::optional<std::string> warning;
  std::optional<FormatError> error;
  bool fits_exchanged = true;
  std::optional<Row> previous;
  while (std::ssize(tasks) != options.agents) {
    const auto row = next_row(source);
    if (!row) break;
    check_room(source, tasks);
    if (!row->has_length) {
      // The length may be left out of a whole file. A line that alone is short may have lost any of its fields.
      Source ahead = source;
      const auto neighbour = previous ? previous : next_row(ahead);
      if (!has_size(*row, grid) || (neighbour && neighbour->has_length)) {
        source.fail("a field is missing; the 9 fields are " + std::string(columns));
      }
    }
    if (!previous || previous->map != row->map || !has_size(*row, grid)) {
      auto difference = compare_with_map(source, *row, grid, options.map_file);
      if (!warning) warning = std::move(difference);
    }
    const Task task{row->start.on(grid), row->goal.on(grid)};
    if (!error && (task.start == no_vertex || task.goal == no_vertex)) {
      error = source.error_at(source.number(), misplaced(*row, tasks.size(), grid));
    }
    fits_exchanged &= row->start.exchanged().on(grid) != no_vertex && row->goal.exchanged().on(grid) != no_vertex;
    tasks.push_back(task);
    previous = row;
  }
  if (warning && options.warn) options.warn(*warning);
  if (!error) return tasks;
  const std::string hint = "; every start and goal would fit with x and y exchanged (x is the column, y the row)";
  throw source.error_at(error->line(), error->cause() + (fits_exchanged ? hint : ""));
}

Vertex node_named(const Graph& graph, std::string_view id) {
  if (const bool quoted = id.size() > 2 && id.front() == '"' && id.back() == '"'; quoted) {
    const Vertex vertex = graph.vertex_named(undouble_quotes(id.substr(1, id.size() - 2)));
    if (vertex != no_vertex) return vertex;
  }
  return graph.vertex_named(id);
}

/// Ids may hold separators, as NetworkX's "(0, 1)" does, so the line is cut wherever that leaves two known ids.
std::optional<Task> parse_node_pair(const Source& source, const Graph& graph) {
  const auto line = trim(source.line(), any_separator);
  std::optional<Task> found;
  for (auto cut = line.find_first_of(any_separator); cut != npos;) {
    const auto resume = line.find_first_not_of(any_separator, cut);
    const Task task{node_named(graph, line.substr(0, cut)), node_named(graph, line.substr(resume))};
    if (task.start != no_vertex && task.goal != no_vertex) {
      if (found)
        source.fail(excerpt(line) + " can be cut into two node ids in several ways; put them in double quotes");
      found = task;
    }
    cut = line.find_first_of(any_separator, resume);
  }
  return found;
}

[[noreturn]] void refuse_node_pair(const Source& source, const Graph& graph) {
  for (const std::string_view separators : {std::string_view("\t"), any_separator}) {
    const Fields ids = split_fields(source.line(), separators);
    if (ids.size() != 2) continue;
    for (const auto id : ids) {
      if (graph.vertex_named(id) == no_vertex) source.fail("the graph has no node with the id " + excerpt(id));
    }
  }
  source.fail("a scenario for a graph has two of its node ids a line, start and goal, not " + excerpt(source.line()));
}

/// Whether a line that is no pair of ids is a remark or a heading, rather than a pair with a slip in it.
bool is_aside(const Source& source, const Graph& graph) {
  const Fields words = split_fields(source.line(), any_separator);
  if (words.size() == 2 && lower_case(words[0]) == "start" && lower_case(words[1]) == "goal") return true;
  return (words.empty() || graph.vertex_named(words[0]) == no_vertex) && is_remark(source);
}

std::vector<Task> read_graph_tasks(Source& source, const Graph& graph, std::optional<Agent> agents) {
  std::vector<Task> tasks;
  while (std::ssize(tasks) != agents && next_line(source)) {
    if (const auto task = parse_node_pair(source, graph)) {
      check_room(source, tasks);
      tasks.push_back(*task);
    } else if (!is_aside(source, graph)) {
      refuse_node_pair(source, graph);
    }
  }
  return tasks;
}

}  // namespace

std::vector<Task> read_scenario(std::string_view text, std::string_view file, const Graph& graph,
                                const ScenarioOptions& options) {
  Source source(text, file);
  if (options.agents && (*options.agents < 1 || *options.agents > max_agents)) {
    source.fail("the number of agents must be from 1 to the limit of " + to_string(max_agents) + ", not " +
                to_string(*options.agents));
  }
  // Node ids can look like anything.
  if (Source first = source; graph.is_grid() || !next_line(first) || !parse_node_pair(first, graph)) {
    refuse_other_content(text, file, "a scenario");
  }
  auto tasks =
      graph.is_grid() ? read_grid_tasks(source, graph, options) : read_graph_tasks(source, graph, options.agents);
  if (tasks.empty()) throw source.error_at(0, "the scenario is empty: it has no agents");
  if (std::ssize(tasks) < options.agents) {
    throw source.error_at(
        0, to_string(*options.agents) + " agents are asked for, but the scenario has only " + to_string(tasks.size()));
  }
  return tasks;
}

std::optional<std::string> read_scenario_map_name(std::string_view text, std::string_view file) {
  refuse_other_content(text, file, "a scenario");
  Source source(text, file);
  while (next_line(source)) {
    if (is_remark(source)) continue;
    const Fields fields = split_row(source.line());
    if (fields.size() < 8) return std::nullopt;
    if (!is_heading(source, fields)) return base_name(parse_row(source, fields).map);
  }
  throw source.error_at(0, "the scenario is empty: it has no agents");
}

void write_scenario(std::ostream& out, const Instance& instance, std::string_view map_file) {
  const Graph& graph = instance.graph;
  const auto protect = [](const std::string& text, std::string_view special) {
    return text.find_first_of(special) == npos ? text : in_quotes(text);
  };
  if (!graph.is_grid()) {
    const auto id = [&](Vertex vertex) { return protect(graph.name(vertex), " \t,;|\"#"); };
    for (const Task task : instance.tasks) out << id(task.start) << '\t' << id(task.goal) << '\n';
    return;
  }
  const std::string name = base_name(map_file);
  const std::string map = trim(name).empty() ? "unnamed.map" : protect(name, "\"");
  out << "version 1\n";
  for (const Task task : instance.tasks) {
    const Cell start = graph.cell(task.start);
    const Cell goal = graph.cell(task.goal);
    const int length = std::abs(start.x - goal.x) + std::abs(start.y - goal.y);
    out << "0\t" << map;
    // to_string, because the stream's locale may group digits.
    for (const int number : {graph.width(), graph.height(), start.x, start.y, goal.x, goal.y, length}) {
      out << '\t' << to_string(number);
    }
    out << '\n';
  }
}

}  // namespace bnb::mapf
