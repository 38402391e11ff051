#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/graph.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf {

struct MapOptions {
  /// Let every edge take one step, whatever length the file gives it.
  bool unit_edges = false;
  Warn warn{};
};

/// A grid from a MovingAI map, a named graph from GraphML, or the map of an instance in one file; the content tells
/// which. Throws FormatError.
Graph read_map(std::string_view text, std::string_view file);
Graph read_map_with(std::string_view text, std::string_view file, const MapOptions& options);

namespace detail {
Revision map_revision(std::string_view text);
}  // namespace detail

/// A grid from rows of a MovingAI map's characters, such as {"..@", "..."}. Throws FormatError.
Graph grid_from_rows(const std::vector<std::string>& rows);

}  // namespace bnb::mapf
