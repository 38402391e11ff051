// Links: mapf
#include <bnb/mapf/closure_file.hpp>
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/search/closure_table.hpp>
#include <bnb/mapf/validate.hpp>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::mapf;
  static const std::vector<Graph> graphs{grid_from_rows({"....", ".@..", "...."}),
                                         Graph::named({"a", "b", "3"}, {{0, 1}, {1, 2}})};
  const Path path{0, 1, 2};
  for (const Graph& graph : graphs) {
    for (const bool of_obstacles : {false, true}) {
      Instance instance{graph, {{0, 2}}};
      try {
        if (of_obstacles) instance.closures.obstacles = read_obstacles(bytes, "fuzz", graph);
        if (!of_obstacles) instance.closures.blocked = read_blocked(bytes, "fuzz", graph);
      } catch (const FormatError&) {
        continue;
      }
      // The table throws for closures that a reader should have refused.
      require(detail::ClosureTable(instance).allows(path) == !first_fault(instance, {path}));
    }
  }
}
