#pragma once

#include <bnb/mapf/distances.hpp>

#include <optional>
#include <string>

namespace bnb::cbs::detail {

// Reasons for which an instance plainly has no plan, as sentences.

std::optional<std::string> shared_start_or_goal(const mapf::Instance& instance);
std::optional<std::string> unreachable_goal(const mapf::Instance& instance, const mapf::GoalDistances& distances);

}  // namespace bnb::cbs::detail
