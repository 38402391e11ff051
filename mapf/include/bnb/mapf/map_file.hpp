#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/graph.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf {

/// A grid from a MovingAI map, or a named graph from GraphML; the content tells which. Throws FormatError.
Graph read_map(std::string_view text, std::string_view file);

/// A grid from rows of a MovingAI map's characters, such as {"..@", "..."}. Throws FormatError.
Graph grid_from_rows(const std::vector<std::string>& rows);

}  // namespace bnb::mapf
