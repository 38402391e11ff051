#include "plans.hpp"

#include <pybind11/stl.h>

#include <cstring>

namespace bnb::cbs {
namespace {

namespace py = pybind11;
using namespace py::literals;
using mapf::Graph;
using mapf::Vertex;

Vertex vertex_at(const Graph& graph, std::int64_t row, std::int64_t column) {
  if (row < 0 || row >= graph.height() || column < 0 || column >= graph.width()) return mapf::no_vertex;
  return graph.vertex_at({.x = static_cast<int>(column), .y = static_cast<int>(row)});
}

/// Reads an array of the shape (times, 2), if it holds this type.
template <class Integer>
bool read_cells(const Graph& graph, const py::buffer_info& array, mapf::Path& path) {
  const bool is_signed = array.format == "i" || array.format == "l" || array.format == "q";
  if (!is_signed || array.itemsize != sizeof(Integer) || array.ndim != 2 || array.shape[1] != 2) return false;
  const auto number = [&](py::ssize_t time, int part) {
    Integer value;
    std::memcpy(&value, static_cast<const char*>(array.ptr) + time * array.strides[0] + part * array.strides[1],
                sizeof value);
    return value;
  };
  path.resize(array.shape[0]);
  for (py::ssize_t time = 0; time < array.shape[0]; ++time)
    path[time] = vertex_at(graph, number(time, 0), number(time, 1));
  return true;
}

bool read_array(const Graph& graph, py::handle given, mapf::Path& path) {
  auto view = std::make_unique<Py_buffer>();
  if (!graph.is_grid() || PyObject_CheckBuffer(given.ptr()) == 0) return false;
  if (PyObject_GetBuffer(given.ptr(), view.get(), PyBUF_RECORDS_RO) != 0) return PyErr_Clear(), false;
  const py::buffer_info array(view.release());
  return read_cells<std::int64_t>(graph, array, path) || read_cells<std::int32_t>(graph, array, path);
}

/// For a pair of plain integers on a grid, and for a key of `nodes` on another graph.
std::optional<Vertex> plain_vertex(const Graph& graph, const py::dict& nodes, py::handle place) {
  PyObject* const given = place.ptr();
  if (!graph.is_grid()) {
    PyObject* const found = PyDict_GetItem(nodes.ptr(), given);  // which passes over any error
    return found ? std::optional(py::handle(found).cast<Vertex>()) : std::nullopt;
  }
  if ((!PyTuple_Check(given) && !PyList_Check(given)) || PySequence_Fast_GET_SIZE(given) != 2) return std::nullopt;
  PyObject* const* const parts = PySequence_Fast_ITEMS(given);
  if (!PyLong_Check(parts[0]) || !PyLong_Check(parts[1])) return std::nullopt;
  int overflow = 0;  // which gives -1
  return vertex_at(graph, PyLong_AsLongLongAndOverflow(parts[0], &overflow),
                   PyLong_AsLongLongAndOverflow(parts[1], &overflow));
}

HeldPlan plan_from(const Graph& graph, const py::iterable& paths, const py::dict& nodes,
                   const py::function& vertex_of) {
  HeldPlan plan;
  for (const py::handle given : paths) {
    mapf::Path& path = plan.paths.emplace_back();
    if (given.is_none() || read_array(graph, given, path)) continue;
    for (const py::handle place : given) {
      const std::optional<Vertex> plain = plain_vertex(graph, nodes, place);
      path.push_back(plain ? *plain : vertex_of(place).cast<Vertex>());
    }
  }
  return plan;
}

py::tuple flatten(const HeldPlan& plan, const Graph& graph) {
  std::vector<std::size_t> ends;
  std::size_t places = 0;
  for (const mapf::Path& path : plan.paths) ends.push_back(places += path.empty() ? 0 : mapf::arrival(path) + 1);
  const py::bytearray bytes(nullptr, places * (graph.is_grid() ? 2 : 1) * sizeof(std::int64_t));
  char* next = PyByteArray_AsString(bytes.ptr());
  const auto write = [&](std::int64_t number) {
    std::memcpy(std::exchange(next, next + sizeof number), &number, sizeof number);
  };
  for (const mapf::Path& path : plan.paths) {
    for (const Vertex vertex : std::span(path).first(path.empty() ? 0 : mapf::arrival(path) + 1)) {
      if (vertex < 0 || vertex >= graph.size()) throw py::index_error("the graph lacks a vertex of the plan");
      if (graph.is_grid()) write(graph.cell(vertex).y);
      write(graph.is_grid() ? graph.cell(vertex).x : vertex);
    }
  }
  return py::make_tuple(bytes, ends);
}

}  // namespace

void bind_plans(py::module_& module) {
  py::class_<HeldPlan>(module, "Plan", "A path of vertices for each agent.")
      .def(py::init(&plan_from), "graph"_a, "paths"_a, "nodes"_a, "vertex_of"_a)
      .def(
          "vertices", [](const HeldPlan& plan, std::size_t agent) { return plan.paths.at(agent); }, "agent"_a)
      .def("flatten", flatten, "graph"_a,
           "All paths until their arrivals, as 64-bit rows and columns, or vertices off a grid; and where each ends.");
  module.def(
      "plan_of", [](mapf::Plan paths) { return HeldPlan{std::move(paths)}; }, "vertices"_a, "From lists of vertices.");
}

}  // namespace bnb::cbs
