#include "binding.hpp"
#include "closures.hpp"
#include "plan_view.hpp"
#include "plans.hpp"

#include <bnb/app/output_file.hpp>
#include <bnb/cbs/certify.hpp>
#include <bnb/cbs/files.hpp>
#include <bnb/mapf/edge_data.hpp>

namespace bnb::cbs {
namespace {

namespace py = pybind11;
using namespace py::literals;
using mapf::Graph;
using mapf::Vertex;
using Pairs = std::vector<std::pair<Vertex, Vertex>>;

Graph grid_of(int height, int width, const py::bytes& blocked) {
  const auto flags = blocked.cast<std::string_view>();
  if (flags.size() > mapf::max_cells) {
    throw py::value_error("a grid may have at most " + std::to_string(mapf::max_cells) + " cells");
  }
  std::vector<bool> free(flags.size());
  for (std::size_t at = 0; at < flags.size(); ++at) free[at] = flags[at] == 0;
  return Graph::grid(width, height, free);
}

Graph graph_of(std::vector<std::string> names, Pairs edges, const std::vector<std::pair<double, double>>& places) {
  std::vector<mapf::Point> positions;
  for (const auto& [x, y] : places) positions.push_back({x, y});
  return Graph::named(std::move(names), std::move(edges), std::move(positions));
}

void bind_graph(py::module_& module) {
  py::class_<Graph>(module, "Graph", "A grid or a graph, with its vertices numbered from 0.")
      .def_property_readonly("height", &Graph::height, "0 unless it is a grid.")
      .def_property_readonly("width", &Graph::width, "0 unless it is a grid.")
      .def(
          "vertex_at", [](const Graph& graph, int row, int column) { return graph.vertex_at({.x = column, .y = row}); },
          "row"_a, "column"_a, "-1 for an obstacle, or a place off the map.")
      .def(
          "names",
          [](const Graph& graph) {
            std::vector<py::str> names;
            for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
              names.push_back(python::to_str(graph.name(vertex)));
            return names;
          },
          "Of all vertices.");
  module.def("grid", grid_of, "height"_a, "width"_a, "blocked"_a, "From a byte a cell, row by row.");
  module.def(
      "grid_from_rows",
      [](const std::vector<std::string>& rows) {
        try {
          return mapf::grid_from_rows(rows);
        } catch (const mapf::FormatError& error) {
          throw app::InputError(error.file(), error.line(), error.cause());
        }
      },
      "rows"_a, "From a MovingAI map's characters.");
  module.def("graph", graph_of, "names"_a, "edges"_a, "positions"_a, "A directed graph.");
  module.def(
      "read_graph",
      [](const std::string& file, bool unit_edges) {
        const app::Arguments warner = python::arguments_from({}, {});
        const python::WithoutGil released;
        return load_map_with(file, {unit_edges, [&](const std::string& message) { warner.warn(message); }});
      },
      "file"_a, "unit_edges"_a, "From any file that bnb-cbs takes as a map.");
}

void bind_edge_data(py::module_& module) {
  using mapf::detail::EdgeData;
  py::class_<EdgeData>(module, "EdgeData", "Judges the data of a graph's edges, by the rule for GraphML.")
      .def(py::init<>())
      .def(
          "note",
          [](EdgeData& data, std::string_view name, std::string_view value) { return data.note(name, value, 1); },
          "name"_a, "value"_a, "The cause if the value is refused, and else None.")
      .def(
          "warning",
          [](const EdgeData& data) { return data.first_ignored_line() > 0 ? data.warning() : std::string(); },
          "Names the numbers that were ignored; empty without any.");
}

app::Arguments settings_from(const python::Words& words) {
  std::vector<app::Option> options = Plugin::options();
  std::erase_if(options,
                [](const app::Option& o) { return o.kind == app::Kind::output || o.role == app::Role::output; });
  for (app::Option& option : options) option.required = false;
  return python::arguments_from(options, words);
}

std::shared_ptr<LoadedBinding> problem_of(const Graph& graph, const Pairs& tasks, const python::Words& words,
                                          bool all_features) {
  app::Arguments settings = settings_from(words);
  mapf::Instance instance{graph, {}};
  for (const auto& [start, goal] : tasks) instance.tasks.push_back({start, goal});
  if (settings.text("at-goal") == "disappear") instance.at_goal = mapf::AtGoal::disappear;
  const std::string family =
      graph.is_grid() ? std::to_string(graph.height()) + " x " + std::to_string(graph.width()) + " grid" : "graph";
  settings.set("agents", std::to_string(tasks.size()));
  Plugin::Loaded loaded{Cbs(std::move(instance), config_named(settings)), {}, family};
  return std::make_shared<LoadedBinding>(std::move(loaded), settings.values(), all_features);
}

std::shared_ptr<LoadedBinding> read_problem(const python::Words& words, bool all_features) {
  app::Arguments settings = settings_from(words);
  const python::WithoutGil released;
  Plugin::complete_options(settings);
  Plugin::Loaded loaded = Plugin::load(settings);
  return std::make_shared<LoadedBinding>(std::move(loaded), settings.values(), all_features);
}

std::string identity_of(const LoadedBinding& problem) {
  const mapf::Instance& instance = problem.instance();
  std::uint64_t digest = instance.graph.width();
  const auto absorb = [&](std::int64_t number) { digest = bnb::detail::mixed(digest + number); };
  for (mapf::Vertex from = 0; from < instance.graph.size(); ++from) {
    absorb(-1);
    std::ranges::for_each(instance.graph.successors(from), absorb);
  }
  for (const auto [start, goal] : instance.tasks) absorb(std::int64_t{start} << 32 | goal);
  std::string lines = "bnb.mapf\ninstance " + std::to_string(digest) + (instance.stays() ? "" : "\nat_goal disappear");
  lines += identity_line(instance.closures);
  for (const Technique& technique : techniques()) {
    if (!(problem.loaded().problem.config().*technique.enabled)) lines += "\nno " + std::string(technique.name);
  }
  return lines;
}

py::tuple verdict_of(const mapf::Plan& plan, const std::optional<mapf::Fault>& fault) {
  return py::make_tuple(fault ? py::object(python::to_str(fault->message)) : py::none(), mapf::sum_of_costs(plan),
                        mapf::makespan(plan));
}

/// Runs `work(stop)` without the GIL. Now and then `stop` takes it to run Python's signal handlers and `cancelled`.
/// Gives the work's result, and the exception that one of those raised or None.
template <class Work>
auto interruptible(const py::object& cancelled, Work work) {
  using Clock = std::chrono::steady_clock;
  constexpr auto interval = std::chrono::milliseconds(20);
  py::object raised = py::none();
  bool stopped = false;
  Clock::time_point next_poll;
  const mapf::StopRequested stop = [&] {
    if (stopped || Clock::now() < next_poll) return stopped;
    const python::WithGil gil;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      stopped = !cancelled.is_none() && cancelled().cast<bool>();
    } catch (const py::error_already_set& error) {
      raised = error.value();
      stopped = true;
    }
    next_poll = Clock::now() + interval;
    return stopped;
  };
  auto result = [&] {
    const python::WithoutGil released;
    return work(stop);
  }();
  return std::pair(std::move(result), raised);
}

py::tuple certify_to(const LoadedBinding& self, HeldPlan plan, const std::string& file, std::optional<double> seconds,
                     std::optional<mapf::Cost> target, const py::object& cancelled) {
  app::check_outputs({file});
  const auto [made, raised] = interruptible(cancelled, [&](const mapf::StopRequested& stop) {
    const auto limit = seconds ? std::optional(Seconds(*seconds)) : std::nullopt;
    Certificate certificate = certify(self.loaded().problem, std::move(plan.paths), {limit, target, stop});
    app::write_file(file, certificate.text);
    return certificate;
  });
  return py::make_tuple(HeldPlan{made.plan}, made.objective, made.bound, raised);
}

py::tuple verify_from(const LoadedBinding& self, const std::string& file) {
  const auto [verdict, raised] = interruptible(
      py::none(), [&](const mapf::StopRequested& stop) { return verify_file(self.instance(), file, stop); });
  return py::make_tuple(verdict.fault, verdict.bound, verdict.objective, raised);
}

void bind_problem(py::module_& module) {
  using Self = const LoadedBinding&;
  using Tables = mapf::detail::DistanceCache;
  py::class_<Tables, std::shared_ptr<Tables>>(module, "Tables", "A Planner's distances, by goal.")
      .def(py::init<>())
      .def("bytes", &Tables::bytes);
  py::class_<LoadedBinding, python::Binding, std::shared_ptr<LoadedBinding>>(module, "Problem", "CBS on one instance.")
      .def_property_readonly(
          "graph", [](Self self) { return Graph(self.instance().graph); }, "Where the agents move.")
      .def_property_readonly(
          "group", [](Self self) { return python::to_str(Plugin::group(self.loaded())); }, "The map and the agents.")
      .def_property_readonly(
          "tasks",
          [](Self self) {
            Pairs tasks;
            for (const mapf::Task& task : self.instance().tasks) tasks.emplace_back(task.start, task.goal);
            return tasks;
          },
          "Each agent's start and goal.")
      .def_property_readonly(
          "has_closures", [](Self self) { return !self.instance().closures.empty(); }, "Blocked vertices or obstacles.")
      .def("under", &LoadedBinding::under, "closures"_a, "The same problem with these closures.")
      .def("identity", identity_of, "Names the instance and the options in a checkpoint.")
      .def(
          "judge",
          [](Self self, const HeldPlan& plan) {
            return verdict_of(plan.paths, first_fault(self.instance(), plan.paths));
          },
          "plan"_a, "The plan's first fault or None, its cost and its makespan.")
      .def(
          "read_plan",
          [](Self self, const std::string& file) {
            const mapf::PlanFile read = load_plan(file, self.instance(), self.loaded().labels);
            return py::make_tuple(HeldPlan{read.plan}, verdict_of(read.plan, read.fault));
          },
          "file"_a, "A plan in any format, and the same verdict.")
      .def("certify", certify_to, "plan"_a, "file"_a, "time_limit"_a, "target"_a, "cancelled"_a,
           "Writes a certificate. Gives its plan, cost and bound, and the exception that cut it short or None.")
      .def(
          "replanning",
          [](Self self, std::shared_ptr<Tables> tables, const HeldPlan& draft) {
            return self.replanning(std::move(tables), draft.paths);
          },
          "tables"_a, "draft"_a, "The same problem, as a Planner solves it.")
      .def("verify", verify_from, "file"_a, "A certificate's fault or None, its bound and cost, and such an exception.")
      .def(
          "view",
          [](Self self, const HeldPlan* plan) {
            const app::View view = plan_view(self.instance(), plan ? &plan->paths : nullptr);
            return py::make_tuple(view.title, view.script, view.style, view.data);
          },
          "plan"_a, "For the page.");
  module.def(
      "check_output", [](const std::string& file) { app::check_outputs({file}); }, "file"_a,
      "Raises unless it can be written.");
  module.def("problem", problem_of, "graph"_a, "tasks"_a, "options"_a, "all_features"_a,
             "From each agent's start and goal.");
  module.def("read_problem", read_problem, "options"_a, "all_features"_a,
             "From the files that the options of bnb-cbs name.");
  module.def(
      "files",
      [](bool all_features) -> std::shared_ptr<python::Binding> {
        return std::make_shared<FilesBinding>(all_features);
      },
      "all_features"_a, "The instances that a sweep's options name.");
}

void bind_node(py::module_& module) {
  py::class_<Node, std::shared_ptr<Node>>(module, "Node", py::is_final(),
                                          "A node of the constraint tree, as a selector sees it.")
      .def("cost", &Node::cost, "The sum of the costs of its paths.")
      .def("conflict_count", &Node::conflict_count, "The conflicts among them.")
      .def("cardinal_conflict_count", &Node::cardinal_conflict_count,
           "The conflicts that neither agent can avoid at its present cost.")
      .def("conflicting_agent_count", &Node::conflicting_agent_count, "The agents that are in at least one conflict.")
      .def("constrained_agents", &Node::constrained_agents,
           "The agents that got a constraint from the split that made it, in rising order.")
      .def("cost_gain", &Node::cost_gain, "Its cost less its parent's; 0 for the root.")
      .def("bound_gain", &Node::bound_gain, "The bound that it was made with, less its parent's; 0 for the root.");
}

}  // namespace

PYBIND11_MODULE(_cbs, module) {
  module.doc() = "The compiled MAPF solver. Use it through the package `bnb.mapf`.";
  py::module_::import("bnb._core");
  bind_graph(module);
  bind_edge_data(module);
  bind_closures(module);
  bind_plans(module);
  bind_problem(module);
  bind_node(module);
}

}  // namespace bnb::cbs
