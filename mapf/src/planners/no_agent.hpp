#pragma once

#include <bnb/mapf/instance.hpp>

namespace bnb::mapf::detail {

inline constexpr Agent no_agent = -1;

}  // namespace bnb::mapf::detail
