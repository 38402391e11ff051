// Links: mapf
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <sstream>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::mapf;
  static const std::vector<Graph> graphs{grid_from_rows({"....", ".@..", "...."}),
                                         Graph::named({"a", "b", "a b", "(0, 1)", "\"q\""}, {{0, 1}})};
  detail::scenario_revision(bytes);
  for (const Graph& graph : graphs) {
    Instance instance{graph, {}};
    try {
      instance.tasks = read_scenario(bytes, "fuzz", graph, {.map_file = "lot.map"});
      read_scenario_map_name(bytes, "fuzz");
    } catch (const FormatError&) {
      if (instance.tasks.empty()) continue;
    }
    std::ostringstream again;
    write_scenario(again, instance, "lot.map");
    require(read_scenario(again.view(), "again", graph) == instance.tasks);
  }
}
