#pragma once

#include <optional>
#include <string>

#include "grid.hpp"
#include "scenario_table.hpp"

namespace bnb::mapf::detail {

/// An agent's line in a scenario for a grid. Under titles, the map's name and size may be absent.
struct AgentRow {
  std::string map;
  std::optional<Place> size;
  Place start;
  Place goal;
  /// Whether it has the last of MovingAI's fields, or needs none.
  bool complete = false;
  /// Whether a cell among its numbers is empty, so that the length would pass for the last of them.
  bool has_gap = false;
};

struct AgentRows : ScenarioLines {
  using ScenarioLines::ScenarioLines;

  /// Moves to an agent's line.
  bool next();
  /// As the titles have it; and in MovingAI's order, whatever they say.
  AgentRow row() const;
  AgentRow row_by_position() const;
  /// Those that are not empty.
  Fields fields() const;
};

}  // namespace bnb::mapf::detail
