#pragma once

#include <bnb/mapf/search/closure_table.hpp>

#include <vector>

namespace bnb::mapf::detail {

/// One agent's constraints, arranged for safe-interval search. The states of that search
/// are numbered: a vertex without constraints is its own state, and the intervals of the others follow the vertices.
/// The last interval of a vertex has no end, so a search never steps through the time after the last constraint.
///
/// The closures' intervals are made once and come first. A vertex that has constraints too gets new ones at each load.
class SafeIntervals {
 public:
  using State = std::int32_t;
  struct Interval {
    Vertex vertex;
    Time first;
    Time last;
  };
  /// The states of one constrained vertex, in order of time, and the banned moves into it.
  struct Constrained {
    Vertex vertex;
    State begin;
    State end;
    std::uint32_t bans_begin;
    std::uint32_t bans_end;
    /// The vertex's entry for its closures alone, or -1.
    std::int32_t replaced;
  };

  explicit SafeIntervals(Vertex vertices, ClosureTable closures = {});

  /// Replaces the constraints, in time that depends on their number and their vertices' closures alone. `goal` always
  /// counts as constrained.
  void load(std::span<const Constraint> constraints, Vertex goal);

  State states() const { return vertices_ + static_cast<State>(intervals_.size()); }
  Interval interval(State state) const {
    return state < vertices_ ? Interval{state, 0, never} : intervals_[state - vertices_];
  }
  /// Null for a vertex without constraints.
  const Constrained* at(Vertex vertex) const { return index_[vertex] < 0 ? nullptr : &constrained_[index_[vertex]]; }
  /// The vertex's first state that has not ended before `time`, or its `end`.
  State state_from(const Constrained& vertex, Time time) const {
    const std::span own(intervals_.data() + (vertex.begin - vertices_), intervals_.data() + (vertex.end - vertices_));
    return vertex.begin + static_cast<State>(std::ranges::lower_bound(own, time, {}, &Interval::last) - own.begin());
  }
  /// -1 if the vertex is banned then.
  State state_at(Vertex vertex, Time time) const;

  bool bans_move(Vertex from, const Constrained& to, Time arrival_time) const {
    const auto bans = banned_moves(to);
    auto ban = std::ranges::lower_bound(bans, arrival_time, {}, &Constraint::first);
    for (; ban != bans.end() && ban->first == arrival_time; ++ban) {
      if (ban->from == from) return true;
    }
    return false;
  }

  /// In order of time.
  std::span<const Constraint> banned_moves(const Constrained& to) const {
    return {banned_moves_.data() + to.bans_begin, banned_moves_.data() + to.bans_end};
  }
  /// Those into the vertices that have constraints.
  std::span<const Constraint> banned_moves() const { return std::span(banned_moves_).subspan(lasting_.banned_moves); }
  bool has_closures() const { return !closures_.empty(); }
  /// Whether the state's vertex has closures and no constraints.
  bool has_only_closures(State state) const {
    return state >= vertices_ && state < vertices_ + static_cast<State>(lasting_.intervals);
  }
  /// In order of time.
  std::span<const Constraint> visits() const { return visits_; }
  /// The range of the last arrival that the constraints on finishing and on the goal, and its closures, leave.
  Time earliest_finish() const { return earliest_finish_; }
  Time latest_finish() const { return latest_finish_; }
  std::size_t closure_bytes() const;

 private:
  /// How much of each list is the closures'.
  struct Lasting {
    std::size_t entries = 0;
    std::size_t intervals = 0;
    std::size_t banned_moves = 0;
  };

  // These work on `sorted_`.
  void sort_constraints();
  void add_closures_of_constrained();
  void add_entries();

  Vertex vertices_;
  std::vector<std::int32_t> index_;
  ClosureTable closures_;
  Lasting lasting_;
  std::vector<Constrained> constrained_;
  std::vector<Interval> intervals_;
  std::vector<Constraint> sorted_;
  std::vector<Constraint> banned_moves_;
  std::vector<Constraint> visits_;
  Time earliest_finish_ = 0;
  Time latest_finish_ = never;
};

}  // namespace bnb::mapf::detail
