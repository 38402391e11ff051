#include "detours.hpp"

#include <bnb/mapf/closures.hpp>

#include <queue>

namespace bnb::mapf::detail {
namespace {

/// An obstacle that passes is waited for, which costs less than most ways round.
constexpr Time least_toll = 8;
/// For its toll, a span without an end lasts until this time. So one that begins later is cheaper.
constexpr Time end_of_time = 4 * max_closure_time;
constexpr std::int32_t most_extra = 1 << 30;
/// A quarter of what a planner may hold by default. Further agents get no detours.
constexpr std::size_t most_extra_bytes = 64 << 20;

}  // namespace

Detours::Detours(const Instance& instance, const GoalDistances& distances, const ClosureTable& closures)
    : instance_(instance), distances_(distances) {
  for (const Constraint& span : closures.spans()) {
    const Time length = std::min(span.last, end_of_time) + 1 - span.first;
    if (length < least_toll) continue;
    tolls_.resize(instance.graph.size());
    if (tolls_[span.vertex] == 0) tolled_.push_back(span.vertex);
    tolls_[span.vertex] = std::max(tolls_[span.vertex], length);
  }
  found_.resize(tolls_.size());
}

void Detours::advance(Meter& meter) {
  const auto agent = static_cast<Agent>(extras_.size());
  std::vector<Extra>& extras = extras_.emplace_back();
  meter.add(1);
  if (extra_bytes_ > most_extra_bytes) return;
  std::vector<Vertex> affected = find_affected(agent, meter);
  find_costs(agent, affected, meter);
  std::ranges::sort(affected);
  extras.reserve(affected.size());
  for (const Vertex vertex : affected) extras.push_back({vertex, std::exchange(found_[vertex], 0)});
  extra_bytes_ += bytes_of(extras);
}

/// The vertices from which each step towards the goal enters one that has a toll or is affected itself.
std::vector<Vertex> Detours::find_affected(Agent agent, Meter& meter) {
  const Graph& graph = instance_.graph;
  std::vector<Vertex> affected;
  const auto look_behind = [&](Vertex dear) {
    for (const Vertex from : graph.predecessors(dear)) {
      const auto descends = [&](Vertex to) { return distances_.slope(agent, from, to) < 0; };
      const auto is_free = [&](Vertex to) { return found_[to] == 0 && toll(agent, to) == 0 && descends(to); };
      if (found_[from] != 0 || !descends(dear) || std::ranges::any_of(graph.successors(from), is_free)) continue;
      found_[from] = most_extra;
      affected.push_back(from);
    }
    meter.add(4);
  };
  for (const Vertex vertex : tolled_) look_behind(vertex);
  for (std::size_t next = 0; next < affected.size();) look_behind(affected[next++]);
  return affected;
}

/// Dijkstra's algorithm among the affected vertices, on what each step costs more than one along a shortest path.
void Detours::find_costs(Agent agent, std::span<const Vertex> affected, Meter& meter) {
  using Entry = std::pair<std::int32_t, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto relax = [&](Vertex from, Vertex to) {
    const int slope = distances_.slope(agent, from, to);
    const Cost cost = 1 + slope + toll(agent, to) + found_[to];
    if (slope == unreachable || cost >= found_[from]) return;
    found_[from] = static_cast<std::int32_t>(cost);
    queue.emplace(found_[from], from);
  };
  for (const Vertex from : affected) {
    for (const Vertex to : instance_.graph.successors(from)) {
      if (found_[to] == 0) relax(from, to);
    }
  }
  while (!queue.empty()) {
    const auto [cost, to] = queue.top();
    queue.pop();
    meter.add(10);
    if (cost > found_[to]) continue;
    for (const Vertex from : instance_.graph.predecessors(to)) {
      if (found_[from] != 0) relax(from, to);
    }
  }
}

Cost Detours::extra(Agent agent, Vertex vertex) const {
  if (tolled_.empty()) return 0;
  const auto found = std::ranges::lower_bound(extras_[agent], vertex, {}, &Extra::vertex);
  return found != extras_[agent].end() && found->vertex == vertex ? found->cost : 0;
}

int Detours::slope_with_tolls(Agent agent, Vertex from, Vertex to, int plain) const {
  if (extras_[agent].empty()) return plain;
  return static_cast<int>(
      std::clamp<Cost>(plain + toll(agent, to) + extra(agent, to) - extra(agent, from), -1, farthest));
}

}  // namespace bnb::mapf::detail
