#include <bnb/mapf/plan_file.hpp>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "plan_formats.hpp"
#include "source.hpp"

namespace bnb::mapf {
namespace detail {

std::string too_many_steps() { return "the plan has more steps than the limit of " + std::to_string(max_plan_steps); }

std::optional<std::string> PlanBuilder::limit_passed() const {
  if (plan_.size() > max_agents) return "the plan has more agents than the limit of " + std::to_string(max_agents);
  if (steps_ > max_plan_steps) return too_many_steps();
  return std::nullopt;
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
    stray_ = {
        plan_[agent].size(), agent,
        (inside ? "on an obstacle at (" : "outside the map at (") + std::to_string(x) + ',' + std::to_string(y) + ')'};
  }
  if (plan_[agent].empty() && agent < instance_.tasks.size()) {
    const Cell start = grid.cell(instance_.tasks[agent].start);
    starts_exchanged_ &= start.x == y && start.y == x;
  }
  plan_[agent].push_back(vertex);
  ++steps_;
}

void PlanBuilder::add(std::size_t agent, std::string_view node) {
  open(agent);
  const Vertex vertex = instance_.graph.vertex_named(node);
  if (vertex == no_vertex && is_first_stray(agent)) {
    stray_ = {plan_[agent].size(), agent, "at the unknown node " + excerpt(node)};
  }
  starts_exchanged_ = false;
  plan_[agent].push_back(vertex);
  ++steps_;
}

PlanFile PlanBuilder::finish(PlanFormat format) && {
  using Kind = Fault::Kind;
  auto fault = first_fault(instance_, plan_);
  if (fault && fault->kind == Kind::off_graph) {
    fault->message =
        "agent " + std::to_string(stray_->agent) + " is " + stray_->where + " at time " + std::to_string(stray_->time);
  }
  if (fault && (fault->kind == Kind::off_graph || fault->kind == Kind::wrong_start) && fault->time == 0 &&
      starts_exchanged_) {
    fault->message += std::string("; every start would fit with the coordinates exchanged (this format has the ") +
                      (format == PlanFormat::paths ? "row" : "column") + " first)";
  }
  return {format, std::move(plan_), std::move(fault)};
}

}  // namespace detail

std::optional<PlanFormat> plan_format_named(std::string_view name) {
  const auto found = std::ranges::find(plan_format_names, name);
  if (found == plan_format_names.end()) return std::nullopt;
  return static_cast<PlanFormat>(found - plan_format_names.begin());
}

PlanFile read_plan(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& labels) {
  using namespace detail;
  refuse_other_content(text, file, "a plan");
  const Content content = content_of(text);
  if (content == Content::json) return read_json(text, file, instance);
  Source source(text, file);
  source.next_line();
  if (content == Content::unknown) {
    source.fail("no plan format (json, paths, visualizer, tracker) starts with " + excerpt(source.line()));
  }
  if (!instance.graph.is_grid()) source.fail("this format is for grids; a plan on a graph must be JSON");
  if (content == Content::paths) return read_paths(text, file, instance);
  if (content == Content::visualizer) return read_visualizer(text, file, instance);
  return read_tracker(text, file, instance, labels);
}

void write_plan(std::ostream& out, PlanFormat format, const Graph& graph, const Plan& plan, const PlanLabels& labels) {
  if (!can_hold(format, graph)) {
    throw std::invalid_argument("a plan on a graph that is no grid can only be written as json");
  }
  const auto off_graph = [&](Vertex vertex) { return vertex < 0 || vertex >= graph.size(); };
  const auto jump = [&](Vertex from, Vertex to) { return from != to && !graph.has_edge(from, to); };
  for (const Path& path : plan) {
    if (path.empty() || std::ranges::any_of(path, off_graph) || std::ranges::adjacent_find(path, jump) != path.end()) {
      throw std::invalid_argument("only paths that are walks on the graph can be written");
    }
  }
  switch (format) {
    case PlanFormat::json:
      return detail::write_json(out, graph, plan);
    case PlanFormat::paths:
      return detail::write_paths(out, graph, plan);
    case PlanFormat::visualizer:
      return detail::write_visualizer(out, graph, plan, labels);
    case PlanFormat::tracker:
      return detail::write_tracker(out, graph, plan, labels);
  }
}

}  // namespace bnb::mapf
