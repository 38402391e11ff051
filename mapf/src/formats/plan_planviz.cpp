// PlanViz's JSON: each agent's start as [row, column, orientation], and its moves as "R,U,W".
#include <algorithm>
#include <utility>

#include "format.hpp"
#include "grid.hpp"
#include "plan_builder.hpp"
#include "yaml.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
using Value = Yaml::Value;

/// `up` is what the move U adds to the row.
void read_path(const Value& start, const Value& path, std::size_t agent, int up, PlanBuilder& builder) {
  const auto parts = start.items("a start");
  if (parts.size() < 2) start.refuse("a start", "[row, column, orientation]");
  Place at{parts[1].integer("a column"), parts[0].integer("a row")};
  if (at.x < -max_cells || at.x > max_cells || at.y < -max_cells || at.y > max_cells) {
    start.fail("the start " + at.name() + " is outside any map");
  }
  builder.add(agent, at.x, at.y);
  if (!path.is_scalar()) path.refuse("a path", "a string of moves");
  for (auto moves = path.text({}); !moves.empty(); moves.remove_prefix(1)) {
    const char move = moves[0];
    if (move == ',' || move == ' ') continue;
    if (std::string_view("RLUDWT").find(move) == std::string_view::npos) {  // T: the planner was late, so all wait
      path.fail("the moves are R, L, U, D and W, but agent " + to_string(agent) + " has " + excerpt(moves));
    }
    at = {at.x + (move == 'R') - (move == 'L'), at.y + (move == 'U' ? up : 0) - (move == 'D' ? up : 0)};
    builder.add(agent, at.x, at.y);
    if (const auto cause = builder.limit_passed()) path.fail(*cause);
  }
}

std::size_t arrivals(const Plan& plan, const Instance& instance) {
  std::size_t count = 0;
  for (std::size_t agent = 0; agent < std::min(plan.size(), instance.tasks.size()); ++agent) {
    count += plan[agent].back() == instance.tasks[agent].goal;
  }
  return count;
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& /*labels*/) {
  const Yaml document(text, file, "JSON");
  const Value root = document.root();
  if (const auto model = root.find("actionModel", "the plan"); model && model->text("actionModel") != "MAPF") {
    model->fail("the actionModel is " + excerpt(model->text({})) +
                ": this plan is for another problem, such as the lifelong one of the League of Robot Runners, with "
                "rotations; only 'MAPF' can be read");
  }
  const auto actual = root.find("actualPaths", "the plan");
  const auto planned = root.find("plannerPaths", "the plan");
  if (!actual && !planned) root.fail("the plan has no 'actualPaths'");
  const auto paths = (actual ? *actual : *planned).items("the paths");
  const auto starts = root.at("start", "the plan").items("'start'");
  const auto team = root.find("teamSize", "the plan");
  const auto agents =
      team ? std::clamp<std::int64_t>(team->integer("teamSize"), 0, std::ssize(paths)) : std::ssize(paths);
  if (std::ssize(starts) < agents || (!team && starts.size() != paths.size())) {
    root.fail("the plan has " + to_string(starts.size()) + " starts, but " + to_string(paths.size()) + " paths");
  }
  const auto spell_out = [&](int up) {
    PlanBuilder builder(instance);
    for (std::size_t agent = 0; agent < agents; ++agent) {
      read_path(starts[agent], paths[agent], agent, up, builder);
      if (const auto cause = builder.limit_passed()) paths[agent].fail(*cause);
    }
    return std::move(builder).finish(PlanFormat::json, true);
  };
  // The viewer takes U for the next row, and its own examples for the one before.
  PlanFile viewed = spell_out(1);
  if (!viewed.fault) return viewed;
  PlanFile flipped = spell_out(-1);
  const bool is_meant = !flipped.fault || arrivals(flipped.plan, instance) > arrivals(viewed.plan, instance);
  return is_meant ? std::move(flipped) : std::move(viewed);
}

bool recognises(const Opening& opening) {
  return opening.has_json_key("actionModel") || opening.has_json_key("actualPaths");
}

}  // namespace

const Format planviz_plan{.holds = Holds::plan, .recognises = recognises, .read_plan = read, .grids_only = true};

}  // namespace bnb::mapf::detail
