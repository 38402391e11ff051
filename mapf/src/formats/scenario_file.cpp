#include <bnb/mapf/scenario_file.hpp>

#include <cstdlib>
#include <ostream>

#include "format.hpp"
#include "scenario_table.hpp"

namespace bnb::mapf {

using namespace detail;
using std::to_string;

std::vector<Task> read_scenario(std::string_view text, std::string_view file, const Graph& graph,
                                const ScenarioOptions& options) try {
  check_agents_wanted(file, options.agents);
  const Source source(text, file);
  // Node ids can look like anything.
  const bool is_pairs = !graph.is_grid() && starts_with_node_pair(source, graph);
  const Format* const format = is_pairs ? nullptr : format_for(Holds::scenario, text, file);
  const auto read = format && format->read_scenario ? format->read_scenario
                    : graph.is_grid()               ? read_grid_tasks
                                                    : read_node_tasks;
  auto tasks = read(source, graph, options);
  check_agents_found(file, options.agents, tasks.size());
  return tasks;
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

std::optional<std::string> read_scenario_map_name(std::string_view text, std::string_view file) try {
  const Format* const format = format_for(Holds::scenario, text, file);
  return (format && format->read_map_name ? format->read_map_name : read_map_name)(Source(text, file));
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

void write_scenario(std::ostream& out, const Instance& instance, std::string_view map_file) {
  const Graph& graph = instance.graph;
  const auto protect = [](const std::string& text, std::string_view special) {
    return text.find_first_of(special) == std::string::npos ? text : in_quotes(text);
  };
  if (!graph.is_grid()) {
    const auto id = [&](Vertex vertex) { return protect(graph.name(vertex), " \t,;|\"#"); };
    for (const Task task : instance.tasks) out << id(task.start) << '\t' << id(task.goal) << '\n';
    return;
  }
  const std::string name = base_name(map_file);
  const std::string map = trim(name).empty() ? "unnamed.map" : protect(name, "\"");
  out << "version 1\n";
  for (const Task task : instance.tasks) {
    const Cell start = graph.cell(task.start);
    const Cell goal = graph.cell(task.goal);
    const int length = std::abs(start.x - goal.x) + std::abs(start.y - goal.y);
    out << "0\t" << map;
    // to_string, because the stream's locale may group digits.
    for (const int number : {graph.width(), graph.height(), start.x, start.y, goal.x, goal.y, length}) {
      out << '\t' << to_string(number);
    }
    out << '\n';
  }
}

}  // namespace bnb::mapf
