// Files that look as if they were ours, but state another problem.
#include <algorithm>

#include "format.hpp"
#include "yaml.hpp"

namespace bnb::mapf::detail {
namespace {

bool is_continuous_cbs(const Opening& opening) {
  if (!opening.line.starts_with('<')) return false;
  const auto has = [start = opening.text.substr(0, 4096)](std::string_view part) {
    return start.find(part) != std::string_view::npos;
  };
  return has("<root") && !has("graphml") && (has("<map") || has("<agent") || has("<algorithm"));
}

bool is_robot_runners(const Opening& opening) {
  if (starts_with_word(strip(opening.text.substr(0, 100), " \t\n"), "# version for lorr")) {
    return parse_integer(opening.line).has_value();
  }
  return opening.has_json_key("agentFile") || opening.has_json_key("taskFile");
}

/// Whether this is YAML or JSON with the one key and any of the others, but without the map of an instance of ours.
bool has_keys(const Opening& opening, std::string_view key, Words others) {
  const auto has = [&](std::string_view word) { return opening.has_key(word); };
  return opens_like_yaml(opening) && has(key) && std::ranges::any_of(others, has) && !has("dimensions") &&
         !has("roadmap");
}

bool is_pogema(const Opening& opening) {
  return has_keys(opening, "agents_xy", {"agents_xy"}) || has_keys(opening, "obs_radius", {"obs_radius"}) ||
         has_keys(opening, "num_agents", {"density", "on_target", "max_episode_steps", "collision_system"});
}

bool is_open_rmf(const Opening& opening) { return has_keys(opening, "levels", {"lanes", "vertices", "building_name"}); }

/// Its description, or its picture as text.
bool is_ros_map(const Opening& opening) {
  return opening.line == "p2" || has_keys(opening, "image", {"resolution", "occupied_thresh"});
}

/// "rows,columns" and then the numbers of endpoints, of agents and of steps; or the map of a sorting centre.
bool is_rhcr_map(const Opening& opening) {
  if (opening.line.starts_with("grid size (x, y)")) return true;
  if (opening.words.size() != 2 || !std::ranges::all_of(opening.words, is_numeric)) return false;
  Source source(opening.rest, {});
  for (int numbers = 0; numbers < 3; ++numbers) {
    if (!source.next_line() || !parse_integer(source.line())) return false;
  }
  return source.next_line() && source.line().find_first_not_of(".@er") == std::string_view::npos;
}

}  // namespace

const Format continuous_cbs{
    .holds = Holds::another_problem,
    .recognises = is_continuous_cbs,
    .refusal =
        "this is a file of Continuous-CBS, whose agents move in continuous time; here every move takes one step"};

const Format robot_runners{.holds = Holds::another_problem,
                           .recognises = is_robot_runners,
                           .refusal =
                               "this is a lifelong problem of the League of Robot Runners, with rotations and a "
                               "stream of tasks; here each agent has one goal"};

const Format pogema{.holds = Holds::another_problem,
                    .recognises = is_pogema,
                    .refusal =
                        "this is a configuration of POGEMA, whose agents see only their surroundings; write its grid "
                        "as a MovingAI map, with '@' for '#', and its agents_xy and targets_xy as a table with the "
                        "titles start_row, start_col, goal_row and goal_col"};

const Format open_rmf{.holds = Holds::another_problem,
                      .recognises = is_open_rmf,
                      .refusal =
                          "this is a navigation graph of Open-RMF, whose lanes have lengths and which has no agents; "
                          "write a level as a roadmap or as GraphML, with a vertex for each step along a lane"};

const Format ros_map{.holds = Holds::another_problem,
                     .recognises = is_ros_map,
                     .refusal =
                         "this is a ROS occupancy map, which is a picture of the floor; divide it into cells that "
                         "each hold a robot, and write them as a MovingAI map"};

const Format rhcr_map{.holds = Holds::another_problem,
                      .recognises = is_rhcr_map,
                      .refusal =
                          "this is a map of RHCR's lifelong problem, with endpoints and stations; for one goal an "
                          "agent, write it as a MovingAI map, with '.' for each cell that is no obstacle"};

}  // namespace bnb::mapf::detail
