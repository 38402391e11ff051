#pragma once

#include <bnb/cbs/config.hpp>
#include <bnb/mapf/instance.hpp>

#include <optional>
#include <string>
#include <vector>

// What a solve decides about an instance's closures before it searches.
namespace bnb::cbs::detail {

/// The techniques that hold under the instance's closures.
Config effective_config(Config config, const mapf::Instance& instance);

/// Names a start that is closed at time 0, or a goal to stay on that is taken for ever.
std::optional<std::string> closed_place(const mapf::Instance& instance);

/// The agents that closures may well leave without a path: those whose start is soon closed, or is parted from their
/// goal in the end. It is a quick guess, and proves nothing either way.
std::vector<mapf::Agent> endangered_agents(const mapf::Instance& instance);

}  // namespace bnb::cbs::detail
