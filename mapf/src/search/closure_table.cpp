#include <bnb/mapf/closures.hpp>
#include <bnb/mapf/search/closure_table.hpp>

#include "../meter.hpp"

#include <numeric>
#include <tuple>

namespace bnb::mapf::detail {
namespace {

void sort_by_place(std::vector<Constraint>& constraints) {
  std::ranges::sort(constraints, {}, [](const Constraint& c) { return std::tuple(c.vertex, c.first, c.from); });
}

/// Where each vertex's constraints begin.
std::vector<std::int32_t> beginnings(std::span<const Constraint> sorted, Vertex vertices) {
  std::vector<std::int32_t> begin(sorted.empty() ? 0 : vertices + 1);
  for (const Constraint& constraint : sorted) ++begin[constraint.vertex + 1];
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  return begin;
}

}  // namespace

ClosureTable::ClosureTable(const Instance& instance) : stays_(instance.stays()) {
  const Graph& graph = instance.graph;
  check_closures(graph, instance.closures);
  std::vector<Constraint> taken;
  for (const auto [vertex, first, last] : instance.closures.blocked) {
    taken.push_back(Constraint::avoid(vertex, first, std::min(last, never)));
  }
  for (const Path& path : instance.closures.obstacles) {
    const Time end = arrival(path);
    for (Time time = 0; time <= end; ++time) {
      taken.push_back(Constraint::avoid(path[time], time, time == end ? never : time));
      if (time == 0 || !graph.has_edge(path[time], path[time - 1])) continue;
      moves_.push_back(Constraint::avoid_move(path[time], path[time - 1], time));
      last_change_ = std::max(last_change_, time);
    }
  }
  sort_by_place(taken);
  for (const Constraint& span : taken) {
    if (!spans_.empty() && spans_.back().vertex == span.vertex && span.first <= spans_.back().last + 1) {
      spans_.back().last = std::max(spans_.back().last, span.last);
    } else {
      spans_.push_back(span);
    }
  }
  for (const Constraint& span : spans_) {
    last_change_ = std::max(last_change_, span.last == never ? span.first : span.last + 1);
  }
  sort_by_place(moves_);
  moves_.erase(std::unique(moves_.begin(), moves_.end()), moves_.end());
  spans_begin_ = beginnings(spans_, graph.size());
  moves_begin_ = beginnings(moves_, graph.size());
}

bool ClosureTable::bans_move(Vertex from, Vertex to, Time arrival_time) const {
  return std::ranges::binary_search(banned_moves(to), std::pair(arrival_time, from), {},
                                    [](const Constraint& ban) { return std::pair(ban.first, ban.from); });
}

bool ClosureTable::allows(PathView path) const {
  if (empty()) return true;
  for (Time time = 0; time < std::ssize(path); ++time) {
    if (!allows(path[std::max(time - 1, 0)], path[time], time)) return false;
  }
  return path.empty() || std::ssize(path) > earliest_finish(path.back());
}

std::size_t ClosureTable::bytes() const { return bytes_of(spans_, moves_, spans_begin_, moves_begin_); }

}  // namespace bnb::mapf::detail
