#include <bnb/mapf/distance_cache.hpp>

#include <algorithm>

namespace bnb::mapf::detail {
namespace {

/// Goals that come back pay for some memory, but a fleet that roams a large map would fill any amount.
constexpr std::size_t most_idle_bytes = 256 << 20;

}  // namespace

std::size_t DistanceCache::make_room(const Instance& instance, std::size_t room) {
  const std::lock_guard lock(mutex_);
  ++instances_;
  table_bytes_ = std::max<std::size_t>(instance.graph.size(), 1) * sizeof(Distance);
  most_tables_ = room / table_bytes_;
  for (const Task& task : instance.tasks) {
    if (const auto found = entries_.find(task.goal); found != entries_.end()) found->second.last_use = instances_;
  }
  std::vector<std::pair<std::uint64_t, Vertex>> by_use;
  by_use.reserve(entries_.size());
  std::size_t idle = 0;
  for (const auto& [goal, entry] : entries_) {
    by_use.emplace_back(entry.last_use, goal);
    idle += entry.last_use < instances_;
  }
  const std::size_t spare = most_tables_ - std::min(most_tables_, instance.tasks.size());
  const std::size_t kept_idle = std::min({idle, spare, most_idle_bytes / table_bytes_});
  const std::size_t kept = std::min(entries_.size() - idle + kept_idle, most_tables_);
  const auto first_kept = by_use.end() - static_cast<std::ptrdiff_t>(kept);
  std::ranges::nth_element(by_use, first_kept);
  for (auto dropped = by_use.begin(); dropped != first_kept; ++dropped) entries_.erase(dropped->second);
  return kept_idle * table_bytes_;
}

DistanceCache::Table DistanceCache::find(Vertex goal) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(goal);
  return found == entries_.end() ? nullptr : found->second.table;
}

void DistanceCache::keep(Vertex goal, Table table) {
  const std::lock_guard lock(mutex_);
  if (entries_.size() < most_tables_) entries_.emplace(goal, Entry{std::move(table), instances_});
}

std::size_t DistanceCache::bytes() const {
  const std::lock_guard lock(mutex_);
  return entries_.size() * table_bytes_;
}

}  // namespace bnb::mapf::detail
