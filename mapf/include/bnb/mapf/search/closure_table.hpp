#pragma once

#include <bnb/mapf/search/constraint.hpp>

#include <algorithm>
#include <vector>

namespace bnb::mapf::detail {

/// An instance's closures as constraints on every agent, by vertex and time. Without closures it holds no memory.
class ClosureTable {
 public:
  ClosureTable() = default;
  /// Throws as `check_closures` does.
  explicit ClosureTable(const Instance& instance);

  bool empty() const { return spans_.empty(); }
  /// The `avoid` constraints, by vertex and time. Those of one vertex neither overlap nor touch.
  std::span<const Constraint> spans() const { return spans_; }
  std::span<const Constraint> spans(Vertex vertex) const { return part(spans_, spans_begin_, vertex); }
  /// The `avoid_move` constraints against swapping places with an obstacle, by the vertex moved to and time.
  std::span<const Constraint> banned_moves() const { return moves_; }
  std::span<const Constraint> banned_moves(Vertex to) const { return part(moves_, moves_begin_, to); }

  /// The vertex's first span that has not ended before `time`, or null.
  const Constraint* next_span(Vertex vertex, Time time) const {
    const auto all = spans(vertex);
    const auto next = std::ranges::lower_bound(all, time, {}, &Constraint::last);
    return next == all.end() ? nullptr : &*next;
  }
  bool is_closed(Vertex vertex, Time time) const {
    const Constraint* const next = next_span(vertex, time);
    return next && next->first <= time;
  }
  bool bans_move(Vertex from, Vertex to, Time arrival_time) const;
  /// For a move or a wait.
  bool allows(Vertex from, Vertex to, Time arrival_time) const {
    return empty() || !(is_closed(to, arrival_time) || bans_move(from, to, arrival_time));
  }
  /// For a path that is cut at its arrival, with the stay on its goal if agents stay.
  bool allows(PathView path) const;

  /// The time from which no closure keeps an agent from ending on this goal: 0 if agents disappear, and `never` if they
  /// stay and it is taken for ever.
  Time earliest_finish(Vertex goal) const {
    return stays_ && !spans(goal).empty() ? std::min(spans(goal).back().last + 1, never) : 0;
  }
  /// From this time on the same vertices are closed, and no later move is banned, so a search need not tell later times
  /// apart.
  Time last_change() const { return last_change_; }

  std::size_t bytes() const;

 private:
  static std::span<const Constraint> part(const std::vector<Constraint>& all, const std::vector<std::int32_t>& begin,
                                          Vertex vertex) {
    if (all.empty()) return {};
    return {all.data() + begin[vertex], all.data() + begin[vertex + 1]};
  }

  std::vector<Constraint> spans_;
  std::vector<Constraint> moves_;
  std::vector<std::int32_t> spans_begin_;
  std::vector<std::int32_t> moves_begin_;
  Time last_change_ = 0;
  bool stays_ = true;
};

}  // namespace bnb::mapf::detail
