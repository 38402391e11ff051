#pragma once

#include <bnb/mapf/instance.hpp>
#include <bnb/mapf/map_file.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf {

/// Whether a YAML instance gives names such as "7" in quotes, as text. A schedule gives them back in the same way.
struct QuotedNumbers {
  bool vertices = false;
  bool agents = false;
};

struct InstanceFile {
  Instance instance;
  /// One for each agent, all different; or none.
  std::vector<std::string> agent_names{};
  QuotedNumbers quoted_numbers{};
};

/// Whether the text looks like a map and its agents in one file: libMultiRobotPlanning's YAML, or that of university
/// courses.
bool holds_instance(std::string_view text);

/// Such an instance, with its first `agents` agents or all. They may share starts or goals. Throws FormatError.
InstanceFile read_instance(std::string_view text, std::string_view file, std::optional<Agent> agents = {},
                           const MapOptions& options = {});

}  // namespace bnb::mapf
