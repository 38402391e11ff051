#pragma once

#include <bnb/mapf/graph.hpp>

#include <string_view>

namespace bnb::mapf::detail {

Graph read_graphml(std::string_view text, std::string_view file);

}  // namespace bnb::mapf::detail
