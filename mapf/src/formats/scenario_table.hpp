#pragma once

#include <bnb/mapf/scenario_file.hpp>

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "source.hpp"

// A scenario is a table with an agent a line. Its map decides what the cells are: coordinates, or node ids.
namespace bnb::mapf::detail {

using Fields = std::vector<std::string_view>;
inline constexpr std::string_view any_separator = " \t,;|";

/// The columns that a row of titles names.
class Titles {
 public:
  /// In the order of a MovingAI scenario; then those of a scenario of node ids, and a third coordinate.
  enum Column { bucket, map, width, height, start_x, start_y, goal_x, goal_y, start, goal, third, other };

  /// Nothing unless the cells title the four coordinates, or a start and a goal.
  static std::optional<Titles> of(const Table::Cells& cells);

  bool has(Column column) const { return places_[column] >= 0; }
  std::optional<std::size_t> place(Column column) const {
    return has(column) ? std::optional<std::size_t>(places_[column]) : std::nullopt;
  }
  /// Whether the titles say no more than the format does without them.
  bool in_usual_order() const;
  /// Whether they have the start before the goal, and x before y.
  bool ascend() const;

 private:
  std::array<int, other> places_{};
  std::size_t count_ = 0;
};

/// A place among a scenario's lines, with the titles above it.
struct ScenarioLines {
  ScenarioLines(Source source, const Warn& warner) : table(source, warner), warn(warner) {}

  /// Table::advance, under a scenario's limit on the length of a line.
  bool advance();
  /// Whether the line is a comment, or a version that can be read. Fails on another version, and on a row that only
  /// looks like a comment.
  bool is_remark() const;
  /// Takes the line for the titles if it has this one. A comment can give them only above all rows and other titles.
  bool take_titles(Titles::Column needed);
  /// Moves past the lines that stand above a row of titles or the version, such as the table's name. Gives whether
  /// either follows, other than in a comment.
  bool skip_caption();
  bool is_reordered() const { return titles && !titles->in_usual_order(); }

  Table table;
  Warn warn;
  std::optional<Titles> titles;
  bool titles_are_comment = false;
  /// The readers set it at their first row.
  bool begun = false;
};

/// The line's first cell, if a spreadsheet has put an error there.
std::optional<std::string_view> agents_error_cell(std::string_view line);

std::vector<Task> read_grid_tasks(Source source, const Graph& grid, const ScenarioOptions& options);
std::optional<std::string> read_map_name(Source source);
std::vector<Task> read_node_tasks(Source source, const Graph& graph, const ScenarioOptions& options);
bool starts_with_node_pair(Source source, const Graph& graph);

}  // namespace bnb::mapf::detail
