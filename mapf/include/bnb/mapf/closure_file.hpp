#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/plan.hpp>

#include <string_view>
#include <vector>

// The two parts of Closures as files; docs/formats.md describes them. Each reader throws FormatError, and what it
// gives passes `check_closures`.
namespace bnb::mapf {

/// A table whose titles name `x` and `y`, or `node` on a graph, and `first` and `last`.
std::vector<Blocked> read_blocked(std::string_view text, std::string_view file, const Graph& graph,
                                  const Warn& warn = {});

/// A plan of the obstacles, in the format `json`, `paths` or `visualizer`. They may collide with each other.
std::vector<Path> read_obstacles(std::string_view text, std::string_view file, const Graph& graph);

}  // namespace bnb::mapf
