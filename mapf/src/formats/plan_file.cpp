#include <bnb/mapf/plan_file.hpp>

#include <algorithm>
#include <stdexcept>

#include "format.hpp"

namespace bnb::mapf {

using namespace detail;

std::optional<PlanFormat> plan_format_named(std::string_view name) {
  const auto found = std::ranges::find(plan_format_names, name);
  if (found == plan_format_names.end()) return std::nullopt;
  return static_cast<PlanFormat>(found - plan_format_names.begin());
}

PlanFile read_plan(std::string_view text, std::string_view file, const Instance& instance,
                   const PlanLabels& labels) try {
  const Format* const format = format_for(Holds::plan, text, file);
  Source source(text, file);
  source.next_line();
  if (!format)
    source.fail("no plan format (json, paths, visualizer, tracker, yaml) starts with " + excerpt(source.line()));
  if (format->grids_only && !instance.graph.is_grid()) {
    source.fail("this format is for grids; a plan on a graph must be JSON or YAML");
  }
  return format->read_plan(text, file, instance, labels);
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

void write_plan(std::ostream& out, PlanFormat format, const Graph& graph, const Plan& plan, const PlanLabels& labels) {
  if (!can_hold(format, graph)) {
    throw std::invalid_argument("a plan on a graph that is no grid can only be written as json or yaml");
  }
  const auto off_graph = [&](Vertex vertex) { return vertex < 0 || vertex >= graph.size(); };
  const auto jump = [&](Vertex from, Vertex to) { return from != to && !graph.has_edge(from, to); };
  for (const Path& path : plan) {
    if (path.empty() || std::ranges::any_of(path, off_graph) || std::ranges::adjacent_find(path, jump) != path.end()) {
      throw std::invalid_argument("only paths that are walks on the graph can be written");
    }
  }
  constexpr std::array<const Format*, plan_format_names.size()> writers{&json_plan, &paths_plan, &visualizer_plan,
                                                                        &tracker_plan, &yaml_plan};
  writers[static_cast<int>(format)]->write_plan(out, graph, plan, labels);
}

}  // namespace bnb::mapf
