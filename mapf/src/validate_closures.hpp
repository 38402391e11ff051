#pragma once

#include <bnb/mapf/validate.hpp>

namespace bnb::mapf::detail {

/// For each agent that has one, the first time at which it is on a closed vertex or collides with an obstacle.
std::vector<Fault> closure_faults(const Instance& instance, const Plan& plan);

}  // namespace bnb::mapf::detail
