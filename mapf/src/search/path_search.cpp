#include <bnb/mapf/search/path_search.hpp>

#include <bit>
#include <numeric>

namespace bnb::mapf::detail {

namespace {

/// A search backtracks no more after so many steps, which keeps it to a few megabytes and milliseconds.
constexpr std::size_t most_steps = 1 << 17;
/// With this much time to spare at the average vertex, to prove that a conflict cannot be avoided is to try every way
/// of spending that time.
constexpr std::size_t long_wait = 16;
constexpr std::size_t patience_in_long_wait = 256;
/// So many further stays at the same vertices come from a long wait among moving obstacles.
constexpr std::size_t many_returns = 4096;

}  // namespace

std::size_t PathSearch::Marks::slot_of(std::size_t node) const {
  const std::size_t mask = words_.size() - 1;
  std::size_t slot = node * 0x9E3779B97F4A7C15 >> std::countl_zero(mask);
  while (words_[slot] != 0 && words_[slot] != node + 1) slot = (slot + 1) & mask;
  return slot;
}

bool PathSearch::Marks::add_hashed(std::size_t node) {
  if (std::exchange(words_[slot_of(node)], node + 1) != 0) return false;
  if (2 * ++count_ < words_.size()) return true;
  for (const std::uint64_t word : std::exchange(words_, std::vector<std::uint64_t>(4 * words_.size()))) {
    if (word != 0) words_[slot_of(word - 1)] = word;
  }
  return true;
}

void PathSearch::index(const Mdd& mdd) {
  slots_.resize(mdd.stays.size());
  std::size_t offset = 0;
  std::size_t returns = 0;
  for (std::int32_t stay = 0; stay < std::ssize(mdd.stays); ++stay) {
    slots_[stay] = {offset, std::exchange(first_stay_[mdd.stays[stay].vertex], stay)};
    offset += mdd.stays[stay].last - mdd.stays[stay].first + 1;
    returns += slots_[stay].next >= 0;
  }
  work_ += 10 + mdd.stays.size() / 4;
  by_place_.resize(returns > many_returns ? mdd.stays.size() : 0);
  std::iota(by_place_.begin(), by_place_.end(), 0);
  std::ranges::sort(by_place_, {},
                    [&](std::int32_t stay) { return std::pair(mdd.stays[stay].vertex, mdd.stays[stay].last); });
}

std::int32_t PathSearch::search_stay(const Mdd& mdd, Vertex vertex, Time time) const {
  const auto found = std::ranges::lower_bound(by_place_, std::pair(vertex, time), {}, [&](std::int32_t stay) {
    return std::pair(mdd.stays[stay].vertex, mdd.stays[stay].last);
  });
  return found != by_place_.end() && mdd.stays[*found].vertex == vertex && mdd.stays[*found].first <= time ? *found
                                                                                                           : -1;
}

void PathSearch::unindex(const Mdd& mdd) {
  for (const Mdd::Stay& stay : mdd.stays) first_stay_[stay.vertex] = -1;
}

void PathSearch::extend(const Mdd& mdd, const Occupancy& others, Agent self, std::int32_t from, std::size_t conflicts) {
  const Vertex vertex = steps_[from].vertex;
  const Time time = steps_[from].time + 1;
  bool arrivals = false;
  others.for_each_arrival(self, vertex, time, [&](Vertex) { arrivals = true; });
  const auto successors = graph_.successors(vertex);
  for (std::size_t move = 0; move <= successors.size(); ++move) {
    const Vertex to = move == 0 ? vertex : successors[move - 1];
    const std::int32_t stay = stay_at(mdd, to, time);
    if (stay < 0) continue;
    if (seen_.has(bit(mdd, stay, time))) continue;
    if (!mdd.allows_move(vertex, to, time)) continue;
    // All paths share a narrow's conflicts, so counting them would only prolong the search.
    std::size_t total = conflicts + (mdd.narrows[time] == to ? 0 : others.count(self, to, time));
    if (arrivals) others.for_each_arrival(self, vertex, time, [&](Vertex origin) { total += origin == to; });
    if (total >= by_conflicts_.size()) by_conflicts_.resize(total + 1);
    by_conflicts_[total].push_back(static_cast<std::int32_t>(steps_.size()));
    steps_.push_back({to, time, stay, from});
  }
}

Path PathSearch::fewest_conflicts(const Mdd& mdd, const Occupancy& others, Agent self, std::size_t patience) {
  if (mdd.volume == mdd.narrows.size()) return mdd.narrows;
  if (mdd.volume > long_wait * mdd.stays.size()) patience = std::min(patience, patience_in_long_wait);
  index(mdd);
  seen_.reset(mdd.volume);
  steps_.assign(1, {mdd.narrows[0], 0, stay_at(mdd, mdd.narrows[0], 0), -1});
  const auto restart = [this] {
    for (auto& stack : by_conflicts_) stack.clear();
  };
  restart();

  std::int32_t deepest = 0;
  std::size_t conflicts = 0;
  std::size_t stalled = 0;
  for (std::int32_t at = 0; steps_[deepest].time < mdd.cost;) {
    extend(mdd, others, self, at, conflicts);
    for (bool fresh = false; !fresh;) {
      while (by_conflicts_[conflicts].empty()) ++conflicts;
      at = by_conflicts_[conflicts].back();
      by_conflicts_[conflicts].pop_back();
      fresh = seen_.add(bit(mdd, steps_[at].stay, steps_[at].time));
    }
    if (steps_[at].time > steps_[deepest].time) {
      deepest = at;
      stalled = 0;
    } else if (++stalled > patience || steps_.size() > most_steps) {
      at = deepest;
      patience /= 2;
    } else {
      continue;
    }
    // Past a narrow, what was left behind cannot do better.
    if (stalled > 0 || mdd.narrows[steps_[at].time] != no_vertex) {
      restart();
      conflicts = 0;
    }
  }
  work_ += 2 * steps_.size();
  unindex(mdd);
  Path path(mdd.cost + 1);
  for (std::int32_t at = deepest; at >= 0; at = steps_[at].previous) path[steps_[at].time] = steps_[at].vertex;
  return path;
}

bool PathSearch::can_avoid(const Mdd& mdd, PathView other, std::size_t patience) {
  for (Time time = 0; time < common_times(mdd.narrows, other, at_goal_); ++time) {
    if (mdd.narrow_at(time) == position_at(other, time)) return false;
  }
  index(mdd);
  seen_.reset(mdd.volume);
  steps_.assign(1, {mdd.narrows[0], 0, 0, 0});
  for (patience = std::min(patience, most_steps); !steps_.empty() && steps_.back().time < mdd.cost && patience > 0;
       --patience, ++work_) {
    const Vertex from = steps_.back().vertex;
    const Time time = steps_.back().time + 1;
    steps_.pop_back();
    const Vertex taken = time < std::ssize(other) || at_goal_ == AtGoal::stay ? position_at(other, time) : no_vertex;
    const Vertex oncoming = taken == from ? position_at(other, time - 1) : taken;
    const auto go = [&](Vertex to) {
      const std::int32_t stay = to == taken || to == oncoming ? -1 : stay_at(mdd, to, time);
      if (stay >= 0 && mdd.allows_move(from, to, time) && seen_.add(bit(mdd, stay, time)))
        steps_.push_back({to, time, stay, 0});
    };
    go(from);
    for (const Vertex to : graph_.successors(from)) go(to);
  }
  unindex(mdd);
  return !steps_.empty() && steps_.back().time == mdd.cost;
}

Path PathSearch::any(const Mdd& mdd) {
  Path path = mdd.narrows;
  if (mdd.volume == path.size()) return path;
  index(mdd);
  for (Time time = 1; time <= mdd.cost; ++time) {
    if (path[time] != no_vertex) continue;
    const Vertex from = path[time] = path[time - 1];
    for (const Vertex to : graph_.successors(from)) {
      if (stay_at(mdd, to, time) >= 0 && mdd.allows_move(from, to, time)) path[time] = to;
    }
  }
  unindex(mdd);
  return path;
}

}  // namespace bnb::mapf::detail
