#include <bnb/mapf/search/safe_intervals.hpp>

#include <algorithm>
#include <tuple>

namespace bnb::mapf::detail {

SafeIntervals::SafeIntervals(Vertex vertices, ClosureTable closures)
    : vertices_(vertices), index_(vertices, -1), closures_(std::move(closures)) {
  sorted_.assign(closures_.spans().begin(), closures_.spans().end());
  sorted_.insert(sorted_.end(), closures_.banned_moves().begin(), closures_.banned_moves().end());
  sort_constraints();
  add_entries();
  sorted_ = std::vector<Constraint>();
  lasting_ = {constrained_.size(), intervals_.size(), banned_moves_.size()};
}

void SafeIntervals::load(std::span<const Constraint> constraints, Vertex goal) {
  using Kind = Constraint::Kind;
  for (const Constrained& old : std::span(constrained_).subspan(lasting_.entries)) index_[old.vertex] = old.replaced;
  constrained_.resize(lasting_.entries);
  intervals_.resize(lasting_.intervals);
  banned_moves_.resize(lasting_.banned_moves);
  visits_.clear();
  sorted_.assign(1, Constraint::avoid(goal, -1, -1));
  earliest_finish_ = closures_.earliest_finish(goal);
  latest_finish_ = never - 1;
  for (const Constraint& constraint : constraints) {
    if (constraint.kind == Kind::finish_by) {
      latest_finish_ = std::min(latest_finish_, constraint.first);
    } else if (constraint.kind == Kind::finish_after) {
      earliest_finish_ = std::max(earliest_finish_, constraint.first + 1);
    } else if (constraint.kind == Kind::visit) {
      visits_.push_back(constraint);
    } else {
      sorted_.push_back(constraint);
      if (constraint.kind == Kind::avoid && constraint.vertex == goal) {
        earliest_finish_ = std::max(earliest_finish_, constraint.last + 1);
      }
    }
  }
  std::sort(visits_.begin(), visits_.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  sort_constraints();
  if (has_closures()) add_closures_of_constrained();
  add_entries();
}

void SafeIntervals::sort_constraints() {
  std::sort(sorted_.begin(), sorted_.end(),
            [](const auto& a, const auto& b) { return std::tie(a.vertex, a.first) < std::tie(b.vertex, b.first); });
}

void SafeIntervals::add_closures_of_constrained() {
  const std::size_t own = sorted_.size();
  for (std::size_t at = 0; at < own; ++at) {
    const Vertex vertex = sorted_[at].vertex;
    if (at > 0 && sorted_[at - 1].vertex == vertex) continue;
    for (const auto more : {closures_.spans(vertex), closures_.banned_moves(vertex)}) {
      sorted_.insert(sorted_.end(), more.begin(), more.end());
    }
  }
  if (sorted_.size() > own) sort_constraints();
}

void SafeIntervals::add_entries() {
  for (auto next = sorted_.begin(); next != sorted_.end();) {
    const Vertex vertex = next->vertex;
    Constrained entry{vertex, states(), 0, static_cast<std::uint32_t>(banned_moves_.size()), 0, index_[vertex]};
    Time free_from = 0;
    for (; next != sorted_.end() && next->vertex == vertex; ++next) {
      if (next->kind == Constraint::Kind::avoid_move) {
        banned_moves_.push_back(*next);
        continue;
      }
      if (next->first > free_from) intervals_.push_back({vertex, free_from, next->first - 1});
      free_from = std::max(free_from, next->last + 1);
    }
    if (free_from < never) intervals_.push_back({vertex, free_from, never});
    entry.end = states();
    entry.bans_end = static_cast<std::uint32_t>(banned_moves_.size());
    constrained_.push_back(entry);
    index_[vertex] = static_cast<std::int32_t>(constrained_.size() - 1);
  }
}

SafeIntervals::State SafeIntervals::state_at(Vertex vertex, Time time) const {
  const Constrained* constrained = at(vertex);
  if (!constrained) return vertex;
  const State state = state_from(*constrained, time);
  return state < constrained->end && interval(state).first <= time ? state : -1;
}

std::size_t SafeIntervals::closure_bytes() const {
  return closures_.bytes() + lasting_.entries * sizeof(Constrained) + lasting_.intervals * sizeof(Interval) +
         lasting_.banned_moves * sizeof(Constraint);
}

}  // namespace bnb::mapf::detail
