#pragma once

#include <bnb/app/text.hpp>
#include <bnb/mapf/certificate.hpp>
#include <bnb/mapf/instance_file.hpp>
#include <bnb/mapf/plan_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <filesystem>
#include <optional>
#include <string>

// The readers of bnb::mapf on files, in any encoding. Each throws app::InputError. The files may be pipes.
namespace bnb::cbs {

/// The files of an instance, and how to read them.
struct InstanceFiles {
  /// Empty if the scenario holds its own map.
  std::filesystem::path map{};
  std::filesystem::path scenario{};
  /// Take the first so many agents; all of them if absent.
  std::optional<mapf::Agent> agents{};
  /// Let every edge take one step, whatever length the file gives it.
  bool unit_edges = false;
  mapf::Warn warn{};
  /// The two parts of mapf::Closures; each is empty for none.
  std::filesystem::path blocked{};
  std::filesystem::path obstacles{};
};

/// An instance in any format, with its agents' names.
mapf::InstanceFile load(const InstanceFiles& files);

/// A MovingAI map, a GraphML graph, or the map of an instance in one file.
mapf::Graph load_map_with(const std::filesystem::path& map, const mapf::MapOptions& options);
mapf::Graph load_map(const std::filesystem::path& map, const mapf::Warn& warn = {});

/// The scenario's first `agents` agents, or all of them, on the map.
mapf::Instance load_instance(const std::filesystem::path& map, const std::filesystem::path& scenario,
                             std::optional<mapf::Agent> agents = {}, const mapf::Warn& warn = {});

/// The same on `graph`, which was loaded from `map` before.
mapf::Instance load_instance(mapf::Graph graph, const std::filesystem::path& map, const std::filesystem::path& scenario,
                             std::optional<mapf::Agent> agents = {}, const mapf::Warn& warn = {});

/// As mapf::read_blocked and mapf::read_obstacles.
std::vector<mapf::Blocked> load_blocked(const std::filesystem::path& file, const mapf::Graph& graph,
                                        const mapf::Warn& warn = {});
std::vector<mapf::Path> load_obstacles(const std::filesystem::path& file, const mapf::Graph& graph);

/// The file name, without a folder, of the map that a scenario is for. Nothing if it names none.
std::optional<std::string> map_name_in(const std::filesystem::path& scenario);
/// Whether the file is a whole instance, which needs no map.
bool holds_instance(const std::filesystem::path& scenario);

namespace detail {
/// Results from before the revision are not those of the instance. Neither throws for a file that cannot be used.
mapf::detail::Revision map_revision(const std::filesystem::path& map);
mapf::detail::Revision scenario_revision(const std::filesystem::path& scenario, std::optional<mapf::Agent> agents = {});
}  // namespace detail

/// A plan in any format, with its first fault if it does not solve the instance.
mapf::PlanFile load_plan(const std::filesystem::path& plan, const mapf::Instance& instance,
                         const mapf::PlanLabels& labels = {});

/// mapf::verify_certificate on a file.
mapf::Verification verify_file(const mapf::Instance& instance, const std::filesystem::path& certificate,
                               const mapf::StopRequested& stop = {});

}  // namespace bnb::cbs
