#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/search/mdd.hpp>
#include <bnb/mapf/search/safe_intervals.hpp>

#include <cstdint>
#include <vector>

namespace bnb::mapf::detail {

/// The low level of CBS, on any directed graph. A forward A* finds the earliest time in each safe
/// interval, and a backward pass the latest time from which the goal is still reached at the lowest cost.
class MddSearch {
 public:
  /// `work` is raised by about one for every ten nanoseconds. Every search keeps the closures.
  MddSearch(const Graph& graph, std::uint64_t& work, ClosureTable closures = {});

  Mdd cheapest_paths(Task task, std::span<const Distance> to_goal, std::span<const Constraint> constraints);

  struct Destination {
    Vertex vertex = no_vertex;
    /// The move from here to `vertex` may not be used.
    Vertex not_from = no_vertex;
    /// Later arrivals are of no interest.
    Time horizon = never;
  };
  /// A lower bound on the first time at which the agent can be at the destination: exact but for the constraints on
  /// finishing and visiting, which are ignored. Past the horizon it gives horizon + 1, and `never` if there is no way.
  Time earliest_arrival(Task task, std::span<const Distance> to_goal, std::span<const Constraint> constraints,
                        Destination destination);

  std::size_t closure_bytes() const { return table_.closure_bytes(); }

 private:
  using State = SafeIntervals::State;
  struct Label {
    Time earliest = never;
    Time latest = -1;
  };
  struct Waiting {
    State state;
    Time time;
    Time estimate;
    /// For a heap that has the lowest estimate on top.
    friend bool operator<(const Waiting& a, const Waiting& b) {
      return std::pair(a.estimate, a.state) > std::pair(b.estimate, b.state);
    }
  };

  void load(std::span<const Constraint> constraints, Vertex goal);
  void forget_labels();
  template <class Estimate, class Arrive>
  bool spread(State start, Time time, const Time& limit, Estimate estimate, Vertex target, Arrive arrive);
  void put_off(Waiting waiting, Time level);
  Time next_level();
  bool add_leg_to_visit(Mdd& mdd, Vertex start, Time time, const Constraint& visit, std::span<const Distance> to_goal);
  bool add_leg_to_goal(Mdd& mdd, Vertex start, Time time, Vertex goal, std::span<const Distance> to_goal);
  void add_descent(Mdd& mdd, Vertex start, std::span<const Distance> to_goal);
  void retreat_from(Vertex vertex, Time first, Time last);
  void collect_stays(Mdd& mdd, Time after);
  void summarise(Mdd& mdd);

  const Graph& graph_;
  std::uint64_t& work_;
  SafeIntervals table_;
  std::vector<Label> labels_;
  std::vector<State> reached_;
  std::vector<State> kept_;
  std::vector<State> current_;
  std::vector<Waiting> later_;
  std::vector<Waiting> distant_;  // a heap
  std::vector<std::pair<std::int32_t, Vertex>> changes_;
};

}  // namespace bnb::mapf::detail
