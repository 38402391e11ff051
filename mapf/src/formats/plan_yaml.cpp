// The schedules of libMultiRobotPlanning: for each agent's name, its places with their times.
#include <algorithm>
#include <ostream>
#include <unordered_map>
#include <utility>

#include "format.hpp"
#include "grid.hpp"
#include "plan_builder.hpp"
#include "yaml.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
using Value = Yaml::Value;
using Entries = std::vector<std::pair<Value, Value>>;

constexpr std::string_view a_step = "a step of the schedule";

Place place_of(const Value& step) { return {step.at("x", a_step).integer("x"), step.at("y", a_step).integer("y")}; }
std::string_view node_of(const Value& step) { return step.at("v", a_step).text("'v'"); }

Vertex start_of(const Value& path, const Graph& graph) {
  if (path.empty()) return no_vertex;
  const Value first = path.items("an agent's schedule")[0];
  return graph.is_grid() ? place_of(first).on(graph) : graph.vertex_named(node_of(first));
}

/// The agent of each entry. Some solvers write the instance's names, and others "agent0" and so on whatever the names
/// are. If the instance has no names, as a MovingAI scenario has none, other names are told by their starts.
std::vector<Agent> agents_of(const Entries& entries, const Instance& instance, const PlanLabels& labels) {
  std::unordered_map<std::string_view, Agent> by_name;
  for (const std::string& name : labels.agent_names) by_name.emplace(name, static_cast<Agent>(by_name.size()));
  std::unordered_map<Vertex, Agent> by_start;
  for (Agent agent = 0; agent < instance.agents() && by_name.empty(); ++agent)
    by_start.emplace(instance.tasks[agent].start, agent);

  std::vector<Agent> named;
  std::vector<Agent> numbered;
  std::vector<Agent> placed;
  std::vector<Vertex> starts;
  for (const auto& [key, path] : entries) {
    const auto name = key.text("an agent's name");
    const auto number = name.starts_with("agent") ? parse_integer(name.substr(5)).value_or(-1) : -1;
    starts.push_back(start_of(path, instance.graph));
    named.push_back(by_name.contains(name) ? by_name[name] : -1);
    numbered.push_back(number >= 0 && number < max_agents ? static_cast<Agent>(number) : -1);
    placed.push_back(by_start.contains(starts.back()) ? by_start[starts.back()] : -1);
  }
  const auto is_whole = [](const std::vector<Agent>& agents) { return std::ranges::count(agents, -1) == 0; };
  const auto fits = [&](const std::vector<Agent>& agents) {
    return std::ranges::equal(agents, starts, [&](Agent agent, Vertex start) {
      return agent >= 0 && agent < instance.agents() && instance.tasks[agent].start == start;
    });
  };
  if (is_whole(named) && (fits(named) || !fits(numbered))) return named;
  const bool from_zero = std::ranges::count(numbered, 0) > 0;
  if (is_whole(numbered) && (from_zero || !is_whole(placed))) return numbered;
  if (is_whole(placed)) return placed;
  const auto& tried = by_name.empty() ? placed : named;
  const Value& key = entries[std::ranges::find(tried, -1) - tried.begin()].first;
  key.fail("the instance has no agent " + excerpt(key.text({})) + (by_name.empty() ? ", nor one with its start" : ""));
}

/// An agent waits through any times that are left out, as planners with safe intervals leave them.
void read_path(const Value& path, Agent agent, const Graph& graph, PlanBuilder& builder) {
  builder.open(agent);
  std::int64_t next = 0;
  Place place;
  std::string_view node;
  for (const Value& step : path.items("an agent's schedule")) {
    const auto add = [&] {
      graph.is_grid() ? builder.add(agent, place.x, place.y) : builder.add(agent, node);
      if (const auto cause = builder.limit_passed()) step.fail(*cause);
    };
    const auto given = step.find("t", a_step);
    const std::int64_t time = given ? given->integer("the time") : next;
    if (time < next || (next == 0 && time > 0)) {
      step.fail("expected time " + to_string(next) + (next > 0 ? " or later" : "") + ", not " + to_string(time));
    }
    if (time >= max_plan_steps) step.fail(too_many_steps());
    for (; next < time; ++next) add();
    if (graph.is_grid()) {
      place = place_of(step);
    } else {
      node = node_of(step);
    }
    add();
    ++next;
  }
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& labels) {
  const Yaml document(text, file);
  const auto schedule = document.root().find("schedule", "the file");
  if (!schedule || schedule->empty()) document.root().fail("the file holds no solution: it has no 'schedule'");
  const Entries entries = schedule->entries("'schedule'");
  if (entries.empty()) schedule->fail("the schedule names no agent");
  const std::vector<Agent> agents = agents_of(entries, instance, labels);
  PlanBuilder builder(instance);
  std::vector<bool> seen(std::ranges::max(agents) + 1);
  for (std::size_t at = 0; at < entries.size(); ++at) {
    if (seen[agents[at]]) entries[at].first.fail("agent " + to_string(agents[at]) + " has a second path");
    seen[agents[at]] = true;
    read_path(entries[at].second, agents[at], instance.graph, builder);
  }
  return std::move(builder).finish(PlanFormat::yaml);
}

void write(std::ostream& out, const Graph& graph, const Plan& plan, const PlanLabels& labels) {
  const auto scalar = [](const std::string& name, bool quoted_numbers) {
    return !quoted_numbers && is_yaml_number(name) ? name : yaml_string(name);
  };
  out << "statistics:\n  cost: " << to_string(sum_of_costs(plan)) << "\n  makespan: " << to_string(makespan(plan))
      << "\nschedule:\n";
  for (std::size_t agent = 0; agent < plan.size(); ++agent) {
    const bool named = labels.agent_names.size() == plan.size();
    const std::string name =
        named ? scalar(labels.agent_names[agent], labels.quoted_numbers.agents) : "agent" + to_string(agent);
    // YAML limits a key without a question mark to 1024 characters.
    std::string lines = name.size() < 1000 ? "  " + name + ":\n" : "  ? " + name + "\n  :\n";
    for (Time time = 0, end = arrival(plan[agent]); time <= end; ++time) {
      const Vertex at = plan[agent][time];
      lines += graph.is_grid() ? "    - x: " + to_string(graph.cell(at).x) + "\n      y: " + to_string(graph.cell(at).y)
                               : "    - v: " + scalar(graph.name(at), labels.quoted_numbers.vertices);
      lines += "\n      t: " + to_string(time) + '\n';
    }
    out << lines;
  }
}

bool recognises(const Opening& opening) {
  if (!opens_like_yaml(opening) || !(opening.has_key("schedule") || opening.has_key("statistics"))) return false;
  return opening.line == "statistics:" || (!opening.has_key("dimensions") && !opening.has_key("roadmap"));
}

}  // namespace

const Format yaml_plan{.holds = Holds::plan, .recognises = recognises, .read_plan = read, .write_plan = write};

}  // namespace bnb::mapf::detail
