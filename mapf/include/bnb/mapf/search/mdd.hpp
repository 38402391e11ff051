#pragma once

#include <bnb/mapf/search/constraint.hpp>

#include <algorithm>
#include <vector>

namespace bnb::mapf::detail {

/// A multi-valued decision diagram (Sharon et al., 2013): all cheapest paths of one agent under its constraints.
/// It is stored as stays, so its size follows the vertices that those paths touch, however long the agent must wait.
///
/// It is closed under prefixes: a path of any cost that keeps the constraints and is on the diagram at a time before
/// `cost` has been on it at all earlier times. Rectangle and mutex reasoning rest on this.
struct Mdd {
  /// Some cheapest path is at `vertex` at each time from `first` to `last`.
  struct Stay {
    Vertex vertex;
    Time first;
    Time last;
  };

  /// `never` if no path keeps the constraints.
  Time cost = never;
  std::vector<Stay> stays;
  /// Any step between two stays is on a cheapest path, but for these, which are in order of time.
  std::vector<Constraint> banned_moves;
  /// For each time up to `cost`, the vertex that all cheapest paths share, or `no_vertex`.
  std::vector<Vertex> narrows;
  /// The number of pairs of a vertex and a time.
  std::size_t volume = 0;

  bool exists() const { return cost != never; }
  Vertex narrow_at(Time time) const { return narrows[std::min(time, cost)]; }

  /// The earliest time from `first` to `last`, and up to `cost`, at which a cheapest path is at `vertex`; or `never`.
  Time first_visit(Vertex vertex, Time first, Time last) const {
    Time earliest = never;
    for (const Stay& stay : stays) {
      if (stay.vertex == vertex && stay.last >= first && stay.first <= last) [[unlikely]] {
        earliest = std::min(earliest, std::max(stay.first, first));
      }
    }
    return earliest;
  }

  bool allows_move(Vertex from, Vertex to, Time arrival_time) const {
    if (banned_moves.empty()) [[likely]]
      return true;
    const auto then = std::ranges::equal_range(banned_moves, arrival_time, {}, &Constraint::first);
    return std::ranges::find(then, Constraint::avoid_move(from, to, arrival_time)) == then.end();
  }

  std::size_t bytes() const {
    return stays.capacity() * sizeof(Stay) + banned_moves.capacity() * sizeof(Constraint) +
           narrows.capacity() * sizeof(Vertex);
  }
};

}  // namespace bnb::mapf::detail
