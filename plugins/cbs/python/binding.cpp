#include "binding.hpp"

#include <bnb/python/job.hpp>

namespace bnb::cbs {
namespace {

namespace py = pybind11;

struct PythonPlugin : Plugin {
  static constexpr bool needs_gil = false;

  std::optional<Loaded> loaded = {};

  Loaded load(app::Arguments& arguments) const { return loaded ? *loaded : Plugin::load(arguments); }

  static py::object node(const Node& node) { return py::cast(NodeSummary{node.cost(), node.conflict_count()}); }
  static void features(const Cbs& /*problem*/, const Node& node, std::span<double> row) {
    row[0] = static_cast<double>(node.cost());
    row[1] = node.conflict_count();
  }
  static app::Number number(const Cbs& /*problem*/, mapf::Cost value) { return value; }
  static py::object to_python(const Cbs& /*problem*/, const mapf::Plan& plan) { return py::cast(plan); }
  static WarmStart<Cbs> from_python(const Cbs& problem, const py::object& paths, const py::object& /*value*/) {
    auto plan = paths.cast<mapf::Plan>();
    const std::optional<mapf::Cost> cost = problem.verify(plan);
    if (!cost) throw py::value_error("the plan does not solve the instance");
    return {std::move(plan), *cost};
  }
};

std::unique_ptr<app::detail::Job> job_of(PythonPlugin plugin, app::Arguments& arguments, python::Run& run) {
  return python::make_job(std::move(plugin), py::make_tuple("cost", "conflict_count"), arguments, run);
}

}  // namespace

app::detail::Solver FilesBinding::solver() const {
  app::detail::Solver solver;
  solver.name = Plugin::name;
  solver.options = Plugin::options();
  solver.default_selector = Plugin::default_selector;
  solver.hooks = hooks_of<Cbs>;
  solver.warm_starts = solver.witnesses = true;
  solver.complete = Plugin::complete_options;
  solver.revised_reading = reading_revisions();
  return solver;
}

std::unique_ptr<app::detail::Job> FilesBinding::load(app::Arguments& arguments, python::Run& run) const {
  return job_of({}, arguments, run);
}

app::detail::Solver LoadedBinding::solver() const {
  app::detail::Solver solver = FilesBinding().solver();
  for (app::Option& option : solver.options) option.required = false;
  return solver;
}

std::unique_ptr<app::detail::Job> LoadedBinding::load(app::Arguments& arguments, python::Run& run) const {
  for (const auto& [name, value] : settings_) arguments.set(name, value);
  return job_of({{}, loaded_}, arguments, run);
}

}  // namespace bnb::cbs
