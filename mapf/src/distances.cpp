#include <bnb/mapf/distances.hpp>

#include <bnb/mapf/distance_cache.hpp>

#include <algorithm>
#include <array>
#include <mutex>

#include "group_search.hpp"

namespace bnb::mapf {

namespace {

/// With fewer, a proof is within reach and needs all tables, or those take under 0.2 s anyway.
constexpr Agent many_agents = 750;
constexpr std::size_t many_entries = 30'000'000;

using Rows = std::vector<std::array<Vertex, 4>>;

/// Breadth-first search without a branch on whether a vertex is new, which no processor can predict. Gives nothing if
/// the meter stops it.
template <class Predecessors>
std::vector<Distance> search(Vertex vertices, Vertex goal, Predecessors predecessors, detail::Meter& meter) {
  std::vector<Distance> table(vertices, unreachable);
  Distance* const distance = table.data();
  const auto queue = std::make_unique_for_overwrite<Vertex[]>(vertices + 1);
  Vertex* tail = queue.get();
  distance[goal] = 0;
  *tail++ = goal;
  Distance next = 0;
  for (const Vertex* head = queue.get(); head != tail;) {
    meter.add(tail - head);
    if (meter.stopped()) return {};
    next += next < farthest;
    for (const Vertex* const end = tail; head != end; ++head) {
      for (const Vertex from : predecessors(*head)) {
        const Distance known = distance[from];
        distance[from] = std::min(known, next);
        *tail = from;
        tail += known == unreachable;
      }
    }
  }
  return table;
}

/// A grid's rows, each padded to four with the vertex itself, so that the loop over them has a fixed length.
Rows padded_rows(const Graph& graph) {
  Rows rows(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    rows[vertex].fill(vertex);
    std::size_t filled = 0;
    for (const Vertex from : graph.predecessors(vertex)) rows[vertex][filled++] = from;
  }
  return rows;
}

/// How the distances of an instance are kept, within some room.
struct Layout {
  Layout(const Instance& instance, std::size_t room, bool cached) {
    const std::size_t vertices = instance.graph.size();
    const std::size_t agents = instance.agents();
    const std::size_t words =
        (agents + detail::group_size - 1) / detail::group_size * (instance.graph.is_grid() ? 1 : 2);
    const std::size_t tables = agents * vertices * sizeof(Distance);
    const std::size_t residues = (words * sizeof(std::uint32_t) + 1) * vertices;
    // The search is freed before anything else needs memory, so it has a room of its own.
    const std::size_t if_lazy = residues + detail::GroupSearch::bytes_for(vertices, room);
    const bool crowd = !cached && agents >= many_agents && vertices * agents >= many_entries;
    lacks_room = tables > room;
    lazy = instance.graph.undirected() && (crowd || (lacks_room && if_lazy < tables));
    bytes = lazy ? if_lazy : tables;
    padded = instance.graph.is_grid() && bytes + vertices * sizeof(Rows::value_type) <= room;
    if (padded) bytes += vertices * sizeof(Rows::value_type);
  }

  bool lacks_room, lazy, padded;
  std::size_t bytes;
};

}  // namespace

std::vector<Distance> distances_to(const Graph& graph, Vertex goal) {
  const StopRequested never_stops;
  detail::Meter meter(0, never_stops);
  return search(
      graph.size(), goal, [&](Vertex to) { return graph.predecessors(to); }, meter);
}

struct GoalDistances::Storage {
  Storage(const Instance& solved, bool padded)
      : instance(solved),
        rows(padded ? padded_rows(solved.graph) : Rows()),
        tables(solved.agents()),
        views(solved.agents()),
        lengths(solved.agents(), -1) {}

  const Instance instance;
  const Rows rows;
  std::mutex mutex;  // guards `tables`
  std::vector<detail::DistanceCache::Table> tables;
  std::shared_ptr<detail::DistanceCache> cache;
  /// With the idle ones of the cache.
  std::atomic<std::size_t> table_bytes = 0;
  std::vector<std::atomic<const Distance*>> views;
  std::vector<Time> lengths;
  std::vector<std::uint32_t> high, low;
  std::vector<std::uint8_t> odd;
  std::vector<Agent> lanes;
};

GoalDistances::GoalDistances(const Instance& instance) : GoalDistances(*compute(instance, {})) {}

const Distance* GoalDistances::make_table(Agent agent, const StopRequested& stop) const {
  detail::Meter meter(0, stop);
  Storage& all = *storage_;
  const Vertex goal = all.instance.tasks[agent].goal;
  const auto row_of = [row = all.rows.data()](Vertex to) { return row[to]; };
  const auto predecessors = [&graph = all.instance.graph](Vertex to) { return graph.predecessors(to); };
  const auto vertices = static_cast<Vertex>(vertices_);
  auto table = all.cache ? all.cache->find(goal) : nullptr;
  if (!table) {
    table = std::make_shared<const std::vector<Distance>>(all.rows.empty() ? search(vertices, goal, predecessors, meter)
                                                                           : search(vertices, goal, row_of, meter));
    if (table->empty()) return nullptr;
    if (all.cache) all.cache->keep(goal, table);
  }
  const std::lock_guard lock(all.mutex);
  if (!all.tables[agent]) {
    all.table_bytes += detail::bytes_of(*table);
    all.tables[agent] = std::move(table);
  }
  all.views[agent].store(all.tables[agent]->data(), std::memory_order_release);
  return all.tables[agent]->data();
}

std::size_t GoalDistances::bytes_for(const Instance& instance, std::size_t room, bool cached) {
  return Layout(instance, room, cached).bytes;
}

std::size_t GoalDistances::bytes() const {
  return storage_->table_bytes + detail::bytes_of(storage_->rows, storage_->high, storage_->low, storage_->odd);
}

bool GoalDistances::add_residues(const Instance& instance, const StopRequested& stop, std::size_t room) {
  Storage& all = *storage_;
  const std::vector<Agent> order = detail::by_nearby_goals(instance);
  all.lanes.resize(order.size());
  const bool grid = instance.graph.is_grid();
  for (Vertex vertex = 0; grid && vertex < instance.graph.size(); ++vertex) {
    all.odd.push_back((instance.graph.cell(vertex).x + instance.graph.cell(vertex).y) % 2);
  }
  all.high.reserve((order.size() + detail::group_size - 1) / detail::group_size * vertices_);
  if (!grid) all.low.reserve(all.high.capacity());
  detail::Meter meter(0, stop);
  detail::GroupSearch search(instance, room, meter);
  for (std::size_t first = 0; first < order.size(); first += detail::group_size) {
    const auto group = std::span(order).subspan(first, std::min(detail::group_size, order.size() - first));
    if (!search.run(group, all.lengths, all.high, all.low)) return false;
    for (std::size_t lane = 0; lane < group.size(); ++lane) all.lanes[group[lane]] = static_cast<Agent>(first + lane);
  }
  high_ = all.high.data();
  low_ = all.low.data();
  odd_ = grid ? all.odd.data() : nullptr;
  lanes_ = all.lanes.data();
  return true;
}

std::optional<GoalDistances> GoalDistances::compute(const Instance& instance, const StopRequested& stop,
                                                    std::size_t room) {
  return compute(instance, stop, room, nullptr);
}

std::optional<GoalDistances> GoalDistances::compute(const Instance& instance, const StopRequested& stop,
                                                    std::size_t room, std::shared_ptr<detail::DistanceCache> cache) {
  const Layout layout(instance, room, cache != nullptr);
  const std::size_t idle = cache ? cache->make_room(instance, layout.lazy ? 0 : room) : 0;
  if (stop && stop()) return std::nullopt;
  GoalDistances result;
  result.storage_ = std::make_shared<Storage>(instance, layout.padded);
  result.storage_->cache = std::move(cache);
  result.storage_->table_bytes = idle;
  result.tables_ = result.storage_->views.data();
  result.lengths_ = result.storage_->lengths.data();
  result.vertices_ = instance.graph.size();
  result.lazy_ = layout.lazy;
  result.lacks_room_ = layout.lacks_room;
  bool too_far = false;
  for (Agent agent = 0; agent < instance.agents() && !result.lazy_; ++agent) {
    const Distance* const table = result.make_table(agent, stop);
    if (!table) return std::nullopt;
    const Distance distance = table[instance.tasks[agent].start];
    result.storage_->lengths[agent] = distance == unreachable ? -1 : distance;
    too_far = too_far || distance == farthest;
  }
  // A table is flat beyond `farthest`, where a planner would wander.
  if ((result.lazy_ || (too_far && instance.graph.undirected())) && !result.add_residues(instance, stop, room))
    return std::nullopt;
  return result;
}

}  // namespace bnb::mapf
