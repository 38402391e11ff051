// The plans of LaCAM and mapf-visualizer: a line for each time, with all agents.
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
  std::optional<std::int64_t> agents;
  std::int64_t time = 0;
  // A key may head further lines of its own, as "local_guidance=" does.
  const bool has_heading = text.find("solution=") != npos;
  bool in_other_block = false;
  while (source.next_line()) {
    const auto line = source.line();
    if (line.starts_with('#')) continue;
    const auto mark = line.find_first_of(":=");
    if (in_other_block && (mark == npos || line[mark] == ':')) continue;
    if (mark == npos) source.fail("expected 'key=value' or 'time:(x,y),...', not " + excerpt(line));
    const auto key = trim(line.substr(0, mark));
    const auto value = trim(line.substr(mark + 1));
    if (line[mark] == '=') {
      if (time == 0 && lower_case(key) == "agents") agents = source.integer(value, "the number of agents");
      in_other_block = lower_case(key) != "solution" && (time > 0 || (value.empty() && has_heading));
      continue;
    }
    if (source.integer(key, "the time") != time)
      source.fail("expected time " + to_string(time) + ", not " + excerpt(key));
    std::int64_t agent = 0;
    read_pairs(source, value, ",", true, [&](std::int64_t x, std::int64_t y) {
      builder.add(agent++, x, y);
      if (const auto cause = builder.limit_passed()) source.fail(*cause);
    });
    if (!agents) agents = agent;
    if (agent != *agents) {
      source.fail("time " + to_string(time) + " places " + to_string(agent) + " agents, but the plan has " +
                  to_string(*agents));
    }
    ++time;
  }
  if (time == 0) throw source.error_at(0, "the file holds no solution: it has no line such as '0:(x,y),'");
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& /*labels*/) {
  PlanBuilder builder(instance);
  read_paths(text, file, builder);
  return std::move(builder).finish(PlanFormat::visualizer);
}

void write(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& labels) {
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

bool recognises(const Opening& opening) {
  return opening.line.find('=') != npos || (opening.words[0] == "0" && opening.line.find(':') != npos);
}

}  // namespace

const Format visualizer_plan{.holds = Holds::plan,
                             .recognises = recognises,
                             .read_plan = read,
                             .read_paths = read_paths,
                             .write_plan = write,
                             .grids_only = true};

}  // namespace bnb::mapf::detail
