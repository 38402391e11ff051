#include <bnb/cbs/plugin.hpp>

#include <bnb/app/output_file.hpp>
#include <bnb/cbs/certify.hpp>
#include <bnb/cbs/files.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <sstream>

#include "options.hpp"
#include "plan_view.hpp"

namespace bnb::cbs {
namespace {

namespace fs = std::filesystem;
using app::Kind;

/// In the order of FirstPlanner.
constexpr std::array<std::string_view, 3> planners = {"none", "pibt", "lacam"};

app::Option method(std::string name, Kind kind, std::string help, std::vector<std::string> choices) {
  return {.name = std::move(name),
          .kind = kind,
          .help = std::move(help),
          .role = app::Role::method,
          .choices = std::move(choices)};
}

mapf::PlanFormat plan_format(const app::Arguments& arguments) {
  return arguments.has("plan-format") ? *mapf::plan_format_named(arguments.text("plan-format"))
                                      : mapf::PlanFormat::json;
}

}  // namespace

Config config_named(app::Arguments& arguments) {
  Config config = arguments.text("preset") == "paper" ? Config::paper() : Config::fast();
  for (const Technique& technique : techniques()) {
    const std::string name(technique.name);
    if (arguments.has(name)) config.*technique.enabled = arguments.flag(name);
    arguments.set(name, config.*technique.enabled ? "on" : "off");
  }
  for (const ScheduleParameter& parameter : schedule_parameters()) {
    if (arguments.has(parameter.name)) config.schedule.*parameter.value = arguments.number(parameter.name);
  }
  if (arguments.has("warm-start")) {
    const auto planner = std::find(planners.begin(), planners.end(), arguments.text("warm-start"));
    config.warm_start =
        planner == planners.end() ? FirstPlanner::none : static_cast<FirstPlanner>(planner - planners.begin());
  } else {
    arguments.set("warm-start", std::string(planners[static_cast<int>(config.warm_start)]));
  }
  return config;
}

std::vector<app::Option> Plugin::options() {
  std::vector<app::Option> options = instance_options();
  options.push_back(method("preset", Kind::choice, "the best measured techniques, or the paper's", {"fast", "paper"}));
  options.back().default_value = "fast";
  options.push_back(method("warm-start", Kind::input, "the first plan: from a planner, or a file in any format",
                           {planners.begin(), planners.end()}));
  for (const Technique& technique : techniques()) {
    options.push_back(
        method(std::string(technique.name), Kind::choice, std::string(technique.description), {"on", "off"}));
    options.back().heading = "Techniques, by default as in the preset";
  }
  // They have no default here, so that a run which leaves them alone is the same run as in an earlier release's sweep.
  for (const ScheduleParameter& parameter : schedule_parameters()) {
    std::ostringstream help;
    help << parameter.description << " (default: " << Schedule{}.*parameter.value << ')';
    options.push_back({.name = std::string(parameter.name),
                       .kind = Kind::number,
                       .help = help.str(),
                       .role = app::Role::method,
                       .least = parameter.least,
                       .most = parameter.most,
                       .heading = "Sharing the work between the tree and the methods beside it"});
  }
  options.push_back({.name = "plan", .kind = Kind::output, .help = "write the plan"});
  options.push_back({.name = "plan-format",
                     .kind = Kind::choice,
                     .help = "(default: json)",
                     .role = app::Role::output,
                     .choices = {mapf::plan_format_names.begin(), mapf::plan_format_names.end()},
                     .heading = files_heading});
  return options;
}

void Plugin::complete_options(app::Arguments& arguments) { find_map(arguments); }

Plugin::Loaded Plugin::load(app::Arguments& arguments) {
  if (arguments.has("plan-format") && !arguments.has("plan")) throw app::UsageError("--plan-format needs --plan");
  auto [instance, labels] = instance_named(arguments);
  if (!mapf::can_hold(plan_format(arguments), instance.graph)) {
    throw app::UsageError("--plan-format " + arguments.text("plan-format") +
                          " is for grids; a graph needs json or yaml");
  }
  // Only `solve` has that option, and `has` takes no undeclared name.
  if (!instance.closures.empty() && arguments.values().contains("certificate")) {
    throw app::UsageError(std::string(mapf::certificates_lack_closures) + "; leave out --certificate");
  }
  arguments.set("agents", std::to_string(instance.agents()));
  const fs::path family = arguments.has("map")
                              ? fs::path(labels.map_file).stem()
                              : fs::absolute(arguments.text("scen")).lexically_normal().parent_path().filename();
  return {Cbs(std::move(instance), config_named(arguments)), std::move(labels), family};
}

std::string Plugin::group(const Loaded& loaded) {
  const mapf::Instance& instance = loaded.problem.instance();
  return loaded.family + " (" + std::to_string(instance.agents()) + (instance.stays() ? "" : ", disappearing") +
         (instance.closures.empty() ? ")" : ", with closures)");
}

std::string Plugin::describe(const Loaded& loaded) {
  using text::counted;
  const mapf::Instance& instance = loaded.problem.instance();
  const mapf::Graph& graph = instance.graph;
  const auto& [blocked, obstacles] = instance.closures;
  return counted(instance.agents(), "agent") + " on " +
         (graph.is_grid() ? "a map " + std::to_string(graph.width()) + " wide and " + std::to_string(graph.height()) +
                                " high, with " + counted(graph.size(), "free cell")
                          : (graph.undirected() ? "an undirected graph of " : "a directed graph of ") +
                                counted(graph.size(), "node")) +
         (blocked.empty() ? "" : ", " + counted(blocked.size(), "closure")) +
         (obstacles.empty() ? "" : ", " + counted(obstacles.size(), "moving obstacle"));
}

void Plugin::write_json(const Loaded& loaded, const mapf::Plan& plan, std::ostream& out) {
  mapf::write_plan(out, mapf::PlanFormat::json, loaded.problem.instance().graph, plan, {.one_line = true});
}

mapf::Plan Plugin::read_solution(const Loaded& loaded, const std::string& file) {
  mapf::PlanFile read = load_plan(file, loaded.problem.instance(), loaded.labels);
  if (read.fault) throw app::InputError(file, 0, "the plan is invalid: " + read.fault->message);
  return std::move(read.plan);
}

app::View Plugin::view(const Loaded& loaded, const mapf::Plan* plan) {
  return plan_view(loaded.problem.instance(), plan);
}

std::optional<app::Certified<Cbs>> Plugin::certify(const Loaded& loaded, const Result<Cbs>& result,
                                                   const app::Arguments& arguments,
                                                   const app::CertifyingLimits& limits) try {
  // Only the clock has cut the search short against the user's wish.
  const std::optional<mapf::Cost> target = result.stop == Stop::time ? std::nullopt : result.bound;
  Certificate made = cbs::certify(loaded.problem, *result.solution, {limits.time_limit, target, limits.stop});
  return app::Certified<Cbs>{std::move(made.text), std::move(made.plan), made.objective, made.bound};
} catch (const std::length_error& error) {
  arguments.warn(error.what());
  return std::nullopt;
}

void Plugin::save(const Loaded& loaded, const Result<Cbs>& result, const app::Arguments& arguments) {
  if (!arguments.has("plan")) return;
  mapf::PlanLabels labels = loaded.labels;
  labels.lower_bound = result.bound;
  app::OutputFile file(arguments.text("plan"));
  mapf::write_plan(file.stream(), plan_format(arguments), loaded.problem.instance().graph, *result.solution, labels);
  file.commit();
}

}  // namespace bnb::cbs
