#include "plan_builder.hpp"

#include <bnb/mapf/closures.hpp>

#include <algorithm>
#include <utility>

namespace bnb::mapf::detail {

std::string too_many_steps() { return "the plan has more steps than the limit of " + std::to_string(max_plan_steps); }

std::optional<std::string> PlanBuilder::limit_passed() const {
  if (plan_.size() > max_agents) return "the plan has more agents than the limit of " + std::to_string(max_agents);
  if (steps_ > max_plan_steps) return too_many_steps();
  return whom_ == Of::obstacles && steps_ > 0 ? obstacle_error() : std::nullopt;
}

std::optional<std::string> PlanBuilder::obstacle_error() const {
  using std::to_string;
  const Path& path = plan_[latest_];
  const std::size_t time = path.size() - 1;
  const auto its = [&](const std::string& what) { return "obstacle " + to_string(latest_) + ' ' + what; };
  if (steps_ > max_closures) return "the obstacles have more places than the limit of " + to_string(max_closures);
  if (time > max_closure_time) return its("has more steps than the limit of " + to_string(max_closure_time));
  if (stray_) return its("is " + stray_->where + " at time " + to_string(time));
  if (time == 0 || is_obstacle_step(graph(), path[time - 1], path[time])) return std::nullopt;
  return its("jumps from " + graph().name(path[time - 1]) + " to " + graph().name(path[time]) + " at time " +
             to_string(time));
}

void PlanBuilder::append(std::size_t agent, Vertex vertex) {
  plan_[agent].push_back(vertex);
  ++steps_;
  latest_ = agent;
}

void PlanBuilder::open(std::size_t agent) {
  if (agent >= plan_.size()) plan_.resize(agent + 1);
}

bool PlanBuilder::is_first_stray(std::size_t agent) const {
  return !stray_ || std::pair{plan_[agent].size(), agent} < std::pair{stray_->time, stray_->agent};
}

void PlanBuilder::add(std::size_t agent, std::int64_t x, std::int64_t y) {
  open(agent);
  const Graph& grid = instance_.graph;
  const bool inside = x >= 0 && y >= 0 && x < grid.width() && y < grid.height();
  const Vertex vertex = inside ? grid.vertex_at({static_cast<int>(x), static_cast<int>(y)}) : no_vertex;
  if (vertex == no_vertex && is_first_stray(agent)) {
    const char* const wall = whom_ == Of::agents ? "on an obstacle at (" : "on a wall at (";
    stray_ = {plan_[agent].size(), agent,
              (inside ? wall : "outside the map at (") + std::to_string(x) + ',' + std::to_string(y) + ')'};
  }
  if (plan_[agent].empty() && agent < instance_.tasks.size()) {
    const Cell start = grid.cell(instance_.tasks[agent].start);
    starts_exchanged_ &= start.x == y && start.y == x;
  }
  append(agent, vertex);
}

void PlanBuilder::add(std::size_t agent, std::string_view node) {
  open(agent);
  const Vertex vertex = instance_.graph.vertex_named(node);
  if (vertex == no_vertex && is_first_stray(agent)) {
    stray_ = {plan_[agent].size(), agent, "at the unknown node " + excerpt(node)};
  }
  starts_exchanged_ = false;
  append(agent, vertex);
}

PlanFile PlanBuilder::finish(PlanFormat format, bool row_first) && {
  using Kind = Fault::Kind;
  auto fault = first_fault(instance_, plan_);
  if (fault && fault->kind == Kind::off_graph) {
    fault->message =
        "agent " + std::to_string(stray_->agent) + " is " + stray_->where + " at time " + std::to_string(stray_->time);
  }
  if (fault && (fault->kind == Kind::off_graph || fault->kind == Kind::wrong_start) && fault->time == 0 &&
      starts_exchanged_) {
    fault->message += std::string("; every start would fit with the coordinates exchanged (this format has the ") +
                      (row_first ? "row" : "column") + " first)";
  }
  return {format, std::move(plan_), std::move(fault)};
}

void read_pairs(const Source& source, std::string_view list, std::string_view separator, bool oriented,
                const std::function<void(std::int64_t, std::int64_t)>& take) {
  constexpr auto npos = std::string_view::npos;
  for (list = trim(list); !list.empty(); list = trim(list)) {
    const auto close = list.find(')');
    const auto comma = list.substr(0, close).find(',');
    if (list[0] != '(' || close == npos || comma == npos) {
      source.fail("expected a place such as (3,4), not " + excerpt(list));
    }
    const auto first = source.integer(trim(list.substr(1, comma - 1)), "a coordinate");
    auto second = list.substr(comma + 1, close - comma - 1);
    if (const auto third = oriented ? second.find(',') : npos; third != npos) {
      const auto word = trim(second.substr(third + 1));
      if (!word.empty() && word.find_first_of("0123456789,") == npos) second = second.substr(0, third);
    }
    take(first, source.integer(trim(second), "a coordinate"));
    list = trim(list.substr(close + 1));
    if (list.empty()) break;
    if (!list.starts_with(separator)) source.fail("expected '" + std::string(separator) + "' before " + excerpt(list));
    list.remove_prefix(separator.size());
  }
}

}  // namespace bnb::mapf::detail
