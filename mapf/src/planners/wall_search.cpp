#include "wall_search.hpp"

namespace bnb::mapf::detail {

const std::vector<Agent>& WallSearch::run(const Replanner& replanner, Agent agent, Time lateness, Meter& meter) {
  constexpr Cost price_of_replanning = 16;
  // It overrates distances by this factor, or a goal that is shut in would make it sweep the graph.
  constexpr Cost haste = 2;
  const Router& router = replanner.router();
  const auto [start, goal] = instance_.tasks[agent];
  const auto distance = distances_.of(agent);
  labels_.resize(instance_.graph.size());
  named_.resize(instance_.agents());
  for (const Vertex vertex : touched_) labels_[vertex] = {};
  touched_.clear();
  queue_.clear();
  walls_.clear();

  const auto reach = [&](Vertex vertex, const Label& label) {
    if (labels_[vertex].cost >= 0 && labels_[vertex].cost <= label.cost) return;
    if (labels_[vertex].cost < 0) touched_.push_back(vertex);
    labels_[vertex] = label;
    queue_.push_back({label.cost + haste * distance[vertex], distance[vertex], vertex});
    std::ranges::push_heap(queue_, std::greater{});
  };
  reach(start, {0, lateness});
  while (!queue_.empty() && queue_.front().vertex != goal && !meter.stopped()) {
    std::ranges::pop_heap(queue_, std::greater{});
    const auto [estimate, left, at] = queue_.back();
    queue_.pop_back();
    const Label from = labels_[at];
    if (estimate > from.cost + haste * left) continue;
    meter.add(10);
    for (const Vertex to : instance_.graph.successors(at)) {
      const Time time = from.time + 1;
      const Constraint* const closed = router.closures().next_span(to, time);
      if (distance[to] == unreachable || (closed && closed->first <= time && closed->last >= never)) continue;
      const Agent other = router.occupant(to, router.horizon());
      const bool rests = other != no_agent && instance_.stays() && replanner.cost(other) <= time;
      const Cost price = rests ? time - replanner.cost(other) + price_of_replanning * (1 + 4 * Cost{named_[other]}) : 0;
      reach(to, {from.cost + 1 + price, time, at, rests ? other : no_agent});
    }
  }
  if (queue_.empty() || queue_.front().vertex != goal) return walls_;
  for (Vertex at = goal; at != start; at = labels_[at].parent) {
    if (labels_[at].wall != no_agent) ++named_[walls_.emplace_back(labels_[at].wall)];
  }
  return walls_;
}

}  // namespace bnb::mapf::detail
