#include <bnb/mapf/validate.hpp>

#include <algorithm>
#include <string>
#include <utility>

#include "validate_closures.hpp"

namespace bnb::mapf {
namespace {

using Kind = Fault::Kind;
using std::to_string;

bool on_graph(const Graph& graph, Vertex vertex) { return vertex >= 0 && vertex < graph.size(); }

/// The first thing that is wrong with one path, whatever the others do.
std::optional<Fault> path_fault(const Graph& graph, Agent agent, Task task, const Path& path) {
  const auto fault = [&](Kind kind, Time time, Vertex vertex, Vertex from, const std::string& what) {
    return Fault{kind, agent, -1, time, vertex, from, "agent " + to_string(agent) + ' ' + what};
  };
  if (path.empty()) return fault(Kind::empty_path, 0, no_vertex, no_vertex, "has an empty path");
  for (Time time = 0; time < std::ssize(path); ++time) {
    const Vertex at = path[time];
    const Vertex from = time > 0 ? path[time - 1] : no_vertex;
    if (!on_graph(graph, at)) {
      return fault(Kind::off_graph, time, no_vertex, from, "is off the graph at time " + to_string(time));
    }
    if (time == 0 && at != task.start) {
      return fault(Kind::wrong_start, 0, at, from,
                   "is at " + graph.name(at) + " at time 0, but its start is " + graph.name(task.start));
    }
    if (time > 0 && at != from && !graph.has_edge(from, at)) {
      return fault(Kind::no_edge, time, at, from,
                   "jumps from " + graph.name(from) + " to " + graph.name(at) + " at time " + to_string(time) +
                       ": no edge leads there");
    }
  }
  if (path.back() == task.goal) return std::nullopt;
  const auto end = static_cast<Time>(path.size() - 1);
  return fault(Kind::wrong_goal, end, path.back(), no_vertex,
               "ends at " + graph.name(path.back()) + " at time " + to_string(end) + ", but its goal is " +
                   graph.name(task.goal));
}

Fault conflict(const Graph& graph, const Plan& plan, Kind kind, Agent one, Agent two, Time time) {
  Fault fault{kind, std::min(one, two), std::max(one, two), time};
  fault.vertex = position_at(plan[fault.agent], time);
  const std::string agents = "agents " + to_string(fault.agent) + " and " + to_string(fault.other);
  if (kind == Kind::vertex_conflict) {
    fault.message = "vertex conflict: " + agents + " are both at " + graph.name(fault.vertex);
  } else {
    fault.from = plan[fault.agent][time - 1];
    fault.message = "edge conflict: " + agents + " swap " + graph.name(fault.from) + " and " + graph.name(fault.vertex);
  }
  fault.message += " at time " + to_string(time);
  return fault;
}

/// For each vertex, a stack of the agents on it.
class Occupants {
 public:
  Occupants(Vertex vertices, std::size_t agents) : top_(vertices, -1), below_(agents) {}

  void push(Vertex vertex, Agent agent) { below_[agent] = std::exchange(top_[vertex], agent); }
  void pop(Vertex vertex) { top_[vertex] = below_[top_[vertex]]; }
  /// -1 when there is none.
  Agent top(Vertex vertex) const { return top_[vertex]; }
  Agent below(Agent agent) const { return below_[agent]; }

 private:
  std::vector<Agent> top_;
  std::vector<Agent> below_;
};

}  // namespace

std::vector<Fault> all_conflicts(const Graph& graph, const Plan& plan, std::size_t limit, AtGoal at_goal) {
  std::vector<Agent> moving;
  std::vector<Time> arrivals;
  for (Agent agent = 0; agent < std::ssize(plan); ++agent) {
    arrivals.push_back(arrival(plan[agent]));
    if (!plan[agent].empty()) moving.push_back(agent);
  }
  // Agents that have arrived stay at the bottom of their stacks, so each time costs only as much as those that move.
  Occupants occupants(graph.size(), plan.size());
  std::vector<Fault> found;
  for (Time time = 0; !moving.empty(); ++time) {
    for (const Agent agent : moving) {
      const Vertex at = plan[agent][time];
      if (!on_graph(graph, at)) continue;
      for (Agent other = occupants.top(at); other >= 0 && found.size() < limit; other = occupants.below(other)) {
        found.push_back(conflict(graph, plan, Kind::vertex_conflict, agent, other, time));
      }
      if (const Vertex from = time > 0 ? plan[agent][time - 1] : at; from != at && on_graph(graph, from)) {
        for (Agent other = occupants.top(from); other >= 0 && found.size() < limit; other = occupants.below(other)) {
          if (position_at(plan[other], time - 1) != at) continue;
          found.push_back(conflict(graph, plan, Kind::edge_conflict, agent, other, time));
        }
      }
      if (found.size() == limit) return found;
      occupants.push(at, agent);
    }
    for (const Agent agent : moving) {
      if (on_graph(graph, plan[agent][time])) occupants.pop(plan[agent][time]);
    }
    for (const Agent agent : moving) {
      const bool parks = arrivals[agent] == time && at_goal == AtGoal::stay;
      if (parks && on_graph(graph, plan[agent][time])) occupants.push(plan[agent][time], agent);
    }
    std::erase_if(moving, [&](Agent agent) { return arrivals[agent] == time; });
  }
  return found;
}

std::optional<Fault> first_fault(const Instance& instance, const Plan& plan) {
  if (plan.size() != instance.tasks.size()) {
    return Fault{.message = "the number of paths in the plan is " + to_string(plan.size()) +
                            ", but the number of agents is " + to_string(instance.agents())};
  }
  std::optional<Fault> first;
  const auto consider = [&](std::optional<Fault> fault) {
    if (fault && (!first || std::pair{fault->time, fault->kind} < std::pair{first->time, first->kind})) {
      first = std::move(fault);
    }
  };
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    consider(path_fault(instance.graph, agent, instance.tasks[agent], plan[agent]));
  }
  for (Fault& fault : all_conflicts(instance.graph, plan, 1, instance.at_goal)) consider(std::move(fault));
  for (Fault& fault : detail::closure_faults(instance, plan)) consider(std::move(fault));
  return first;
}

}  // namespace bnb::mapf
