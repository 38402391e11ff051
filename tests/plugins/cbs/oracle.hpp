#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/plan.hpp>
#include <bnb/mapf/work.hpp>

#include <limits>
#include <optional>
#include <queue>
#include <unordered_map>

namespace bnb::mapf::test {

/// Whether the closures let an agent move or wait, arriving at `time`, straight from their definition.
inline bool is_open(const Closures& closures, Vertex from, Vertex to, Time time) {
  const auto closes = [&](Blocked blocked) {
    return blocked.vertex == to && blocked.first <= time && time <= blocked.last;
  };
  const auto collides = [&](const Path& path) {
    return position_at(path, time) == to ||
           (time > 0 && position_at(path, time) == from && position_at(path, time - 1) == to);
  };
  return std::ranges::none_of(closures.blocked, closes) && std::ranges::none_of(closures.obstacles, collides);
}

/// An optimal plan by A* over all joint states, for up to six agents on up to 255 vertices. Unlike `optimum` it gives
/// the plan, which serves as a witness, and it is fast enough for grids that hold a rectangle. Closures must
/// not change after time 250.
class Oracle {
 public:
  explicit Oracle(const Instance& instance) : instance_(instance), distances_(instance), agents_(instance.agents()) {
    for (const auto [vertex, first, last] : instance.closures.blocked) {
      settled_ = std::max(settled_, last == for_ever ? first : last + 1);
    }
    for (const Path& path : instance.closures.obstacles) settled_ = std::max(settled_, static_cast<Time>(path.size()));
  }

  /// Nothing if there is no plan, or if it has tried `most_moves` and so `gave_up`.
  std::optional<Plan> solve(Work most_moves = std::numeric_limits<Work>::max()) {
    State start = 0;
    for (Agent agent = 0; agent < agents_; ++agent) start = with(start, agent, instance_.tasks[agent].start);
    const auto begins = [&](Task task) { return is_open(instance_.closures, task.start, task.start, 0); };
    if (std::ranges::all_of(instance_.tasks, begins)) reach(start, start, 0);
    while (!queue_.empty() && moves_ < most_moves) {
      const auto [estimate, cost, state] = queue_.top();
      queue_.pop();
      if (-cost > known_.at(state).cost) continue;
      int moving = 0;
      for (Agent agent = 0; agent < agents_; ++agent) moving += !done(state, agent);
      if (moving == 0) return plan_to(state, start);
      for (Agent agent = 0; agent < agents_; ++agent) {
        if (can_finish(state, agent)) reach(state | State{1} << (48 + agent), state, -cost);
      }
      move(state, state + (State{time_of(state) < settled_} << 56), 0, moving - cost);
    }
    return std::nullopt;
  }

  bool gave_up() const { return !queue_.empty(); }

 private:
  /// A byte a position, then a bit for each agent that has arrived for good, and in the last byte the time up to
  /// `settled_`.
  using State = std::uint64_t;
  using Entry = std::tuple<Cost, Cost, State>;  // the estimate, then the cost negated, so that deeper states go first
  struct Known {
    Cost cost;
    State previous;
  };

  static Vertex at(State state, Agent agent) { return static_cast<Vertex>(state >> 8 * agent & 255); }
  static bool done(State state, Agent agent) { return (state >> (48 + agent) & 1) != 0; }
  static Time time_of(State state) { return static_cast<Time>(state >> 56); }
  static State with(State state, Agent agent, Vertex vertex) {
    return (state & ~(State{255} << 8 * agent)) | static_cast<State>(vertex) << 8 * agent;
  }

  bool gone(State state, Agent agent) const { return done(state, agent) && !instance_.stays(); }

  bool can_finish(State state, Agent agent) const {
    const Vertex goal = instance_.tasks[agent].goal;
    bool can = at(state, agent) == goal;
    for (Time time = time_of(state); can && instance_.stays() && time <= settled_; ++time) {
      can = is_open(instance_.closures, goal, goal, time);
    }
    return can;
  }

  void reach(State state, State previous, Cost cost) {
    ++moves_;
    const auto [known, fresh] = known_.emplace(state, Known{cost, previous});
    if (!fresh && known->second.cost <= cost) return;
    known->second = {cost, previous};
    Cost estimate = cost;
    for (Agent agent = 0; agent < agents_; ++agent) estimate += distances_.of(agent)[at(state, agent)];
    if (estimate < unreachable) queue_.emplace(estimate, -cost, state);
  }

  void move(State from, State to, Agent agent, Cost cost) {
    if (agent == agents_) return reach(to, from, cost);
    if (gone(from, agent)) return move(from, to, agent + 1, cost);
    const auto go = [&](Vertex vertex) {
      if (!is_open(instance_.closures, at(from, agent), vertex, time_of(from) + 1)) return;
      for (Agent other = 0; other < agent; ++other) {
        if (gone(from, other)) continue;
        if (at(to, other) == vertex || (at(from, other) == vertex && at(to, other) == at(from, agent))) return;
      }
      move(from, with(to, agent, vertex), agent + 1, cost);
    };
    go(at(from, agent));
    if (!done(from, agent)) std::ranges::for_each(instance_.graph.successors(at(from, agent)), go);
  }

  Plan plan_to(State state, State start) const {
    Plan plan(agents_);
    for (;; state = known_.at(state).previous) {
      if (state != start && known_.at(known_.at(state).previous).cost == known_.at(state).cost) continue;
      for (Agent agent = 0; agent < agents_; ++agent) plan[agent].insert(plan[agent].begin(), at(state, agent));
      if (state == start) return plan;
    }
  }

  const Instance& instance_;
  GoalDistances distances_;
  Agent agents_;
  Time settled_ = 0;  // the closures do not change after it
  Work moves_ = 0;
  std::unordered_map<State, Known> known_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace bnb::mapf::test
