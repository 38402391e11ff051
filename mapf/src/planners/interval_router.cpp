#include "router.hpp"

#include "../search/safe_interval_search.hpp"

namespace bnb::mapf::detail {
namespace {

constexpr int haste = 16;  // a hasty search overrates distances by one part in this

/// An agent's unbroken time on one vertex, both ends included.
struct Stay {
  Time first;
  Time last;
  Agent agent;  // `no_agent` while the vertex is closed
};

/// The earliest known arrival in one gap between the stays on a vertex. Gap i ends before stay i.
struct Gap {
  Time arrival = never;
  Vertex vertex = no_vertex;
  int parent = -1;
};

struct Entry {
  std::uint64_t key;  // estimated arrival at the goal, then distance, then chance
  int gap;
  Time arrival;
  friend bool operator<(const Entry& a, const Entry& b) { return std::pair(a.key, a.gap) > std::pair(b.key, b.gap); }
};

class IntervalRouter final : public Router {
 public:
  IntervalRouter(const Instance& instance, const GoalDistances& distances)
      : Router(ClosureTable(instance)),
        instance_(instance),
        distances_(distances),
        stays_(instance.graph.size()),
        gaps_at_(stays_.size(), -1) {
    for (const Constraint& span : closures().spans()) stays_[span.vertex].push_back({span.first, span.last, no_agent});
    if (!closures().empty()) stay_bytes_ = nested_bytes(stays_) - bytes_of(stays_);
  }

  void add(Agent agent, const Path& path, Meter& meter) override {
    for_each_stay(agent, path, meter, [&](std::vector<Stay>& stays, Stay stay) {
      stay_bytes_ -= bytes_of(stays);
      stays.insert(stays.begin() + ending_from(stays, stay.first), stay);
      stay_bytes_ += bytes_of(stays);
    });
  }

  void remove(Agent agent, const Path& path, Meter& meter) override {
    for_each_stay(agent, path, meter, [](std::vector<Stay>& stays, Stay stay) {
      stays.erase(stays.begin() + ending_from(stays, stay.first));
    });
  }

  Agent occupant(Vertex vertex, Time time) const override {
    const auto& stays = stays_[vertex];
    const int index = ending_from(stays, time);
    return index < stays.size() && stays[index].first <= time ? stays[index].agent : no_agent;
  }

  void visitors(Vertex vertex, Time time, std::vector<Agent>& out) const override {
    const auto& stays = stays_[vertex];
    for (int index = ending_from(stays, time); index < stays.size(); ++index) {
      if (stays[index].agent != no_agent) out.push_back(stays[index].agent);
    }
  }

  Time horizon() const override { return (1 << 27) - 1; }
  std::size_t bytes() const override {
    return closures().bytes() + stay_bytes_ + bytes_of(stays_, gaps_at_, gaps_, queue_);
  }

  bool find(Agent agent, PathView beginning, Time limit, Random& random, Meter& meter, Path& out) override {
    const Vertex start = beginning.back();
    const Vertex goal = instance_.tasks[agent].goal;
    const auto begun = static_cast<Time>(beginning.size() - 1);
    for (const Gap& gap : gaps_) gaps_at_[gap.vertex] = -1;
    gaps_.clear();
    queue_.clear();
    distance_ = distances_.of(agent);
    earliest_ = stays_[goal].empty() || !instance_.stays() ? 0 : stays_[goal].back().last + 1;
    limit_ = std::min(limit, horizon());
    // Proving that no path is a step quicker takes a sweep of much of a large map. That can wait until little is left
    // to gain.
    constexpr int generous = 8;
    hasty_ = large() && limit_ - begun - distance_[start] >= generous;
    meter.add(4);
    if (std::max<Time>(earliest_, begun + distance_[start]) > limit_ || closures().is_closed(start, begun))
      return false;

    reach(start, ending_from(stays_[start], begun), begun, -1, random);
    bool found = false;
    const auto pop = [&](Departure& from) {
      const int gap = meter.stopped() ? -1 : next_gap();
      if (gap < 0) return false;
      const Vertex at = gaps_[gap].vertex;
      found = at == goal && gaps_[gap].arrival >= earliest_;
      if (found) {
        trace_back(gap, out);
        std::ranges::copy(beginning, out.begin());
        return false;
      }
      const int index = gap - gaps_at_[at];
      const Stay next = index < stays_[at].size() ? stays_[at][index] : Stay{never, never, no_agent};
      from = {gap, at, gaps_[gap].arrival + 1, next.first};
      follower_ = next.agent;
      meter.add((4 + 2 * std::ssize(instance_.graph.successors(at))) * (large() ? 2 : 1));
      return true;
    };
    search_safe_intervals(
        instance_.graph, pop, [this](const Departure& from, Vertex to, auto take) { for_each_gap(from, to, take); },
        [&](const Departure& from, Vertex to, int index, Time time, Time) {
          reach(to, index, time, from.state, random);
        });
    return found;
  }

 private:
  /// Whether the tables outgrow the cache.
  bool large() const { return stays_.size() > 8192; }

  /// The index of the first stay that has not ended before `time`.
  static int ending_from(const std::vector<Stay>& stays, Time time) {
    return static_cast<int>(
        std::partition_point(stays.begin(), stays.end(), [&](const Stay& stay) { return stay.last < time; }) -
        stays.begin());
  }

  template <class Visit>
  void for_each_stay(Agent agent, const Path& path, Meter& meter, const Visit& visit) {
    for (Time first = 0, time = 0; time < path.size(); ++time) {
      const bool ends = time + 1 == path.size();
      if (!ends && path[time + 1] == path[time]) continue;
      visit(stays_[path[time]], Stay{first, ends && instance_.stays() ? never : time, agent});
      first = time + 1;
    }
    meter.add((large() ? 8 : 3) * static_cast<Work>(path.size()));
  }

  /// -1 if the queue has run empty.
  int next_gap() {
    while (!queue_.empty()) {
      std::pop_heap(queue_.begin(), queue_.end());
      const Entry entry = queue_.back();
      queue_.pop_back();
      if (entry.arrival == gaps_[entry.gap].arrival) return entry.gap;
    }
    return -1;
  }

  /// The gaps of `to` from which the goal can still be reached within the limit.
  template <class Take>
  void for_each_gap(const Departure& from, Vertex to, Take take) const {
    const Time latest = std::min(from.latest, limit_ - distance_[to]);
    if (distance_[to] == unreachable || from.soonest > latest) return;
    const auto& stays = stays_[to];
    for (int gap = ending_from(stays, from.soonest); gap <= stays.size(); ++gap) {
      const Time first = gap == 0 ? 0 : stays[gap - 1].last + 1;
      if (first > latest) break;
      const auto swaps = [&](Time time) {
        return time == from.latest && time == first && stays[gap - 1].agent == follower_ &&
               (follower_ != no_agent || closures().bans_move(from.vertex, to, time));
      };
      take(gap, first, gap < stays.size() ? std::min(latest, stays[gap].first - 1) : latest, swaps);
    }
  }

  void reach(Vertex vertex, int index, Time time, int parent, Random& random) {
    if (gaps_at_[vertex] < 0) {
      gaps_at_[vertex] = static_cast<int>(gaps_.size());
      gaps_.resize(gaps_.size() + stays_[vertex].size() + 1, Gap{.vertex = vertex});
    }
    const int gap = gaps_at_[vertex] + index;
    if (time >= gaps_[gap].arrival) return;
    gaps_[gap] = {time, vertex, parent};
    const std::uint64_t estimate =
        std::max(time + distance_[vertex], earliest_) + (hasty_ ? distance_[vertex] / haste : 0);
    queue_.push_back({estimate << 32 | std::uint64_t{distance_[vertex]} << 16 | random.bits() >> 48, gap, time});
    std::push_heap(queue_.begin(), queue_.end());
  }

  void trace_back(int gap, Path& out) const {
    out.resize(gaps_[gap].arrival + 1);
    for (auto end = out.end(); gap >= 0; gap = gaps_[gap].parent) {
      std::fill(out.begin() + gaps_[gap].arrival, end, gaps_[gap].vertex);
      end = out.begin() + gaps_[gap].arrival;
    }
  }

  const Instance& instance_;
  const GoalDistances& distances_;
  std::vector<std::vector<Stay>> stays_;  // by vertex, in order of time
  std::size_t stay_bytes_ = 0;
  std::vector<int> gaps_at_;  // by vertex, where its gaps begin in `gaps_`, once this search has touched it
  std::vector<Gap> gaps_;
  std::vector<Entry> queue_;
  std::span<const Distance> distance_;
  Agent follower_ = no_agent;  // who ends the gap that is being left
  Time earliest_ = 0;
  Time limit_ = 0;
  bool hasty_ = false;
};

}  // namespace

std::unique_ptr<Router> make_interval_router(const Instance& instance, const GoalDistances& distances) {
  return std::make_unique<IntervalRouter>(instance, distances);
}

}  // namespace bnb::mapf::detail
