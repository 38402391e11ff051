// The validator's own reading of closures. The solvers have another, in ClosureTable.
#include "validate_closures.hpp"

#include <map>
#include <tuple>

namespace bnb::mapf::detail {
namespace {

using Kind = Fault::Kind;
using std::to_string;

class ClosureJudge {
 public:
  explicit ClosureJudge(const Instance& instance) : instance_(instance) {
    std::vector<Taken> all;
    for (const auto [vertex, first, last] : instance.closures.blocked) all.push_back({vertex, first, last, -1});
    for (int obstacle = 0; obstacle < std::ssize(instance.closures.obstacles); ++obstacle) {
      const Path& path = instance.closures.obstacles[obstacle];
      for (Time time = 0; time < std::ssize(path); ++time) {
        all.push_back({path[time], time, time + 1 == std::ssize(path) ? for_ever : time, obstacle});
        if (time > 0 && path[time - 1] != path[time]) moves_.insert({{path[time - 1], path[time], time}, obstacle});
      }
    }
    std::ranges::sort(all, {}, [](const Taken& t) { return std::tuple(t.vertex, t.first, t.obstacle); });
    for (const Taken& taken : all) {
      if (taken_.empty() || taken_.back().vertex != taken.vertex || taken_.back().last < taken.last) {
        taken_.push_back(taken);
      }
    }
  }

  std::optional<Fault> fault_of(Agent agent, const Path& path) const {
    const Graph& graph = instance_.graph;
    const Time end = arrival(path);
    for (Time time = 0; time <= end && !path.empty() && path[time] >= 0 && path[time] < graph.size(); ++time) {
      const Vertex at = path[time];
      const Vertex from = time > 0 ? path[time - 1] : no_vertex;
      if (const auto oncoming = moves_.find({at, from, time}); oncoming != moves_.end() && time > 0) {
        const std::string message = "edge conflict: agent " + to_string(agent) + " and obstacle " +
                                    to_string(oncoming->second) + " swap " + graph.name(from) + " and " +
                                    graph.name(at) + " at time " + to_string(time);
        return Fault{Kind::obstacle_swap, agent, -1, time, at, from, message, oncoming->second};
      }
      const auto next = std::ranges::lower_bound(taken_, std::pair(at, time), {},
                                                 [](const Taken& t) { return std::pair(t.vertex, t.last); });
      const Time until = time == end && instance_.stays() ? for_ever : time;
      if (next == taken_.end() || next->vertex != at || next->first > until) continue;
      return meeting(agent, *next, std::max(time, next->first));
    }
    return std::nullopt;
  }

 private:
  struct Taken {
    Vertex vertex;
    Time first;
    Time last;
    int obstacle;  // -1 for a blocked vertex
  };

  Fault meeting(Agent agent, const Taken& taken, Time time) const {
    const std::string who = "agent " + to_string(agent);
    const std::string where = instance_.graph.name(taken.vertex) + " at time " + to_string(time);
    Fault fault{
        .kind = Kind::blocked, .agent = agent, .time = time, .vertex = taken.vertex, .obstacle = taken.obstacle};
    if (taken.obstacle < 0) {
      fault.message = who + " is at " + where + ", which is closed from time " + to_string(taken.first) +
                      (taken.last == for_ever ? " on" : " to " + to_string(taken.last));
    } else {
      fault.kind = Kind::obstacle_conflict;
      fault.message =
          "vertex conflict: " + who + " and obstacle " + to_string(taken.obstacle) + " are both at " + where;
    }
    return fault;
  }

  const Instance& instance_;
  /// By vertex and time, without those that lie within another, so that both ends rise.
  std::vector<Taken> taken_;
  /// The obstacle that goes from one vertex to another, arriving at a time.
  std::map<std::tuple<Vertex, Vertex, Time>, int> moves_;
};

}  // namespace

std::vector<Fault> closure_faults(const Instance& instance, const Plan& plan) {
  std::vector<Fault> faults;
  if (instance.closures.empty()) return faults;
  const ClosureJudge judge(instance);
  for (Agent agent = 0; agent < std::ssize(plan); ++agent) {
    if (auto fault = judge.fault_of(agent, plan[agent])) faults.push_back(std::move(*fault));
  }
  return faults;
}

}  // namespace bnb::mapf::detail
