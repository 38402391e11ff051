#pragma once

#include <bnb/kernel/detail/any_worker.hpp>

#include <algorithm>
#include <atomic>
#include <memory>
#include <vector>

namespace bnb::detail {

inline void add(Counters& sum, const Counters& part) {
  sum.expanded += part.expanded;
  sum.generated += part.generated;
  sum.dive_breaks += part.dive_breaks;
  sum.max_open += part.max_open;
  sum.nested_expanded += part.nested_expanded;
  sum.dominated += part.dominated;
}

/// The workers of one solve, seen as one: their open set, counters, incumbent and dual bound.
/// Not for use while they run side by side.
template <class P>
class Team {
  using Value = typename P::Value;

 public:
  using Member = AnyWorker<P>;

  using Maker = std::function<std::unique_ptr<Member>(const Options<P>&, int index, const Member* lead)>;

  Team(const Maker& make, const Options<P>& options, const Nest<Value>& nest) {
    members_.reserve(options.threads);
    for (int index = 0; index < options.threads; ++index) {
      const Member* const first = index == 0 ? nullptr : members_.front().get();
      auto& ws = members_.emplace_back(make(options, index, first))->ws;
      ws.began = began;
      ws.watch = {.cancel = options.cancel, .failed = &failed, .outer = nest.watch};
      ws.dual_bound = [this, &ws] { return ws.audience.holding() ? ws.floor : dual_bound(); };
    }
  }

  const Clock::time_point began = Clock::now();
  /// Set when a worker has thrown, which stops the others.
  std::atomic<bool> failed = false;
  /// The worker whose exception is passed on.
  std::size_t culprit = 0;
  /// Whether the workers' nodes cover the problem, which they do not while roots are being made.
  bool covered = false;
  /// Whether other ranks may hold some of the nodes, so that the workers' own give no dual bound.
  bool partial = false;

  /// The effort of a search that is not this team's.
  struct Share {
    Counters counters{.dive_breaks = 0};
    std::uint64_t open = 0;
    double seconds = 0;
  };
  /// Before the checkpoint that this search has resumed, and on the other ranks.
  Share earlier, elsewhere;

  auto begin() const { return members_.begin(); }
  auto end() const { return members_.end(); }
  std::size_t size() const { return members_.size(); }
  Member& operator[](std::size_t index) const { return *members_[index]; }
  /// The first worker makes the roots, and holds the incumbent, the list and the floor of all.
  Workspace<P>& lead() const { return members_.front()->ws; }

  /// Whether the dual bound has met the incumbent.
  bool proven() const { return lead().floor && !lead().beats_incumbent(*lead().floor); }
  /// Whether it has met the cutoff, so that no node is worth expanding.
  bool finished() const { return lead().floor && !lead().promising(*lead().floor); }
  bool any(bool Workspace<P>::*flag) const {
    return std::any_of(begin(), end(), [flag](const auto& worker) { return worker->ws.*flag; });
  }

  bool lost_events() const {
    return std::any_of(begin(), end(), [](const auto& worker) { return worker->ws.audience.has_lost(); });
  }

  /// Raises the floor to the frontier, and gives the dual bound: empty if there is none yet, or no solution at all.
  /// `scan` does without the queues.
  std::optional<Value> dual_bound(bool scan = false) {
    auto& ws = lead();
    if (covered && !partial) {
      std::optional<Value> best = ws.objective;
      for (auto& worker : members_) {
        if (const auto frontier = worker->frontier(scan)) ws.keep_better(best, *frontier);
      }
      if (!best) return std::nullopt;
      ws.raise_floor(*best);
    }
    return proven() ? ws.objective : ws.floor;
  }

  /// The best bound that this pass has deferred.
  std::optional<Value> deferred() const {
    std::optional<Value> best;
    for (const auto& worker : members_) {
      if (worker->deferred) lead().keep_better(best, *worker->deferred);
    }
    return best;
  }

  std::uint64_t open() const {
    std::uint64_t count = 0;
    for (const auto& worker : members_) {
      const auto& ws = worker->ws;
      // After an exception, `born` may name nodes that are freed already.
      count += ws.pool.size() - std::min(ws.pool.size(), ws.born.size() + !!ws.current);
    }
    return count;
  }

  /// Of this team alone.
  Counters own_counters() const {
    Counters sum{.dive_breaks = 0};
    for (const auto& worker : members_) add(sum, worker->ws.counters);
    sum.max_open = std::max(sum.max_open, earlier_max_open_);
    return sum;
  }

  /// Of the whole search.
  Counters counters() const {
    Counters sum = own_counters();
    add(sum, elsewhere.counters);
    const std::uint64_t peak = std::max(sum.max_open, earlier.counters.max_open);
    add(sum, earlier.counters);
    sum.max_open = peak;
    sum.dive_breaks = std::max<std::uint64_t>(sum.dive_breaks, 1);
    return sum;
  }

  /// What the node limit counts.
  std::uint64_t expanded_since_resuming() const {
    std::uint64_t sum = elsewhere.counters.expanded;
    for (const auto& worker : members_) sum += worker->ws.counters.expanded;
    return sum;
  }

  /// Takes the plugin's counters from the workers, without allocating.
  NamedCounters take_named_counters() {
    NamedCounters sum;
    for (auto& worker : members_) {
      sum.merge(worker->ws.named_counters);
      for (const auto& [name, count] : std::exchange(worker->ws.named_counters, {})) sum.find(name)->second += count;
    }
    return sum;
  }

  /// Peaks from different batches must not add up.
  void restart_peaks(std::uint64_t peak_so_far) {
    earlier_max_open_ = peak_so_far;
    for (auto& worker : members_) worker->ws.counters.max_open = worker->ws.pool.size();
  }

  /// Without the scratch state.
  std::size_t bytes() const {
    std::size_t total = 0;
    for (const auto& worker : members_) total += worker->bytes();
    return total;
  }

  /// Gives the lead all that the others have found.
  void gather() {
    for (std::size_t index = 1; index < size(); ++index) {
      auto& ws = members_[index]->ws;
      if constexpr (Lists<P>) {
        for (const auto& [value, solution] : ws.list) lead().take(solution, value);
        ws.list.clear();
      }
      lead().learn_from(ws);
    }
  }

  /// Gives every worker the lead's incumbent and the dual bound.
  void spread_bounds() {
    for (auto& worker : members_) {
      worker->ws.learn_from(lead());
      worker->ws.waive_cutoff();
      worker->prune_if_improved();
    }
    dual_bound();
    for (auto& worker : members_) worker->ws.floor = lead().floor;
  }

  /// After a failed allocation the queues may be incomplete, but every node is still in its pool. Takes the bound from
  /// there, and frees the search to make room for the result.
  void give_up_memory() {
    for (auto& worker : members_) worker->dominance.clear();
    gather();
    dual_bound(true);
    covered = false;
    for (auto& worker : members_) {
      worker->ws.land();
      worker->ws.born.clear();
      worker->ws.pool.clear();
      worker->ws.scratch.reset();
    }
  }

  /// Where the culprit stood. The search cannot go on after this.
  [[gnu::cold]] Whereabouts whereabouts() {
    const auto& ws = members_[culprit]->ws;
    if (!ws.current) return {};
    Whereabouts place{.depth = ws.entry->depth};
    for (auto& worker : members_) worker->ancestry.close();
    for (NodeId id = ws.pool[ws.current].id(); id != whole_problem;) {
      place.path.push_back(id);
      id = members_[(id - 1) % size()]->ancestry.parent_of(id, ws.id_stride);
    }
    std::reverse(place.path.begin(), place.path.end());
    if constexpr (Describes<P>) {
      try {
        place.description = ws.problem.describe(ws.entry->node);
      } catch (...) {
        place.description = "(describe failed too)";
      }
    }
    return place;
  }

 private:
  std::vector<std::unique_ptr<Member>> members_;
  std::uint64_t earlier_max_open_ = 0;
};

}  // namespace bnb::detail
