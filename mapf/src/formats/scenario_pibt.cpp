// pibt2's instances: "key=value" lines, and then "start x,start y,goal x,goal y" for each agent.
#include <algorithm>
#include <utility>

#include "format.hpp"
#include "grid.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;

struct Setting {
  std::string key;
  std::string_view value;
};

/// Moves to the next line that is no comment, and gives its key and value. An agent's line has no key.
std::optional<Setting> next_setting(Source& source) {
  while (source.next_line()) {
    const auto line = source.line();
    if (line.starts_with('#') && !error_cell(line)) continue;
    const auto mark = line.find('=');
    if (mark == line.npos) return Setting{};
    return Setting{lower_case(trim(line.substr(0, mark))), strip(line.substr(mark + 1), " \t,;")};
  }
  return std::nullopt;
}

std::optional<std::string> read_map_name(Source source) {
  while (const auto setting = next_setting(source)) {
    if (setting->key == "map_file" && !setting->value.empty()) return base_name(setting->value);
  }
  return std::nullopt;
}

/// The number of agents, if it is stated. Keys may stand anywhere.
std::optional<std::int64_t> read_settings(Source source, const ScenarioOptions& options) {
  std::optional<std::int64_t> agents;
  while (const auto setting = next_setting(source)) {
    const auto& [key, value] = *setting;
    if (among(key, {"task_num", "task_frequency"})) {
      source.fail("this is pibt2's lifelong pickup and delivery, with a stream of tasks; here each agent has one goal");
    } else if (key == "random_problem" && source.integer(value, key) != 0) {
      source.fail(
          "pibt2 draws this instance's agents at random, so the file holds none; 'bnb-cbs generate' draws some");
    } else if (key == "agents") {
      agents = source.integer_at(source.number(), value, "the number of agents", 1, max_agents);
    } else if (key == "map_file" && !options.map_file.empty() &&
               lower_case(stem(value)) != lower_case(stem(options.map_file))) {
      source.warn(options.warn, source.number(),
                  "the scenario is for " + excerpt(base_name(value)) + ", but the map is " +
                      excerpt(base_name(options.map_file)));
    }
  }
  return agents;
}

std::vector<Task> read(Source source, const Graph& grid, const ScenarioOptions& options) {
  if (!grid.is_grid()) source.fail("pibt2's instances are for grids; a scenario for a graph has two node ids a line");
  const auto stated = read_settings(source, options);
  GridTasks tasks(grid, source.file());
  for (Agent count = 0; count != options.agents; count = static_cast<Agent>(tasks.size())) {
    const auto setting = next_setting(source);
    if (!setting) {
      if (stated <= count) break;
      source.fail("the file ends after " + to_string(count) + " of its " + to_string(*stated) +
                  " agents, and pibt2 would draw all of them at random");
    }
    if (!setting->key.empty()) continue;
    if (stated == count) {
      source.warn(options.warn, source.number(),
                  "the file states " + to_string(*stated) + " agents, so this line and the rest are ignored");
      break;
    }
    const auto fields = split_quoted(source.line(), " \t,;");
    if (fields.size() != 4) source.fail("expected 'start x,start y,goal x,goal y', not " + excerpt(source.line()));
    const auto place = [&](int at) {
      return Place{source.integer(fields[at], "x"), source.integer(fields[at + 1], "y")};
    };
    const Place start = place(0);
    tasks.add(start, place(2), source.number());
  }
  return std::move(tasks).finish();
}

/// A plan of LaCAM's starts in the same way.
bool recognises(const Opening& opening) {
  if (opening.line.find('=') == std::string::npos) return false;
  bool names_map = false;
  for (Source source(opening.text, {}); const auto setting = next_setting(source);) {
    if (among(setting->key, {"solution", "solved", "solver"}) || source.line().starts_with("0:")) return false;
    names_map |= setting->key == "map_file";
  }
  return names_map;
}

}  // namespace

const Format pibt_scenario{
    .holds = Holds::scenario, .recognises = recognises, .read_scenario = read, .read_map_name = read_map_name};

}  // namespace bnb::mapf::detail
