#pragma once

#include <bnb/mapf/instance_file.hpp>
#include <bnb/mapf/plan_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "file_names.hpp"
#include "source.hpp"

namespace bnb::mapf::detail {

/// What a format is recognised by.
struct Opening {
  explicit Opening(std::string_view whole);
  Opening(const Opening&) = delete;

  /// Whether the word stands anywhere as a key of YAML or JSON; and as one of JSON, in double quotes.
  bool has_key(std::string_view word) const;
  bool has_json_key(std::string_view word) const;

  std::string_view text;
  /// The start of the first line that is no comment, in lower case, and its words. Empty only if the text is.
  std::string line;
  std::vector<std::string_view> words;
  /// The text after that line.
  std::string_view rest;
};

class PlanBuilder;

/// What a file is for.
enum class Holds : std::uint8_t { map, scenario, instance, plan, another_problem };

/// A kind of file. To add one, define it in a source file of its own, and list it below and in format.cpp. It sets the
/// members that go with what it holds.
struct Format {
  Holds holds;
  bool (*recognises)(const Opening& opening);

  Graph (*read_map)(std::string_view text, std::string_view file, const MapOptions& options) = nullptr;
  /// For a scenario that is no table.
  std::vector<Task> (*read_scenario)(Source source, const Graph& graph, const ScenarioOptions& options) = nullptr;
  std::optional<std::string> (*read_map_name)(Source source) = nullptr;
  /// Reads at most `most` agents, and accepts none.
  InstanceFile (*read_instance)(std::string_view text, std::string_view file, Agent most,
                                const MapOptions& options) = nullptr;
  PlanFile (*read_plan)(std::string_view text, std::string_view file, const Instance& instance,
                        const PlanLabels& labels) = nullptr;
  /// For a plan that can be read without its agents' tasks, and so can hold obstacles.
  void (*read_paths)(std::string_view text, std::string_view file, PlanBuilder& builder) = nullptr;
  /// Gets walks on a graph that the format can hold.
  void (*write_plan)(std::ostream& out, const Graph& graph, const Plan& plan, const PlanLabels& labels) = nullptr;
  bool grids_only = false;
  Revision (*revision)(std::string_view text) = nullptr;
  /// For another problem's file: which that is, and what to do.
  std::string_view refusal{};
};

extern const Format movingai_map, graphml, scenario_table, pibt_scenario, yaml_instance, course_instance;
extern const Format json_plan, paths_plan, visualizer_plan, tracker_plan, yaml_plan, planviz_plan;
extern const Format continuous_cbs, robot_runners, pogema, open_rmf, ros_map, rhcr_map;

/// Null if no format recognises the text.
const Format* format_of(std::string_view text);
/// The same, but throws if the text is empty, or plainly something other than what is wanted. An instance will do for
/// a map.
const Format* format_for(Holds wanted, std::string_view text, std::string_view file);

/// Throws unless the number can be asked for; and unless there are as many, and at least one.
void check_agents_wanted(std::string_view file, std::optional<Agent> wanted);
void check_agents_found(std::string_view file, std::optional<Agent> wanted, std::size_t found);

}  // namespace bnb::mapf::detail
