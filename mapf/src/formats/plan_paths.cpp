// The paths of CBSH2-RTC and its relatives: a line an agent, with the row first.
#include <algorithm>
#include <ostream>
#include <utility>

#include "format.hpp"
#include "plan_builder.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
constexpr auto npos = std::string_view::npos;

void read_paths(std::string_view text, std::string_view file, PlanBuilder& builder) {
  Source source(text, file);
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
    read_pairs(source, line.substr(colon + 1), "->", false, [&](std::int64_t row, std::int64_t column) {
      builder.add(agent, column, row);
      if (const auto cause = builder.limit_passed()) source.fail(*cause);
    });
  }
  if (const auto missing = std::find(seen.begin(), seen.end(), false); missing != seen.end()) {
    throw source.error_at(0, "agent " + to_string(missing - seen.begin()) + " has no line; agents are numbered from 0");
  }
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& /*labels*/) {
  PlanBuilder builder(instance);
  read_paths(text, file, builder);
  return std::move(builder).finish(PlanFormat::paths, true);
}

void write(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& /*labels*/) {
  for (std::size_t agent = 0; agent < plan.size(); ++agent) {
    std::string line = "Agent " + to_string(agent) + ": ";
    for (const Vertex vertex : std::span(plan[agent]).first(arrival(plan[agent]) + 1)) {
      line += '(' + to_string(grid.cell(vertex).y) + ',' + to_string(grid.cell(vertex).x) + ")->";
    }
    out << line << '\n';
  }
}

bool recognises(const Opening& opening) { return opening.line.starts_with("agent") && opening.line.find(':') != npos; }

}  // namespace

const Format paths_plan{.holds = Holds::plan,
                        .recognises = recognises,
                        .read_plan = read,
                        .read_paths = read_paths,
                        .write_plan = write,
                        .grids_only = true};

}  // namespace bnb::mapf::detail
