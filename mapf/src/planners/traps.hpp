#pragma once

#include <bnb/mapf/search/closure_table.hpp>

namespace bnb::mapf::detail {

/// The open places and times from which even a lone agent cannot escape the closures, such as an aisle that obstacles
/// have entered from both ends. A planner that looks one step ahead would walk into them. It may miss some.
class Traps {
 public:
  /// Keeps a reference to the table.
  Traps(const Graph& graph, const ClosureTable& closures);

  /// Whether the vertex is closed or a trap then.
  bool is_unsafe(Vertex vertex, Time time) const {
    const Constraint* const next = closures_.next_span(vertex, time);
    return next && unsafe_from_[next - closures_.spans().data()] <= time;
  }
  std::size_t bytes() const { return unsafe_from_.capacity() * sizeof(Time); }

 private:
  const ClosureTable& closures_;
  /// For each span of the table. An agent can wait, so a vertex is a trap only for the last times before a span.
  std::vector<Time> unsafe_from_;
};

}  // namespace bnb::mapf::detail
