#include "binding.hpp"

#include <bnb/cbs/planner.hpp>
#include <bnb/python/job.hpp>

#include "plans.hpp"

namespace bnb::cbs {
namespace {

namespace py = pybind11;

constexpr std::array feature_names = {
    "cost", "conflict_count", "cardinal_conflict_count", "conflicting_agent_count", "cost_gain", "bound_gain"};
/// Programs of release 0.2 multiply a row by their weights, so a row grows beyond these only on request.
constexpr std::size_t default_features = 2;

struct PythonPlugin : Plugin {
  static constexpr bool needs_gil = false;

  std::optional<Loaded> loaded = {};

  Loaded load(app::Arguments& arguments) const { return loaded ? *loaded : Plugin::load(arguments); }

  static py::object node(const Node& node) { return py::cast(detail::lasting_copy(node)); }
  static void features(const Cbs& /*problem*/, const Node& node, std::span<double> row) {
    row[0] = static_cast<double>(node.cost());
    row[1] = node.conflict_count();
    if (row.size() == default_features) return;
    row[2] = node.cardinal_conflict_count();
    row[3] = node.conflicting_agent_count();
    row[4] = static_cast<double>(node.cost_gain());
    row[5] = static_cast<double>(node.bound_gain());
  }
  static app::Number number(const Cbs& /*problem*/, mapf::Cost value) { return value; }
  static py::object to_python(const Cbs& /*problem*/, const mapf::Plan& plan) { return py::cast(HeldPlan{plan}); }
  static WarmStart<Cbs> from_python(const Cbs& problem, const py::object& paths, const py::object& /*value*/) {
    mapf::Plan plan = paths.cast<const HeldPlan&>().paths;
    const std::optional<mapf::Cost> cost = problem.verify(plan);
    if (!cost) throw py::value_error("the plan does not solve the instance");
    return {std::move(plan), *cost};
  }
};

std::unique_ptr<app::detail::Job> job_of(PythonPlugin plugin, bool all_features, app::Arguments& arguments,
                                         python::Run& run) {
  py::tuple names(all_features ? feature_names.size() : default_features);
  for (std::size_t at = 0; at < names.size(); ++at) names[at] = feature_names[at];
  return python::make_job(std::move(plugin), names, arguments, run);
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
  return job_of({}, all_features_, arguments, run);
}

std::shared_ptr<LoadedBinding> LoadedBinding::under(mapf::Closures closures) const {
  mapf::Instance closed = instance();
  closed.closures = std::move(closures);
  return with(Cbs(std::move(closed), loaded_.problem.config()));
}

std::shared_ptr<LoadedBinding> LoadedBinding::with(Cbs problem) const {
  Plugin::Loaded loaded{std::move(problem), loaded_.labels, loaded_.family};
  return std::make_shared<LoadedBinding>(std::move(loaded), settings_, all_features_);
}

app::detail::Solver LoadedBinding::solver() const {
  app::detail::Solver solver = FilesBinding().solver();
  for (app::Option& option : solver.options) option.required = false;
  return solver;
}

std::shared_ptr<LoadedBinding> LoadedBinding::replanning(std::shared_ptr<mapf::detail::DistanceCache> cache,
                                                         mapf::Plan draft) const {
  return with(detail::replanning(instance(), loaded_.problem.config(), std::move(draft), std::move(cache)));
}

std::unique_ptr<app::detail::Job> LoadedBinding::load(app::Arguments& arguments, python::Run& run) const {
  for (const auto& [name, value] : settings_) arguments.set(name, value);
  return job_of({{}, loaded_}, all_features_, arguments, run);
}

}  // namespace bnb::cbs
