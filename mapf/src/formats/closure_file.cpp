#include <bnb/mapf/closure_file.hpp>
#include <bnb/mapf/closures.hpp>

#include "format.hpp"
#include "grid.hpp"
#include "plan_builder.hpp"

namespace bnb::mapf {

using namespace detail;

namespace {

using std::to_string;

Vertex cell_in(const Table& table, std::size_t x, std::size_t y, const Graph& grid) {
  const Place place{table.integer(table.cell(x), "x"), table.integer(table.cell(y), "y")};
  if (place.on(grid) != no_vertex) return place.on(grid);
  table.fail(place.name() + (place.inside(grid) ? " is a wall already" : " is outside the map") +
             (place.exchanged().on(grid) == no_vertex ? "" : "; x is the column, y the row"));
}

Vertex node_in(const Table& table, std::size_t column, const Graph& graph) {
  const Vertex vertex = graph.vertex_named(table.cell(column));
  if (vertex == no_vertex) table.fail("the graph has no node with the id " + excerpt(table.cell(column)));
  return vertex;
}

Time last_time_in(const Table& table, std::size_t column, Time first) {
  const std::string_view cell = table.cell(column);
  if (among(lower_case(cell), {"", "forever", "for ever", "inf", "none"})) return for_ever;
  if (const auto last = parse_integer(cell); last && *last >= first && *last <= max_closure_time) {
    return static_cast<Time>(*last);
  }
  table.fail("the last time must be \"forever\", or a whole number from the first time, " + to_string(first) +
             ", to the limit of " + to_string(max_closure_time) + ", not " + excerpt(cell));
}

}  // namespace

std::vector<Blocked> read_blocked(std::string_view text, std::string_view file, const Graph& graph,
                                  const Warn& warn) try {
  const bool grid = graph.is_grid();
  Table table(Source(text, file), warn);
  table.find_titles({"first"}, {grid ? Table::FirstColumn::number : Table::FirstColumn::text},
                    std::string("a table of blocked cells needs a row of titles: ") +
                        (grid ? "x, y, first, last" : "node, first, last"));
  const std::size_t place = grid ? table.column({"x", "column", "col"}) : table.column({"node", "vertex"});
  const std::size_t row = grid ? table.column({"y", "row"}) : 0;
  const std::size_t first = table.column({"first"});
  const std::size_t last = table.column({"last"});
  std::vector<Blocked> blocked;
  while (table.next()) {
    if (blocked.size() == max_closures) table.fail("more blocked cells than the limit of " + to_string(max_closures));
    const Vertex vertex = grid ? cell_in(table, place, row, graph) : node_in(table, place, graph);
    const auto from = static_cast<Time>(table.integer(first, "the first time", 0, max_closure_time));
    blocked.push_back({vertex, from, last_time_in(table, last, from)});
  }
  return blocked;
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

std::vector<Path> read_obstacles(std::string_view text, std::string_view file, const Graph& graph) try {
  const Format* const format = format_for(Holds::plan, text, file);
  Source source(text, file);
  source.next_line();
  if (!format || !format->read_paths) {
    source.fail("obstacles must be a plan in the format json, paths or visualizer, and none of these starts with " +
                excerpt(source.line()));
  }
  if (format->grids_only && !graph.is_grid())
    source.fail("this format is for grids; obstacles on a graph must be JSON");
  const Instance no_agents{graph, {}};
  PlanBuilder builder(no_agents, PlanBuilder::Of::obstacles);
  format->read_paths(text, file, builder);
  std::vector<Path> paths = std::move(builder).paths();
  if (const auto empty = std::ranges::find_if(paths, &Path::empty); empty != paths.end()) {
    throw source.error_at(0, "obstacle " + to_string(empty - paths.begin()) + " has an empty path");
  }
  return paths;
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

}  // namespace bnb::mapf
