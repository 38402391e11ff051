#include "closures.hpp"

#include <bnb/cbs/files.hpp>
#include <bnb/mapf/closures.hpp>

#include "binding.hpp"

namespace bnb::cbs {
namespace {

namespace py = pybind11;
using namespace py::literals;
using Spans = std::vector<std::tuple<mapf::Vertex, mapf::Time, mapf::Time>>;

mapf::Closures closures_of(const mapf::Graph& graph, const Spans& blocked, mapf::Plan obstacles) {
  mapf::Closures closures{.obstacles = std::move(obstacles)};
  for (const auto& [vertex, first, last] : blocked) closures.blocked.push_back({vertex, first, last});
  mapf::check_closures(graph, closures);
  return closures;
}

Spans spans_in(const mapf::Graph& graph, const std::string& file) {
  const app::Arguments warner = python::arguments_from({}, {});
  const python::WithoutGil released;
  Spans spans;
  for (const auto [vertex, first, last] :
       load_blocked(file, graph, [&](const std::string& message) { warner.warn(message); })) {
    spans.emplace_back(vertex, first, last);
  }
  return spans;
}

mapf::Plan obstacles_in(const mapf::Graph& graph, const std::string& file) {
  const python::WithoutGil released;
  return load_obstacles(file, graph);
}

}  // namespace

void bind_closures(py::module_& module) {
  module.attr("FOR_EVER") = mapf::for_ever;
  module.attr("MAX_CLOSURE_TIME") = mapf::max_closure_time;
  py::class_<mapf::Closures>(module, "Closures", "Blocked vertices and obstacles, which have been checked.")
      .def(py::init(&closures_of), "graph"_a, "blocked"_a, "obstacles"_a);
  module.attr("CERTIFICATES_LACK_CLOSURES") = mapf::certificates_lack_closures;
  module.def("read_blocked", spans_in, "graph"_a, "file"_a, "Each vertex, with its first and last time.");
  module.def("read_obstacles", obstacles_in, "graph"_a, "file"_a, "Each obstacle's path.");
}

std::string identity_line(const mapf::Closures& closures) {
  if (closures.empty()) return {};
  std::uint64_t digest = closures.blocked.size();
  const auto absorb = [&](std::int64_t number) { digest = bnb::detail::mixed(digest + number); };
  for (const auto [vertex, first, last] : closures.blocked)
    std::ranges::for_each(std::array{vertex, first, last}, absorb);
  for (const mapf::Path& path : closures.obstacles) {
    absorb(-1);
    std::ranges::for_each(path, absorb);
  }
  return "\nclosures " + std::to_string(digest);
}

}  // namespace bnb::cbs
