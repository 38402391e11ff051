// Links: mapf
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <string>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::mapf;
  static const Graph grid = grid_from_rows({"....", ".@..", "...."});
  const std::string text = "map_file=lot.map\n" + std::string(bytes);
  try {
    for (const Task task : read_scenario(text, "fuzz", grid, {.map_file = "lot.map"})) {
      require(task.start >= 0 && task.start < grid.size() && task.goal >= 0 && task.goal < grid.size());
    }
    read_scenario_map_name(text, "fuzz");
  } catch (const FormatError&) {
    return;
  }
}
