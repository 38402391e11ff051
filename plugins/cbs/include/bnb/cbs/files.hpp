#pragma once

#include <bnb/app/text.hpp>
#include <bnb/mapf/plan_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <filesystem>
#include <optional>
#include <string>

// The readers of bnb::mapf on files, in any encoding. Each throws app::InputError, and reads its files once, so they
// may be pipes.
namespace bnb::cbs {

/// A MovingAI map or a GraphML graph.
mapf::Graph load_map(const std::filesystem::path& map, const mapf::Warn& warn = {});

/// The scenario's first `agents` agents, or all of them, on the map.
mapf::Instance load_instance(const std::filesystem::path& map, const std::filesystem::path& scenario,
                             std::optional<mapf::Agent> agents = {}, const mapf::Warn& warn = {});

/// The same on `graph`, which was loaded from `map` before.
mapf::Instance load_instance(mapf::Graph graph, const std::filesystem::path& map, const std::filesystem::path& scenario,
                             std::optional<mapf::Agent> agents = {}, const mapf::Warn& warn = {});

/// The file name, without a folder, of the map that a scenario is for. Nothing for a scenario of node ids.
std::optional<std::string> map_name_in(const std::filesystem::path& scenario);

/// A plan in any format, with its first fault if it does not solve the instance.
mapf::PlanFile load_plan(const std::filesystem::path& plan, const mapf::Instance& instance,
                         const mapf::PlanLabels& labels = {});

}  // namespace bnb::cbs
