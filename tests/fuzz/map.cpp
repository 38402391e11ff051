// Links: mapf
#include <bnb/mapf/map_file.hpp>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  try {
    const auto graph = bnb::mapf::read_map(bytes, "fuzz");
    require(static_cast<std::size_t>(graph.width()) * graph.height() < bytes.size());
  } catch (const bnb::mapf::FormatError&) {
    return;
  }
}
