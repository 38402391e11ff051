// Links: mapf
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <optional>
#include <sstream>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::mapf;
  std::optional<Graph> graph;
  detail::map_revision(bytes);
  try {
    graph = read_map(bytes, "fuzz");
  } catch (const FormatError&) {
    return;
  }
  if (graph->is_grid()) return;
  // Whatever the ids are, a scenario can name them.
  const Instance instance{*graph, {{0, graph->size() - 1}, {graph->size() / 2, 0}}};
  std::ostringstream scenario;
  write_scenario(scenario, instance, "fuzz");
  if (scenario.view().size() < 4096) require(read_scenario(scenario.view(), "again", *graph) == instance.tasks);
}
