#include <bnb/cbs/files.hpp>

#include <filesystem>
#include <map>

#include "options.hpp"

namespace bnb::cbs {
namespace {

namespace fs = std::filesystem;
using app::Kind;

std::optional<mapf::Agent> agents_named(const app::Arguments& arguments) {
  return arguments.has("agents") ? std::optional<mapf::Agent>(arguments.integer("agents")) : std::nullopt;
}

fs::path file_named(const app::Arguments& arguments, std::string_view option) {
  return arguments.has(option) ? arguments.text(option) : "";
}

}  // namespace

std::vector<app::Option> instance_options() {
  return {{.name = "map",
           .kind = Kind::input,
           .help = "a MovingAI map or a GraphML graph (default: the map that the scenario names)",
           .letter = 'm'},
          {.name = "scen",
           .kind = Kind::input,
           .help = "the agents' starts and goals, or a whole instance in YAML or a course's format",
           .required = true,
           .letter = 'a'},
          {.name = "agents",
           .kind = Kind::integer,
           .help = "take the scenario's first N (default: all)",
           .letter = 'k',
           .role = app::Role::instance,
           .least = 1,
           .most = mapf::max_agents},
          {.name = "map-dir",
           .kind = Kind::folder,
           .help = "where to look for that map, before the scenario's folder",
           .heading = files_heading},
          unit_edges_option(),
          {.name = "at-goal",
           .kind = Kind::choice,
           .help = "what an agent does once it has arrived",
           .default_value = "stay",
           .role = app::Role::instance,
           .choices = {"stay", "disappear"}},
          {.name = "blocked", .kind = Kind::input, .help = "a table of closed cells, titled x, y, first, last"},
          {.name = "obstacles", .kind = Kind::input, .help = "a plan of other robots, which stay at their last cells"}};
}

app::Option unit_edges_option() {
  return {.name = "unit-edges",
          .kind = Kind::flag,
          .help = "ignore the lengths that a graph gives its edges",
          .default_value = "off",
          .role = app::Role::instance,
          .heading = files_heading};
}

NamedInstance instance_named(const app::Arguments& arguments) {
  const InstanceFiles files{.map = file_named(arguments, "map"),
                            .scenario = arguments.text("scen"),
                            .agents = agents_named(arguments),
                            .unit_edges = arguments.flag("unit-edges"),
                            .warn = [&](const std::string& message) { arguments.warn(message); },
                            .blocked = file_named(arguments, "blocked"),
                            .obstacles = file_named(arguments, "obstacles")};
  mapf::InstanceFile read = load(files);
  if (arguments.text("at-goal") == "disappear") read.instance.at_goal = mapf::AtGoal::disappear;
  return {std::move(read.instance),
          {.map_file = (files.map.empty() ? files.scenario : files.map).filename(),
           .scenario_file = files.scenario.filename(),
           .agent_names = std::move(read.agent_names),
           .quoted_numbers = read.quoted_numbers}};
}

void find_map(app::Arguments& arguments) {
  if (arguments.has("map")) return;
  const fs::path scenario = arguments.text("scen");
  // A pipe can be read only once, so it must hold its own map.
  if (std::error_code error; fs::is_other(scenario, error) || holds_instance(scenario)) return;
  const auto map = map_name_in(scenario);
  if (!map) throw app::InputError(scenario, 0, "this scenario names no map, so give one with --map");
  std::vector<fs::path> folders = {scenario.parent_path()};
  if (arguments.has("map-dir")) folders.insert(folders.begin(), arguments.text("map-dir"));
  for (const fs::path& folder : folders) {
    if (std::error_code error; fs::exists(folder / *map, error)) return arguments.set("map", folder / *map);
  }
  const std::string elsewhere =
      arguments.has("map-dir") ? " or in " + arguments.text("map-dir") : "; give --map or --map-dir";
  throw app::InputError(scenario, 0, "its map " + app::excerpt(*map) + " is not beside it" + elsewhere);
}

std::function<std::string(const app::Arguments&)> reading_revisions() {
  using mapf::detail::Revision;
  return [maps = std::map<std::string, Revision>()](const app::Arguments& arguments) mutable -> std::string {
    if (!arguments.has("map")) return {};
    const std::string& map = arguments.text("map");
    if (!maps.contains(map)) maps[map] = detail::map_revision(map);  // many instances share a map
    const Revision last =
        std::max(maps[map], detail::scenario_revision(arguments.text("scen"), agents_named(arguments)));
    return last == Revision::in_0_3 ? "0.3" : last == Revision::in_0_2 ? "0.2" : "";
  };
}

}  // namespace bnb::cbs
