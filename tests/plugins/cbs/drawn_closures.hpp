#pragma once

#include "mapf/planners/instances.hpp"

namespace bnb::mapf::test {

/// Blocked vertices and obstacles that may overlap, begin on `places`, and change nothing after the time `latest`.
/// Few close a start at time 0 or a goal for ever, as that leaves nothing to search.
inline Closures drawn_closures(const Instance& instance, std::span<const Vertex> places, Time latest, Random& random) {
  const Graph& graph = instance.graph;
  const auto is = [&](Vertex Task::*end, Vertex vertex) { return std::ranges::count(instance.tasks, vertex, end) > 0; };
  for (;;) {
    Closures closures;
    bool hopeless = false;
    for (int count = random.below(4); count > 0; --count) {
      const Vertex vertex = places[random.below(places.size())];
      const Time first = random.below(latest);
      const Time last = random.chance(0.15) ? for_ever : first + random.below(latest - first);
      closures.blocked.push_back({vertex, first, last});
      hopeless |=
          (first == 0 && is(&Task::start, vertex)) || (last == for_ever && instance.stays() && is(&Task::goal, vertex));
    }
    for (int count = random.below(3); count > 0; --count) {
      Path path{places[random.below(places.size())]};
      for (int steps = random.below(latest + 1); steps > 0; --steps) {
        const auto ways = random.chance(0.5) ? graph.successors(path.back()) : graph.predecessors(path.back());
        path.push_back(ways.empty() || random.chance(0.15) ? path.back() : ways[random.below(ways.size())]);
      }
      hopeless |= is(&Task::start, path.front()) || (instance.stays() && is(&Task::goal, path.back()));
      closures.obstacles.push_back(path);
    }
    if (!closures.empty() && (!hopeless || random.chance(0.03))) return closures;
  }
}

inline Instance with_closures(Instance instance, Time latest, Random& random) {
  std::vector<Vertex> everywhere(instance.graph.size());
  std::iota(everywhere.begin(), everywhere.end(), 0);
  instance.closures = drawn_closures(instance, everywhere, latest, random);
  return instance;
}

}  // namespace bnb::mapf::test
