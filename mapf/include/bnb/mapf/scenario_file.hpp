#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/instance.hpp>

#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf {

/// Takes a warning, as "FILE:LINE: CAUSE". An empty one drops it.
using Warn = std::function<void(const std::string&)>;

struct ScenarioOptions {
  /// Take the first so many agents; all of them if absent.
  std::optional<Agent> agents{};
  /// The map's file name, to hold against the one in the scenario; not compared if empty.
  std::string map_file{};
  Warn warn{};
};

/// On a grid a MovingAI scenario, and otherwise two node ids a line. Agents may share starts or goals.
/// Throws FormatError.
std::vector<Task> read_scenario(std::string_view text, std::string_view file, const Graph& graph,
                                const ScenarioOptions& options = {});

/// The map that a MovingAI scenario names, without its folder. Nothing for a scenario of node ids, which names none.
/// Throws FormatError.
std::optional<std::string> read_scenario_map_name(std::string_view text, std::string_view file);

/// Writes what `read_scenario` reads. The length column holds the Manhattan distance.
void write_scenario(std::ostream& out, const Instance& instance, std::string_view map_file);

}  // namespace bnb::mapf
