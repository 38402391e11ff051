// The MAPF Tracker's CSV: a row an instance, whose plan is one cell of moves.
#include <algorithm>
#include <ostream>
#include <utility>

#include "format.hpp"
#include "plan_builder.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
constexpr auto npos = std::string_view::npos;

struct Columns {
  std::optional<std::size_t> map, type, id, agents, plan, flip;

  explicit Columns(const Table& table)
      : map(table.find_column({"map_name"})),
        type(table.find_column({"scen_type"})),
        id(table.find_column({"type_id"})),
        agents(table.find_column({"agents", "agent_count"})),
        plan(table.find_column({"solution_plan", "path"})),  // the second in the export of one instance
        flip(table.find_column({"flip_up_down"})) {
    if (!agents || !plan) table.fail("a Tracker file needs the columns agents, and solution_plan or path");
  }
};

/// The plan in one row.
struct Row {
  std::size_t line = 0;
  std::vector<std::string> moves;  // by agent
  std::optional<bool> flipped;
};

/// An agent that never moves has an empty line, so blank lines count unless there are too many of them.
std::vector<std::string> moves_by_agent(const Table& records, std::string_view cell, std::size_t agents) {
  const bool keep_blank = std::ranges::count(cell, '\n') + 1 == agents;
  std::vector<std::string> lines;
  for (std::size_t from = 0; from <= cell.size() && lines.size() <= agents;) {
    const auto end = std::min(cell.find('\n', from), cell.size());
    if (const auto line = trim(cell.substr(from, end - from)); keep_blank || !line.empty()) lines.emplace_back(line);
    from = end + 1;
  }
  if (lines.size() != agents) {
    records.fail("the row is for " + to_string(agents) + " agents, but its plan has " +
                 (lines.size() > agents ? "more" : to_string(lines.size())) + " lines of moves");
  }
  return lines;
}

std::optional<bool> parse_flip(const Table& records, std::string_view cell) {
  if (const auto flipped = parse_boolean(cell); flipped || cell.empty()) return flipped;
  records.fail("flip_up_down must be TRUE or FALSE, not " + excerpt(cell));
}

/// Calls `run(dx, dy, times)` for each move such as "5r", taking `d` for y + 1.
template <class Run>
void read_moves(const Row& row, std::size_t agent, std::string_view file, const Run& run) {
  const auto fail = [&](const std::string& cause) { throw FormatError(std::string(file), row.line + agent, cause); };
  std::optional<std::int64_t> times;
  for (std::string_view rest = row.moves[agent]; !rest.empty(); rest.remove_prefix(1)) {
    if (rest[0] >= '0' && rest[0] <= '9') {
      times = times.value_or(0) * 10 + (rest[0] - '0');
      if (*times > max_plan_steps) fail(too_many_steps());
      continue;
    }
    const auto move = std::string_view("rludwRLUDW").find(rest[0]);
    if (move == npos) fail("the moves are r, l, u, d and w, but agent " + to_string(agent) + " has " + excerpt(rest));
    constexpr std::array<Cell, 5> steps{{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {0, 0}}};
    run(steps[move % 5].x, steps[move % 5].y, std::exchange(times, std::nullopt).value_or(1));
  }
  if (times)
    fail("the moves of agent " + to_string(agent) + " end in a number; a count comes before its move, as in 5r");
}

/// What can be told of a row without spelling out its repeats.
struct Outline {
  std::int64_t steps = 0;
  /// The agents that end on their goals, when read as it is and when flipped.
  std::array<Agent, 2> arrivals{};

  Outline(const Row& row, std::string_view file, const Instance& instance) {
    for (Agent agent = 0; agent < instance.agents(); ++agent) {
      std::int64_t right = 0;
      std::int64_t down = 0;
      ++steps;
      read_moves(row, agent, file, [&](int dx, int dy, std::int64_t times) {
        right += dx * times;
        down += dy * times;
        steps += times;
      });
      const Cell start = instance.graph.cell(instance.tasks[agent].start);
      const Cell goal = instance.graph.cell(instance.tasks[agent].goal);
      arrivals[0] += start.x + right == goal.x && start.y + down == goal.y;
      arrivals[1] += start.x + right == goal.x && start.y - down == goal.y;
    }
  }
};

PlanFile spell_out(const Row& row, bool flipped, std::string_view file, const Instance& instance) {
  PlanBuilder builder(instance);
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    Cell at = instance.graph.cell(instance.tasks[agent].start);
    builder.add(agent, at.x, at.y);
    read_moves(row, agent, file, [&](int dx, int dy, std::int64_t times) {
      for (; times > 0; --times) {
        at = {at.x + dx, at.y + (flipped ? -dy : dy)};
        builder.add(agent, at.x, at.y);
      }
    });
  }
  PlanFile result = std::move(builder).finish(PlanFormat::tracker);
  if (result.fault) result.fault->message += " (in the row on line " + to_string(row.line) + ')';
  return result;
}

PlanFile read_row(const Row& row, const Outline& outline, std::string_view file, const Instance& instance) {
  const bool flipped = row.flipped.value_or(outline.arrivals[1] > outline.arrivals[0]);
  PlanFile result = spell_out(row, flipped, file, instance);
  if (!result.fault || outline.arrivals[!flipped] < instance.agents()) return result;
  PlanFile other = spell_out(row, !flipped, file, instance);
  if (other.fault) return result;
  if (!row.flipped) return other;
  result.fault->message += "; the plan would be valid with the opposite flip_up_down";
  return result;
}

struct ScenarioName {
  std::string type;
  std::string id;
};

/// From a file name that ends like "-even-12.scen"; empty for any other.
ScenarioName scenario_name(const PlanLabels& labels) {
  const std::string name = stem(labels.scenario_file);
  const auto last = name.rfind('-');
  const auto before = last == npos || last == 0 ? npos : name.rfind('-', last - 1);
  if (before == npos || !parse_integer(name.substr(last + 1))) return {};
  return {name.substr(before + 1, last - before - 1), name.substr(last + 1)};
}

/// A CSV cell that a spreadsheet takes for text, never for a formula.
std::string text_cell(std::string text) {
  if (trim(text).find_first_of("=+-@") == 0) text.insert(0, "'");
  return text.find_first_of(",;\"") == npos ? text : in_quotes(text);
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& labels) {
  Table records(Source(text, file));
  records.next();
  records.take_titles({.first_column = Table::FirstColumn::text, .short_rows = true});
  const Columns columns(records);
  const auto cell = [&](std::optional<std::size_t> column) { return records.cell(column); };
  const ScenarioName scenario = scenario_name(labels);
  const std::string map = stem(labels.map_file);

  std::optional<PlanFile> best;
  std::optional<Row> meant;  // the row to find fault with, if none solves the instance
  std::pair<int, Agent> meant_fit;
  std::size_t candidates = 0;
  std::int64_t steps = 0;
  while (records.next()) {
    const auto agents = parse_integer(cell(columns.agents));
    if (!agents) records.fail("agents must be a whole number, not " + excerpt(cell(columns.agents)));
    if (*agents != instance.agents()) continue;
    const auto moves = cell(columns.plan);
    if (moves.empty() && *agents > 1) continue;  // an instance that nobody has solved
    Row row{records.number(), moves_by_agent(records, moves, *agents), parse_flip(records, cell(columns.flip))};
    const Outline outline(row, file, instance);
    if (outline.steps > max_plan_steps) records.fail(too_many_steps());
    const Agent arrivals = std::ranges::max(outline.arrivals);
    if (arrivals == instance.agents()) {
      steps += outline.steps;
      if (steps > max_plan_steps) records.fail(too_many_steps());
      PlanFile found = read_row(row, outline, file, instance);
      if (!found.fault && (!best || sum_of_costs(found.plan) < sum_of_costs(best->plan))) best = std::move(found);
    }
    const bool named = !scenario.id.empty() && cell(columns.type) == scenario.type && cell(columns.id) == scenario.id &&
                       (!columns.map || cell(columns.map) == map);
    const std::pair<int, Agent> fit{arrivals == instance.agents() ? 2 : named, arrivals};
    if (candidates++ == 0 || fit > meant_fit) {
      meant = std::move(row);
      meant_fit = fit;
    }
  }
  if (best) return std::move(*best);
  const std::string rows = " with a plan for " + to_string(instance.agents()) + " agents";
  if (!meant) throw FormatError(std::string(file), 0, "there is no row" + rows);
  if (candidates > 1 && meant_fit.first == 0 && 2 * meant_fit.second < instance.agents()) {
    throw FormatError(std::string(file), 0,
                      "none of the " + to_string(candidates) + " rows" + rows + " fits this scenario");
  }
  return read_row(*meant, Outline(*meant, file, instance), file, instance);
}

void write(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& labels) {
  const ScenarioName scenario = scenario_name(labels);
  out << "map_name,scen_type,type_id,agents,lower_cost,solution_cost,solution_plan,flip_up_down\n"
      << text_cell(stem(labels.map_file)) << ',' << text_cell(scenario.type) << ',' << text_cell(scenario.id) << ','
      << to_string(plan.size()) << ',' << (labels.lower_bound ? to_string(*labels.lower_bound) : "") << ','
      << to_string(sum_of_costs(plan)) << ",\"";
  for (const Path& path : plan) {
    std::string moves = &path == plan.data() ? "" : "\n";
    for (Time time = 0, end = arrival(path); time < end; ++time) {
      const Cell from = grid.cell(path[time]);
      const Cell to = grid.cell(path[time + 1]);
      moves += to.x > from.x ? 'r' : to.x < from.x ? 'l' : to.y > from.y ? 'd' : to.y < from.y ? 'u' : 'w';
    }
    out << moves;
  }
  out << "\",FALSE\n";
}

bool recognises(const Opening& opening) {
  const auto has = [&](std::string_view part) { return opening.line.find(part) != npos; };
  if (has("solution_plan") || has("solution plan")) return true;
  const auto titles = split_quoted(opening.line, ",;\t|");
  return std::ranges::count(titles, "path") > 0 && has("agent");
}

}  // namespace

const Format tracker_plan{
    .holds = Holds::plan, .recognises = recognises, .read_plan = read, .write_plan = write, .grids_only = true};

}  // namespace bnb::mapf::detail
