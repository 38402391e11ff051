#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/search/closure_table.hpp>

#include "../meter.hpp"

namespace bnb::mapf::detail {

/// Leads agents round vertices that are closed for long, of which the distances know nothing. Entering such a vertex
/// has a toll as high as it is closed long. For each agent it keeps only the vertices from which every shortest path
/// pays a toll, with what the cheapest way costs more. It guides, and is no bound.
class Detours {
 public:
  Detours(const Instance& instance, const GoalDistances& distances, const ClosureTable& closures);

  bool complete() const { return tolled_.empty() || extras_.size() == instance_.tasks.size(); }
  /// Works out the next agent's detours.
  void advance(Meter& meter);

  // These two are for when it is complete.

  /// As GoalDistances::slope, and -1 on a cheapest way.
  int slope(Agent agent, Vertex from, Vertex to) const {
    const int plain = distances_.slope(agent, from, to);
    return tolled_.empty() || plain == unreachable ? plain : slope_with_tolls(agent, from, to, plain);
  }
  /// What the cheapest way from the vertex costs more than a shortest path.
  Cost extra(Agent agent, Vertex vertex) const;

  std::size_t bytes() const { return extra_bytes_ + bytes_of(tolls_, tolled_, extras_, found_); }

 private:
  struct Extra {
    Vertex vertex;
    std::int32_t cost;
  };

  Cost toll(Agent agent, Vertex vertex) const { return vertex == instance_.tasks[agent].goal ? 0 : tolls_[vertex]; }
  int slope_with_tolls(Agent agent, Vertex from, Vertex to, int plain) const;
  std::vector<Vertex> find_affected(Agent agent, Meter& meter);
  void find_costs(Agent agent, std::span<const Vertex> affected, Meter& meter);

  const Instance& instance_;
  const GoalDistances& distances_;
  std::vector<Time> tolls_;  // by vertex
  std::vector<Vertex> tolled_;
  std::vector<std::vector<Extra>> extras_;  // by agent, in order of the vertices
  std::size_t extra_bytes_ = 0;
  std::vector<std::int32_t> found_;  // by vertex, the extra cost for the agent at hand; all 0 between agents
};

}  // namespace bnb::mapf::detail
