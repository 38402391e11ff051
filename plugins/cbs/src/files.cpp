#include <bnb/cbs/files.hpp>

#include <bnb/mapf/closure_file.hpp>
#include <bnb/mapf/map_file.hpp>

#include <algorithm>
#include <utility>

#include "encoding.hpp"

namespace bnb::cbs {
namespace {

namespace fs = std::filesystem;
using mapf::detail::Revision;

/// Calls a reader of bnb::mapf, and turns its FormatError into the InputError that programs expect.
template <class Reader, class... Arguments>
auto parse(const app::Text& text, Reader reader, const Arguments&... arguments) {
  try {
    return reader(text.contents(), text.name(), arguments...);
  } catch (const mapf::FormatError& error) {
    text.fail(error.line(), error.cause());
  }
}

/// A pipe's name, such as /dev/fd/63, says nothing of the map in it.
std::string comparable_name(const fs::path& map) {
  std::error_code error;
  return fs::is_other(map, error) || map.native().starts_with("/dev/") ? "" : map.filename().string();
}

/// Only a map of rows can be judged by its start: XML or YAML that is cut short may be malformed on any line.
void try_map(const app::Text& start) {
  if (start.contents().find_first_of("<[{-") == std::string::npos) parse(start, mapf::read_map);
}

/// A file that is valid UTF-8 is taken for that: editors save it so, and leave the declaration as it was.
std::optional<app::Text> read_as_declared(const app::Text& map) {
  return map.first_legacy_line() > 0 ? read_again_as(map, declared_encoding(map.contents())) : std::nullopt;
}

std::vector<mapf::Task> read_tasks(app::Text text, const mapf::Graph& graph, const InstanceFiles& files) {
  if (text.first_legacy_line() > 0 && !graph.is_grid()) {
    // Whoever saved the graph in a code page has saved its node ids in the same.
    const std::string encoding = declared_encoding(first_bytes(files.map, 256));
    if (auto again = read_again_as(text, encoding)) text = std::move(*again);
  }
  return parse(text, mapf::read_scenario, graph,
               mapf::ScenarioOptions{files.agents, comparable_name(files.map), files.warn});
}

bool same_graph(const mapf::Graph& one, const mapf::Graph& other) {
  bool same = one.size() == other.size();
  for (mapf::Vertex vertex = 0; same && vertex < one.size(); ++vertex) {
    same =
        one.name(vertex) == other.name(vertex) && std::ranges::equal(one.successors(vertex), other.successors(vertex));
  }
  return same;
}

app::Text read_plan_text(const fs::path& plan) {
  app::TextLimits limits;
  limits.line_bytes = limits.file_bytes;  // JSON is often a single line
  return app::Text::read(plan, limits);
}

mapf::InstanceFile load_map_and_tasks(const InstanceFiles& files) {
  std::optional<mapf::Graph> graph;
  if (!files.map.empty() && files.map != files.scenario)
    graph = load_map_with(files.map, {files.unit_edges, files.warn});
  app::Text text = app::Text::read(files.scenario);
  if (graph && !mapf::holds_instance(text.contents())) return {{*graph, read_tasks(std::move(text), *graph, files)}};
  auto read = parse(text, mapf::read_instance, files.agents, mapf::MapOptions{files.unit_edges, files.warn});
  if (graph && !same_graph(*graph, read.instance.graph)) {
    text.fail(
        0, "this instance holds its own map, and " + app::excerpt(files.map.string()) + " is another; leave out --map");
  }
  return read;
}

}  // namespace

mapf::InstanceFile load(const InstanceFiles& files) {
  mapf::InstanceFile read = load_map_and_tasks(files);
  mapf::Instance& instance = read.instance;
  if (!files.blocked.empty()) instance.closures.blocked = load_blocked(files.blocked, instance.graph, files.warn);
  if (!files.obstacles.empty()) instance.closures.obstacles = load_obstacles(files.obstacles, instance.graph);
  return read;
}

std::vector<mapf::Blocked> load_blocked(const fs::path& file, const mapf::Graph& graph, const mapf::Warn& warn) {
  return parse(app::Text::read(file), mapf::read_blocked, graph, warn);
}

std::vector<mapf::Path> load_obstacles(const fs::path& file, const mapf::Graph& graph) {
  return parse(read_plan_text(file), mapf::read_obstacles, graph);
}

mapf::Graph load_map_with(const fs::path& map, const mapf::MapOptions& options) {
  auto text = app::Text::read(map, {}, try_map);
  if (auto declared = read_as_declared(text)) text = std::move(*declared);
  auto graph = parse(text, mapf::read_map_with, options);
  if (options.warn && text.first_legacy_line() > 0 && !graph.is_grid()) {
    options.warn(text.name() + ':' + std::to_string(text.first_legacy_line()) +
                 ": this is not UTF-8, and is read as Windows-1252; save it as UTF-8 if node ids come out wrong");
  }
  return graph;
}

mapf::Graph load_map(const fs::path& map, const mapf::Warn& warn) { return load_map_with(map, {.warn = warn}); }

mapf::Instance load_instance(const fs::path& map, const fs::path& scenario, std::optional<mapf::Agent> agents,
                             const mapf::Warn& warn) {
  return load({.map = map, .scenario = scenario, .agents = agents, .warn = warn}).instance;
}

mapf::Instance load_instance(mapf::Graph graph, const fs::path& map, const fs::path& scenario,
                             std::optional<mapf::Agent> agents, const mapf::Warn& warn) {
  auto tasks = read_tasks(app::Text::read(scenario), graph, {.map = map, .agents = agents, .warn = warn});
  return {std::move(graph), std::move(tasks)};
}

std::optional<std::string> map_name_in(const fs::path& scenario) {
  const auto text = app::Text::read(scenario);
  return mapf::holds_instance(text.contents()) ? std::nullopt : parse(text, mapf::read_scenario_map_name);
}

bool holds_instance(const fs::path& scenario) { return mapf::holds_instance(app::Text::read(scenario).contents()); }

Revision detail::map_revision(const fs::path& map) try {
  const auto text = app::Text::read(map);
  const auto declared = read_as_declared(text);
  const bool recoded = declared && declared->contents() != text.contents();
  return std::max(recoded ? Revision::in_0_2 : Revision::none,
                  mapf::detail::map_revision((declared ? *declared : text).contents()));
} catch (const app::InputError&) {
  return Revision::none;
}

Revision detail::scenario_revision(const fs::path& scenario, std::optional<mapf::Agent> agents) try {
  return mapf::detail::scenario_revision(app::Text::read(scenario).contents(), agents);
} catch (const app::InputError&) {
  return Revision::none;
}

mapf::PlanFile load_plan(const fs::path& plan, const mapf::Instance& instance, const mapf::PlanLabels& labels) {
  return parse(read_plan_text(plan), mapf::read_plan, instance, labels);
}

mapf::Verification verify_file(const mapf::Instance& instance, const fs::path& certificate,
                               const mapf::StopRequested& stop) {
  const auto verify = [&](std::string_view text, std::string_view name) {
    return verify_certificate(instance, text, name, stop);
  };
  return parse(app::Text::read(certificate, {mapf::max_certificate_bytes, mapf::max_certificate_bytes}), verify);
}

}  // namespace bnb::cbs
