#include "plan_view.hpp"

#include <bnb/mapf/validate.hpp>

#include <nlohmann/json.hpp>

#include <string_view>

namespace bnb::cbs {
namespace {

using Json = nlohmann::json;

constexpr std::string_view ground_script =
#include "ground.js.inc"
    ;
constexpr std::string_view scene_script =
#include "scene.js.inc"
    ;
constexpr std::string_view plan_script =
#include "plan.js.inc"
    ;
constexpr std::string_view plan_style =
#include "plan.css.inc"
    ;

constexpr std::size_t most_conflicts = 10'000;

/// The page numbers the free cells row by row, as the graph does.
Json grid_data(const mapf::Graph& graph) {
  std::vector<std::string> rows(graph.height(), std::string(graph.width(), '@'));
  for (mapf::Vertex vertex = 0; vertex < graph.size(); ++vertex) rows[graph.cell(vertex).y][graph.cell(vertex).x] = '.';
  return {{"rows", rows}};
}

Json graph_data(const mapf::Graph& graph) {
  Json data = {{"names", Json::array()}, {"places", Json::array()}, {"successors", Json::array()}};
  for (mapf::Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    data["names"].push_back(graph.name(vertex));
    if (const auto place = graph.position(vertex)) data["places"].push_back({place->x, place->y});
    const auto next = graph.successors(vertex);
    data["successors"].push_back(std::vector(next.begin(), next.end()));
  }
  return data;
}

void add_faults(Json& data, const mapf::Instance& instance, const mapf::Plan& plan) {
  using Kind = mapf::Fault::Kind;
  const auto first = mapf::first_fault(instance, plan);
  if (!first) return;
  std::vector<mapf::Fault> faults = mapf::all_conflicts(instance.graph, plan, most_conflicts, instance.at_goal);
  data["moreFaults"] = faults.size() == most_conflicts;
  if (first->kind != Kind::vertex_conflict && first->kind != Kind::edge_conflict) faults.insert(faults.begin(), *first);
  for (const mapf::Fault& fault : faults) {
    data["faults"].push_back({{"time", fault.time},
                              {"agents", {fault.agent, fault.other}},
                              {"vertex", fault.vertex},
                              {"from", fault.from},
                              {"swap", fault.kind == Kind::edge_conflict || fault.kind == Kind::obstacle_swap},
                              {"message", fault.message}});
  }
}

}  // namespace

app::View plan_view(const mapf::Instance& instance, const mapf::Plan* plan) {
  Json data = {{"ground", instance.graph.is_grid() ? grid_data(instance.graph) : graph_data(instance.graph)},
               {"tasks", Json::array()},
               {"paths", plan ? Json(*plan) : Json()},
               {"stays", instance.stays()},
               {"blocked", Json::array()},
               {"obstacles", instance.closures.obstacles},
               {"faults", Json::array()},
               {"moreFaults", false}};
  for (const mapf::Task& task : instance.tasks) data["tasks"].push_back({task.start, task.goal});
  for (const auto [vertex, first, last] : instance.closures.blocked) {
    data["blocked"].push_back({vertex, first, last == mapf::for_ever ? Json() : Json(last)});
  }
  if (plan) add_faults(data, instance, *plan);
  return {.title = plan ? "Plan" : "Starts and goals",
          .script = std::string(ground_script).append(scene_script).append(plan_script),
          .style = std::string(plan_style),
          .data = data.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

}  // namespace bnb::cbs
