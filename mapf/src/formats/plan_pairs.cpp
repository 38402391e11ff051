// The two plan formats that list pairs of coordinates: `paths` by agent, and `visualizer` by time.

#include <algorithm>
#include <ostream>
#include <utility>

#include "plan_formats.hpp"
#include "source.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
constexpr auto npos = std::string_view::npos;

/// Calls `take(first, second)` for each "(first,second)" in a list that has `separator` between them, and maybe last.
template <class Take>
void read_pairs(const Source& source, std::string_view list, std::string_view separator, const Take& take) {
  for (list = trim(list); !list.empty(); list = trim(list)) {
    const auto close = list.find(')');
    const auto comma = list.substr(0, close).find(',');
    if (list[0] != '(' || close == npos || comma == npos) {
      source.fail("expected a place such as (3,4), not " + excerpt(list));
    }
    const auto first = source.integer(trim(list.substr(1, comma - 1)), "a coordinate");
    const auto second = source.integer(trim(list.substr(comma + 1, close - comma - 1)), "a coordinate");
    take(first, second);
    list = trim(list.substr(close + 1));
    if (list.empty()) break;
    if (!list.starts_with(separator)) source.fail("expected '" + std::string(separator) + "' before " + excerpt(list));
    list.remove_prefix(separator.size());
  }
}

void check_limits(const Source& source, const PlanBuilder& builder) {
  if (const auto cause = builder.limit_passed()) source.fail(*cause);
}

}  // namespace

PlanFile read_paths(std::string_view text, std::string_view file, const Instance& instance) {
  Source source(text, file);
  PlanBuilder builder(instance);
  std::vector<bool> seen;
  while (source.next_line()) {
    const auto line = source.line();
    if (line.starts_with('#')) continue;
    const auto colon = line.find(':');
    if (!starts_with_word(line, "agent") || colon == npos) {
      source.fail("expected 'Agent N: (row,column)->...', not " + excerpt(line));
    }
    const auto agent = source.integer(trim(line.substr(5, colon - 5)), "the agent's number");
    if (agent < 0 || agent >= max_agents) {
      source.fail("agents are numbered from 0, and the limit is " + to_string(max_agents) + "; found " +
                  to_string(agent));
    }
    builder.open(agent);
    seen.resize(builder.agents());
    if (seen[agent]) source.fail("agent " + to_string(agent) + " has a second path");
    seen[agent] = true;
    read_pairs(source, line.substr(colon + 1), "->", [&](std::int64_t row, std::int64_t column) {
      builder.add(agent, column, row);
      check_limits(source, builder);
    });
  }
  if (const auto missing = std::find(seen.begin(), seen.end(), false); missing != seen.end()) {
    throw source.error_at(0, "agent " + to_string(missing - seen.begin()) + " has no line; agents are numbered from 0");
  }
  return std::move(builder).finish(PlanFormat::paths);
}

PlanFile read_visualizer(std::string_view text, std::string_view file, const Instance& instance) {
  Source source(text, file);
  PlanBuilder builder(instance);
  std::optional<std::int64_t> agents;
  std::int64_t time = 0;
  while (source.next_line()) {
    const auto line = source.line();
    if (line.starts_with('#')) continue;
    const auto mark = line.find_first_of(":=");
    if (mark == npos) source.fail("expected 'key=value' or 'time:(x,y),...', not " + excerpt(line));
    const auto key = trim(line.substr(0, mark));
    const auto value = trim(line.substr(mark + 1));
    if (line[mark] == '=') {
      if (time == 0 && lower_case(key) == "agents") agents = source.integer(value, "the number of agents");
      continue;
    }
    if (source.integer(key, "the time") != time)
      source.fail("expected time " + to_string(time) + ", not " + excerpt(key));
    std::int64_t agent = 0;
    read_pairs(source, value, ",", [&](std::int64_t x, std::int64_t y) {
      builder.add(agent++, x, y);
      check_limits(source, builder);
    });
    if (!agents) agents = agent;
    if (agent != *agents) {
      source.fail("time " + to_string(time) + " places " + to_string(agent) + " agents, but the plan has " +
                  to_string(*agents));
    }
    ++time;
  }
  if (time == 0) throw source.error_at(0, "the file holds no solution: it has no line such as '0:(x,y),'");
  return std::move(builder).finish(PlanFormat::visualizer);
}

void write_paths(std::ostream& out, const Graph& grid, const Plan& plan) {
  for (std::size_t agent = 0; agent < plan.size(); ++agent) {
    std::string line = "Agent " + to_string(agent) + ": ";
    for (const Vertex vertex : std::span(plan[agent]).first(arrival(plan[agent]) + 1)) {
      line += '(' + to_string(grid.cell(vertex).y) + ',' + to_string(grid.cell(vertex).x) + ")->";
    }
    out << line << '\n';
  }
}

void write_visualizer(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& labels) {
  const auto places = [&](Time time) {
    std::string list;
    for (const Path& path : plan) list += grid.name(position_at(path, time)) + ',';
    return list;
  };
  const Time end = makespan(plan);
  out << "agents=" << to_string(plan.size()) << "\nmap_file=" << base_name(labels.map_file)
      << "\nsolver=bnb\nsolved=1\nsoc=" << to_string(sum_of_costs(plan)) << '\n';
  if (labels.lower_bound) out << "soc_lb=" << to_string(*labels.lower_bound) << '\n';
  out << "makespan=" << to_string(end) << "\nstarts=" << places(0) << "\ngoals=" << places(end) << "\nsolution=\n";
  for (Time time = 0; time <= end; ++time) out << to_string(time) << ':' << places(time) << '\n';
}

}  // namespace bnb::mapf::detail
