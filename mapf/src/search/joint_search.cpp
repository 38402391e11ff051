#include <bnb/mapf/search/closure_table.hpp>
#include <bnb/mapf/search/joint_search.hpp>

#include "pattern.hpp"

#include <numeric>

namespace bnb::mapf::detail {

class JointSearch::Search {
  using Places = JointSpace::Places;

 public:
  Search(const Instance& instance, const std::vector<Agent>& group, std::vector<Vertex> vertices, std::size_t max_bytes)
      : space_(instance, std::move(vertices)),
        closures_(instance),
        bits_(std::bit_width(static_cast<unsigned>(space_.finished()))),
        time_bits_(std::bit_width(static_cast<unsigned>(closures_.last_change()))),
        max_bytes_(max_bytes) {
    for (const Agent agent : group) {
      start_[goals_.size()] = space_.place_of(instance.tasks[agent].start);
      goals_.push_back(space_.place_of(instance.tasks[agent].goal));
      if (closures_.is_closed(instance.tasks[agent].start, 0)) status = Status::infeasible;
    }
    if (group.size() * bits_ + time_bits_ > 64) status = Status::out_of_memory;
    if (status == Status::searching) choose_patterns();
  }

  Work run(Work budget) {
    Work work = 0;
    for (; built_ < patterns_.size(); ++built_) {
      while (!patterns_[built_].complete()) {
        if (work >= budget) return work;
        work += patterns_[built_].advance(space_);
      }
    }
    if (states_.empty() && status == Status::searching) reach(start_, 0, 0, 0);
    while (work < budget && status == Status::searching) work += advance();
    if (status != Status::searching) {
      states_ = std::vector<State>();
      table_ = std::vector<std::uint32_t>();
      queue_ = {};
    }
    return work;
  }

  std::size_t bytes() const {
    std::size_t total = states_.capacity() * sizeof(State) + table_.size() * 4 + queue_.bytes() + closures_.bytes();
    for (const Pattern& pattern : patterns_) total += pattern.bytes();
    return total;
  }

  Status status = Status::searching;
  Cost bound = 0;
  Plan plan;

 private:
  struct State {
    std::uint64_t packed;  // the places, then the time, which stops at the closures' last change
    std::uint32_t previous;
    std::uint32_t cost : 31;
    std::uint32_t closed : 1;
  };

  /// Splits the agents into patterns in a few different ways. Each way gives a consistent bound, as costs add up.
  void choose_patterns() {
    const std::size_t agents = goals_.size();
    // Either way a table has about 100,000 states, and pays only in a group that is larger than its pattern.
    const bool triples = agents >= 5 && space_.finished() <= 40;
    const bool pairs = agents >= 3 && space_.finished() <= 400;
    const std::size_t size = triples ? 3 : pairs ? 2 : 1;
    constexpr int most_attempts = 100;
    constexpr std::size_t most_partitions = 10;  // each is looked up for every state
    std::vector<int> order(agents);
    std::iota(order.begin(), order.end(), 0);
    std::uint64_t random = 1;
    for (int attempt = 0; attempt < most_attempts && partitions_.size() < most_partitions; ++attempt) {
      std::vector<std::size_t> partition;
      for (std::size_t first = 0; first < agents; first += size) {
        std::vector<int> members(order.begin() + first, order.begin() + std::min(first + size, agents));
        std::sort(members.begin(), members.end());
        const auto known = std::ranges::find(patterns_, members, &Pattern::members);
        partition.push_back(known - patterns_.begin());
        if (known == patterns_.end()) patterns_.emplace_back(space_, std::move(members), goals_);
      }
      std::sort(partition.begin(), partition.end());
      if (std::ranges::find(partitions_, partition) == partitions_.end()) partitions_.push_back(std::move(partition));
      for (std::size_t last = agents; last > 1; --last) {
        random = random * 6364136223846793005 + 1442695040888963407;
        std::swap(order[last - 1], order[(random >> 33) % last]);
      }
    }
  }

  std::int32_t estimate(const Places& state) const {
    std::int32_t most = 0;
    for (const auto& partition : partitions_) {
      std::int32_t sum = 0;
      for (const std::size_t pattern : partition) sum += patterns_[pattern].cost(state);
      most = std::max(most, sum);
    }
    return most;
  }

  Places unpack(std::uint64_t packed) const {
    Places state{};
    packed >>= time_bits_;
    for (std::size_t agent = goals_.size(); agent-- > 0; packed >>= bits_) state[agent] = packed & ((1U << bits_) - 1);
    return state;
  }

  /// Whether the closures allow a transition from a state at `time`: a step, or else that an agent finishes.
  bool is_open(const Places& state, const Places& next, Time time, bool steps) const {
    for (std::size_t agent = 0; agent < goals_.size(); ++agent) {
      if (state[agent] == space_.finished()) continue;
      const Vertex from = space_.vertex_at(state[agent]);
      if (steps && !closures_.allows(from, space_.vertex_at(next[agent]), time + 1)) return false;
      if (next[agent] == space_.finished() && time < closures_.earliest_finish(from)) return false;
    }
    return true;
  }

  /// The table holds each state's index plus one.
  std::uint32_t& entry(std::uint64_t packed) {
    std::size_t at = packed * 0x9E3779B97F4A7C15 >> (64 - std::countr_zero(table_.size()));
    while (table_[at] != 0 && states_[table_[at] - 1].packed != packed) at = (at + 1) & (table_.size() - 1);
    return table_[at];
  }

  void enlarge_table() {
    table_.assign(std::max<std::size_t>(1024, 2 * table_.size()), 0);
    entered_ = 0;
  }

  Work enter_states(std::size_t most) {
    const std::size_t count = std::min(most, states_.size() - entered_);
    for (const std::size_t end = entered_ + count; entered_ < end; ++entered_)
      entry(states_[entered_].packed) = entered_ + 1;
    return static_cast<Work>(count);
  }

  void reach(const Places& state, Time time, std::uint32_t cost, std::uint32_t previous) {
    if (4 * states_.size() >= 3 * table_.size()) {
      enlarge_table();
      enter_states(states_.size());
    }
    std::uint64_t packed = 0;
    for (std::size_t agent = 0; agent < goals_.size(); ++agent) packed = packed << bits_ | state[agent];
    packed = packed << time_bits_ | time;
    std::uint32_t& known = entry(packed);
    if (known != 0 && states_[known - 1].cost <= cost) return;
    const std::int32_t to_go = estimate(state);
    if (to_go >= Pattern::hopeless) return;
    if (known == 0) {
      states_.emplace_back();
      known = ++entered_;
    }
    states_[known - 1] = {packed, previous, cost, false};
    queue_.push(cost + to_go, known - 1);
  }

  Work advance() {
    if (queue_.empty() || 2 * bytes() > max_bytes_) {
      status = queue_.empty() ? Status::infeasible : Status::out_of_memory;
      return 1;
    }
    // Filling a large table at once would take longer than a time limit can wait.
    if (2 * states_.size() >= table_.size()) enlarge_table();
    if (entered_ < states_.size()) return enter_states(4096);
    const auto [total, index] = queue_.pop();
    if (states_[index].closed) return 1;
    states_[index].closed = true;
    bound = std::max<Cost>(bound, total);
    const std::uint32_t cost = states_[index].cost;
    const Places state = unpack(states_[index].packed);
    if (std::count(state.begin(), state.begin() + std::ssize(goals_), space_.finished()) == std::ssize(goals_)) {
      read_plan(index);
      return 1;
    }
    Work work = 10;
    const auto time = static_cast<Time>(states_[index].packed & ((1U << time_bits_) - 1));
    space_.for_each_neighbour(JointSpace::Direction::forward, state, goals_, [&, from = index](auto& next, int step) {
      work += 4;
      if (!closures_.empty() && !is_open(state, next, time, step > 0)) return;
      reach(next, std::min(time + (step > 0), closures_.last_change()), cost + step, from);
    });
    return work;
  }

  void read_plan(std::uint32_t index) {
    plan.resize(goals_.size());
    for (bool first = false; !first; index = states_[index].previous) {
      first = index == 0;
      if (!first && states_[states_[index].previous].cost == states_[index].cost) continue;  // no time has passed
      const Places state = unpack(states_[index].packed);
      for (std::size_t agent = 0; agent < goals_.size(); ++agent) {
        if (state[agent] != space_.finished()) plan[agent].push_back(space_.vertex_at(state[agent]));
      }
    }
    for (Path& path : plan) std::reverse(path.begin(), path.end());
    status = Status::solved;
  }

  JointSpace space_;
  /// The patterns ignore them, and so remain consistent bounds.
  ClosureTable closures_;
  int bits_;
  int time_bits_;
  std::size_t max_bytes_;
  Places start_{};
  std::vector<std::int32_t> goals_;
  std::vector<Pattern> patterns_;
  std::size_t built_ = 0;
  std::vector<std::vector<std::size_t>> partitions_;
  std::vector<State> states_;
  std::vector<std::uint32_t> table_;
  std::size_t entered_ = 0;  // the states that are in the table
  BucketQueue queue_;
};

bool JointSearch::fits(std::size_t agents, std::size_t vertices) {
  return agents <= JointSpace::most_agents && agents * std::bit_width(vertices) <= 64;
}

JointSearch::JointSearch(const Instance& instance, const std::vector<Agent>& group, std::vector<Vertex> vertices,
                         std::size_t max_bytes)
    : search_(std::make_unique<Search>(instance, group, std::move(vertices), max_bytes)) {}
JointSearch::JointSearch(JointSearch&&) noexcept = default;
JointSearch& JointSearch::operator=(JointSearch&&) noexcept = default;
JointSearch::~JointSearch() = default;

Work JointSearch::run(Work budget) { return search_->run(budget); }
JointSearch::Status JointSearch::status() const { return search_->status; }
Cost JointSearch::bound() const { return search_->bound; }
const Plan& JointSearch::plan() const { return search_->plan; }
std::size_t JointSearch::bytes() const { return search_->bytes(); }

}  // namespace bnb::mapf::detail
