#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/instance.hpp>

#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf {

struct ScenarioOptions {
  /// Take the first so many agents; all of them if absent.
  std::optional<Agent> agents{};
  /// The map's file name, to hold against the one in the scenario; not compared if empty.
  std::string map_file{};
  Warn warn{};
};

/// On a grid a MovingAI scenario, a table with titles or pibt2's instance, and otherwise two node ids a line. Agents
/// may share starts or goals. Throws FormatError.
std::vector<Task> read_scenario(std::string_view text, std::string_view file, const Graph& graph,
                                const ScenarioOptions& options = {});

/// The map that a scenario names, without its folder. Nothing for a scenario that names none, as one of node
/// ids does. Throws FormatError.
std::optional<std::string> read_scenario_map_name(std::string_view text, std::string_view file);

namespace detail {
/// For the first `agents` agents, or all. It is asked without the map, so the titles must tell the scenario's kind.
Revision scenario_revision(std::string_view text, std::optional<Agent> agents = {});
}  // namespace detail

/// Writes what `read_scenario` reads. The length column holds the Manhattan distance.
void write_scenario(std::ostream& out, const Instance& instance, std::string_view map_file);

}  // namespace bnb::mapf
