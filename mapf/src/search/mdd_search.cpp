#include <bnb/mapf/search/mdd_search.hpp>

#include "safe_interval_search.hpp"

#include <algorithm>
#include <cstdlib>

namespace bnb::mapf::detail {
namespace {

/// A consistent lower bound on the moves to a vertex that has no table of its own: from the triangle inequality with
/// the goal, and on a grid from the Manhattan distance.
auto estimate_to(const Graph& graph, Vertex target, std::span<const Distance> to_goal) {
  return [&graph, to_goal, beyond = Time{to_goal[target]}, both_ways = graph.undirected(),
          cell = graph.is_grid() ? graph.cell(target) : Cell{}](Vertex vertex) {
    if (to_goal[vertex] == unreachable) return never;
    const Time difference = to_goal[vertex] - beyond;
    const Time moves = both_ways ? std::abs(difference) : std::max(difference, 0);
    if (!graph.is_grid()) return moves;
    return std::max(moves, std::abs(graph.cell(vertex).x - cell.x) + std::abs(graph.cell(vertex).y - cell.y));
  };
}

}  // namespace

MddSearch::MddSearch(const Graph& graph, std::uint64_t& work, ClosureTable closures)
    : graph_(graph), work_(work), table_(graph.size(), std::move(closures)), labels_(graph.size()) {}

void MddSearch::load(std::span<const Constraint> constraints, Vertex goal) {
  table_.load(constraints, goal);
  if (table_.states() > std::ssize(labels_)) labels_.resize(table_.states());
  work_ += 20 + 2 * constraints.size();
}

void MddSearch::forget_labels() {
  work_ += reached_.size() + kept_.size();
  for (const State state : reached_) labels_[state] = {};
  reached_.clear();
  kept_.clear();
}

/// A* from a state, through all states whose estimate is within `limit`. `arrive(from, earliest, latest)` sees each
/// move into a safe interval of `target`, with the range of its arrival times. It may lower the limit, and says whether
/// the search goes on from there. Returns whether the limit left states unexplored.
template <class Estimate, class Arrive>
bool MddSearch::spread(State start, Time time, const Time& limit, Estimate estimate, Vertex target, Arrive arrive) {
  forget_labels();
  Label* const labels = labels_.data();
  labels[start].earliest = time;
  reached_.push_back(start);
  current_.assign(1, start);
  later_.clear();
  distant_.clear();
  // Every state within the limit is needed, so those of one estimate come in any order, and need no heap.
  Time level = time + estimate(table_.interval(start).vertex);
  if (level > limit) return true;
  std::size_t next = 0;
  const auto pop = [&](Departure& from) {
    if (next == current_.size()) {
      if (level >= limit) return false;
      level = next_level();
      if (level > limit) return false;
      next = 0;
    }
    const State state = current_[next++];
    from = {state, table_.interval(state).vertex, labels[state].earliest + 1, table_.interval(state).last + 1};
    return true;
  };
  const auto intervals = [&](const Departure& from, Vertex to, auto take) {
    const auto* constrained = table_.at(to);
    if (!constrained) [[likely]] {
      return take(to, 0, never, [](Time) { return false; });
    }
    const auto banned = [&](Time at) { return table_.bans_move(from.vertex, *constrained, at); };
    for (State state = table_.state_from(*constrained, from.soonest);
         state < constrained->end && table_.interval(state).first <= from.latest; ++state) {
      take(state, table_.interval(state).first, table_.interval(state).last, banned);
    }
  };
  search_safe_intervals(graph_, pop, intervals,
                        [&](const Departure& from, Vertex to, State state, Time at, Time latest) {
                          if ((to == target && !arrive(from.vertex, at, latest)) || at >= labels[state].earliest)
                            return;
                          const Time total = at + estimate(to);
                          if (total >= never) return;
                          if (labels[state].earliest == never) reached_.push_back(state);
                          labels[state].earliest = at;
                          total <= level ? current_.push_back(state) : put_off({state, at, total}, level);
                        });
  return level != never;
}

/// Each level looks through all of `later_`. An obstacle that patrols makes a state for each of its rounds, so under
/// closures those that are far off wait in a heap.
void MddSearch::put_off(Waiting waiting, Time level) {
  constexpr Time near = 8;
  if (!table_.has_closures() || waiting.estimate <= level + near) return later_.push_back(waiting);
  distant_.push_back(waiting);
  std::push_heap(distant_.begin(), distant_.end());
}

/// Makes the waiting states with the lowest estimate the current ones, and returns that estimate, or `never`.
Time MddSearch::next_level() {
  work_ += later_.size() / 4;
  std::erase_if(later_, [&](const Waiting& waiting) { return labels_[waiting.state].earliest != waiting.time; });
  Time level = never;
  for (const Waiting& waiting : later_) level = std::min(level, waiting.estimate);
  for (; !distant_.empty() && distant_.front().estimate <= level; distant_.pop_back(), ++work_) {
    std::pop_heap(distant_.begin(), distant_.end());
    const Waiting& waiting = distant_.back();
    if (labels_[waiting.state].earliest != waiting.time) continue;
    later_.push_back(waiting);
    level = waiting.estimate;
  }
  current_.clear();
  std::erase_if(later_, [&](const Waiting& waiting) {
    if (waiting.estimate == level) current_.push_back(waiting.state);
    return waiting.estimate == level;
  });
  return level;
}

/// The agent may arrive at `vertex` from `first` to `last`. Raises the latest times of the states that lead there.
void MddSearch::retreat_from(Vertex vertex, Time first, Time last) {
  Label* const labels = labels_.data();
  const auto* const target = table_.at(vertex);
  const auto leave = [&](State state, Vertex from, Time departure) {
    while (target && table_.bans_move(from, *target, departure + 1)) --departure;
    Label& label = labels[state];
    if (departure < label.earliest || departure <= label.latest || departure + 1 < first) return;
    if (label.latest < 0) kept_.push_back(state);
    label.latest = departure;
    current_.push_back(state);
  };
  for (const Vertex from : graph_.predecessors(vertex)) {
    const auto* constrained = table_.at(from);
    if (!constrained) [[likely]] {
      leave(from, from, last - 1);
      continue;
    }
    // The latest comes first, lest each of many raise the same predecessor again.
    for (State state = std::min(table_.state_from(*constrained, last - 1), constrained->end - 1);
         state >= constrained->begin && table_.interval(state).last >= first - 1; --state) {
      leave(state, from, std::min(last - 1, table_.interval(state).last));
    }
  }
}

/// Finishes the backward pass from the states in `current_`, and adds the stays, without the times up to `after`.
void MddSearch::collect_stays(Mdd& mdd, Time after) {
  for (std::size_t next = 0; next < current_.size(); ++next) {
    const auto interval = table_.interval(current_[next]);
    retreat_from(interval.vertex, interval.first, labels_[current_[next]].latest);
  }
  mdd.stays.reserve(mdd.stays.size() + kept_.size() + 1);
  for (const State state : kept_) {
    const Mdd::Stay stay{table_.interval(state).vertex, std::max(labels_[state].earliest, after + 1),
                         labels_[state].latest};
    if (stay.first <= stay.last) mdd.stays.push_back(stay);
  }
  const auto kept = [this](Vertex vertex, Time time) {
    const State state = table_.state_at(vertex, time);
    return state >= 0 && labels_[state].earliest <= time && time <= labels_[state].latest;
  };
  for (const Constraint& ban : table_.banned_moves()) {
    if (kept(ban.from, ban.first - 1) && (kept(ban.vertex, ban.first) || ban.first == mdd.cost))
      mdd.banned_moves.push_back(ban);
  }
  if (!table_.has_closures()) return;
  // The closures ban many moves, so only those into the diagram are looked at.
  for (const State state : kept_) {
    if (!table_.has_only_closures(state)) continue;
    const auto bans = table_.banned_moves(*table_.at(table_.interval(state).vertex));
    auto ban = std::ranges::lower_bound(bans, labels_[state].earliest, {}, &Constraint::first);
    for (; ban != bans.end() && ban->first <= labels_[state].latest; ++ban) {
      if (kept(ban->from, ban->first - 1)) mdd.banned_moves.push_back(*ban);
    }
  }
}

bool MddSearch::add_leg_to_visit(Mdd& mdd, Vertex start, Time time, const Constraint& visit,
                                 std::span<const Distance> to_goal) {
  const State end = table_.state_at(visit.vertex, visit.first);
  if (end < 0) return false;
  spread(table_.state_at(start, time), time, visit.first, estimate_to(graph_, visit.vertex, to_goal), no_vertex,
         [](auto&&...) { return true; });
  if (labels_[end].earliest > visit.first) return false;
  labels_[end].latest = visit.first;
  kept_.assign(1, end);
  current_.assign(1, end);
  collect_stays(mdd, mdd.stays.empty() ? -1 : time);
  return true;
}

bool MddSearch::add_leg_to_goal(Mdd& mdd, Vertex start, Time time, Vertex goal, std::span<const Distance> to_goal) {
  const Time earliest = table_.earliest_finish();
  Time limit = table_.latest_finish();
  if (earliest > limit) return false;
  if (start == goal && earliest == 0) {
    mdd.cost = 0;
    mdd.stays.push_back({goal, 0, 0});
    return true;
  }
  spread(
      table_.state_at(start, time), time, limit,
      [distance = to_goal.data()](Vertex vertex) { return distance[vertex] == unreachable ? never : distance[vertex]; },
      goal,
      [&](Vertex from, Time first, Time last) {
        Time finish = std::max(first, earliest);
        while (table_.bans_move(from, *table_.at(goal), finish)) ++finish;
        if (finish <= std::min(last, limit)) mdd.cost = limit = finish;
        return true;
      });
  if (!mdd.exists()) return false;
  current_.clear();
  retreat_from(goal, mdd.cost, mdd.cost);
  collect_stays(mdd, mdd.stays.empty() ? -1 : time);
  mdd.stays.push_back({goal, mdd.cost, mdd.cost});
  return true;
}

/// Counts the stays at each time, and keeps the exclusive-or of their vertices, which names the vertex if there is one.
void MddSearch::summarise(Mdd& mdd) {
  changes_.assign(mdd.cost + 2, {0, 0});
  for (const auto& [vertex, first, last] : mdd.stays) {
    ++changes_[first].first;
    changes_[first].second ^= vertex;
    --changes_[last + 1].first;
    changes_[last + 1].second ^= vertex;
  }
  mdd.narrows.resize(mdd.cost + 1);
  std::int32_t width = 0;
  Vertex vertices = 0;
  for (Time time = 0; time <= mdd.cost; ++time) {
    width += changes_[time].first;
    vertices ^= changes_[time].second;
    mdd.narrows[time] = width == 1 ? vertices : no_vertex;
    mdd.volume += width;
  }
}

/// Without constraints the cheapest paths are those on which the distance falls at every step.
void MddSearch::add_descent(Mdd& mdd, Vertex start, std::span<const Distance> to_goal) {
  forget_labels();
  mdd.cost = to_goal[start];
  reached_.push_back(start);
  for (std::size_t next = 0; next < reached_.size(); ++next) {
    const int closer = to_goal[reached_[next]] - 1;
    for (const Vertex to : graph_.successors(reached_[next])) {
      if (to_goal[to] == closer && std::exchange(labels_[to].latest, 0) < 0) reached_.push_back(to);
    }
  }
  mdd.stays.reserve(reached_.size());
  for (const Vertex at : reached_) mdd.stays.push_back({at, mdd.cost - to_goal[at], mdd.cost - to_goal[at]});
}

Mdd MddSearch::cheapest_paths(Task task, std::span<const Distance> to_goal, std::span<const Constraint> constraints) {
  load(constraints, task.goal);
  if (table_.state_at(task.start, 0) < 0) return {};
  Mdd mdd;
  Vertex at = task.start;
  Time time = 0;
  for (const Constraint& visit : table_.visits()) {
    if (!add_leg_to_visit(mdd, at, time, visit, to_goal)) return {};
    at = visit.vertex;
    time = visit.first;
  }
  if (constraints.empty() && !table_.has_closures() && to_goal[at] < farthest) {
    add_descent(mdd, at, to_goal);
  } else if (!add_leg_to_goal(mdd, at, time, task.goal, to_goal)) {
    return {};
  }
  std::ranges::sort(mdd.banned_moves, {}, &Constraint::first);
  summarise(mdd);
  return mdd;
}

Time MddSearch::earliest_arrival(Task task, std::span<const Distance> to_goal, std::span<const Constraint> constraints,
                                 Destination destination) {
  if (task.start == destination.vertex) return 0;
  load(constraints, destination.vertex);
  const State start = table_.state_at(task.start, 0);
  if (start < 0) return never;
  Time limit = std::min(destination.horizon, never - 1);
  Time found = never;
  const auto arrive = [&](Vertex from, Time time, Time /*latest*/) {
    if (from != destination.not_from) found = std::min(found, time);
    limit = std::min(limit, found - 1);
    return false;
  };
  const bool cut_off =
      spread(start, 0, limit, estimate_to(graph_, destination.vertex, to_goal), destination.vertex, arrive);
  return cut_off ? std::min(found, destination.horizon + 1) : found;
}

}  // namespace bnb::mapf::detail
