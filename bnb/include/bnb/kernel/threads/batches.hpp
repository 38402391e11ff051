#pragma once

#include <bnb/kernel/threads/thread_assignment.hpp>

#include <algorithm>
#include <atomic>
#include <exception>
#include <span>
#include <utility>
#include <vector>

namespace bnb::detail {

/// Lets several workers run side by side for a while, and deals their best nodes out again in between.
/// Workers share nothing but the table of states during a batch, which is why neither plugins nor selectors need locks.
template <class Value>
class Batches {
 public:
  Batches(WorkerGroup<Value>& workers, ThreadAssignment<Value>& threads)
      : workers_(workers), threads_(threads), errors_(workers.size()), breaks_(workers.size()) {}

  /// One batch, of at most `nodes` expansions in all, and unless it is deterministic not past `until`. Throws what a
  /// worker threw.
  void run(std::uint64_t nodes, Clock::time_point until) {
    threads_.prepare();
    const std::uint64_t peak = workers_.own_counters().max_open;
    workers_.dual_bound.while_incomplete([this] { return share(), true; });  // should an allocation fail meanwhile
    workers_.restart_peaks(peak);
    std::optional<Value> announced = workers_.lead().objective;
    const std::exception_ptr error = run_workers(nodes, until);
    workers_.gather();
    replay(announced, error);
    for (auto& worker : workers_) worker->table().publish();
    workers_.spread_bounds();
  }

 private:
  static constexpr std::uint64_t most_shared = 128;
  /// Bounds the events that are held back for the observers.
  static constexpr std::uint64_t most_steps = 1 << 15;
  static constexpr Clock::duration shortest = std::chrono::milliseconds(2);
  static constexpr Clock::duration longest = std::chrono::milliseconds(50);
  /// Other ranks wait for an answer meanwhile.
  static constexpr Clock::duration longest_among_ranks = std::chrono::milliseconds(5);

  /// The observers' calls are held back. Returns what a worker threw.
  std::exception_ptr run_workers(std::uint64_t nodes, Clock::time_point until) {
    std::uint64_t active = 0;
    for (const auto& worker : workers_) {
      worker->observers.hold();
      active += worker->open() > 0;
    }
    quotas_.clear();
    for (const auto& worker : workers_) {
      quotas_.push_back(worker->open() == 0 ? 0 : nodes / active + (nodes % active != 0));
      nodes -= quotas_.back();
      active -= worker->open() > 0;
    }
    // A batch is a small part of the work and the time so far: short while the tree is narrow, and long once nodes
    // abound, as each one ends with a wait for the last worker's node.
    work_ = 1 + workers_.sum(&WorkerState::work) / (workers_.size() * (deterministic_ ? 128 : 16));
    const auto now = Clock::now();
    ends_ = now + std::clamp((now - workers_.began) / 16, shortest,
                             workers_.dual_bound.distributed() ? longest_among_ranks : longest);
    ends_ = std::min(ends_, until);
    regroup_ = false;
    threads_.side_by_side([this](AnyWorker<Value>& worker) {
      const int index = worker.index;
      try {
        if (quotas_[index] > 0) run_worker(worker, quotas_[index]);
      } catch (...) {
        errors_[index] = std::current_exception();
        workers_.failed = true;
      }
    });
    const auto error = std::find_if(errors_.begin(), errors_.end(), [](const auto& e) { return e != nullptr; });
    if (error == errors_.end()) return nullptr;
    workers_.culprit = error - errors_.begin();
    return *error;
  }

  /// A node between two batches, and the worker that had it.
  struct Offer {
    AnyMigratingNode<Value> node;
    std::size_t owner;
  };

  /// Each worker gives up about as many of its best nodes as it began dives from.
  [[gnu::noinline]] void share() {
    std::vector<Offer> offers;
    offers.reserve(workers_.size() * most_shared);
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      auto& worker = workers_[index];
      const std::uint64_t breaks = worker.counters.dive_breaks;
      auto count = std::min<std::uint64_t>(most_shared, workers_.size() + 2 * (breaks - breaks_[index]));
      breaks_[index] = breaks;
      for (; count > 0; --count) {
        auto node = worker.give();
        if (!node) break;
        offers.push_back({std::move(*node), index});
      }
    }
    std::vector<Offer*> best_first;
    best_first.reserve(offers.size());
    for (Offer& offer : offers) best_first.push_back(&offer);
    std::stable_sort(best_first.begin(), best_first.end(),
                     [this](const Offer* a, const Offer* b) { return before(a, b); });
    deal(best_first);
  }

  bool before(const Offer* a, const Offer* b) const { return workers_.lead().better(a->node.bound, b->node.bound); }

  /// Gives each worker an equal part of the best few nodes, of the best twice as many, and so on. A node stays with its
  /// owner if that allows, as it is near the owner's last nodes and in its core's cache.
  void deal(const std::vector<Offer*>& best_first) {
    std::vector<std::size_t> dealt(workers_.size());
    const auto hand = [&](Offer* offer, std::size_t to) {
      workers_[to].receive(offer->node);
      ++dealt[to];
    };
    std::vector<Offer*> surplus;
    for (std::size_t begin = 0, end = 0; begin < best_first.size(); begin = end) {
      end = std::min(std::max(2 * begin, workers_.size()), best_first.size());
      while (end < best_first.size() && !before(best_first[end - 1], best_first[end])) ++end;
      const std::size_t part = (end + workers_.size() - 1) / workers_.size();
      for (Offer* offer : std::span(best_first).subspan(begin, end - begin)) {
        dealt[offer->owner] < part ? hand(offer, offer->owner) : surplus.push_back(offer);
      }
      for (Offer* offer : std::exchange(surplus, {})) hand(offer, std::ranges::min_element(dealt) - dealt.begin());
    }
  }

  /// A failed worker goes last, as it may have left a nested solve unfinished, after which no event makes sense.
  void replay(std::optional<Value>& announced, const std::exception_ptr& error) {
    if (workers_.lost_events()) std::rethrow_exception(error ? error : std::make_exception_ptr(std::bad_alloc()));
    for (const bool unsettled : {false, true}) {
      for (auto& worker : workers_) {
        if ((worker->in_flight().first.id != whole_problem) != unsettled) continue;
        if (!worker->observers.replay(worker->sense, announced) && error) std::rethrow_exception(error);
      }
    }
    replay_late();
    if (error) std::rethrow_exception(error);
  }

  void replay_late() {
    std::vector<typename ObserverList<Value>::Late> all;
    for (auto& worker : workers_) {
      auto& held = worker->observers.held_late();
      all.insert(all.end(), held.begin(), held.end());
      held.clear();
    }
    std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.turn < b.turn; });
    for (const auto& late : all) workers_.lead().observers.send(late.event);
  }

  /// A deterministic batch ends by counted work alone. Otherwise it also ends by the clock, with a new incumbent, or
  /// when a worker runs dry; and a worker that is done carries on while another is still inside a long step.
  void run_worker(AnyWorker<Value>& worker, std::uint64_t nodes) {
    worker.drop_unused_bounds();
    const std::uint64_t first_node = worker.counters.expanded;
    const std::uint64_t first_work = worker.work;
    const auto incumbent = worker.objective;
    ClockStride stride;
    bool late = false;
    const auto advance = [&] {
      stride.count(worker.advance(1));
      if (stride.due()) {
        const auto now = stride.read();
        worker.watch.expired(now);
        late = !deterministic_ && now >= ends_;
      }
      return worker.open() > 0 && !worker.watch.reason && worker.counters.expanded - first_node < nodes;
    };
    unfinished_.fetch_add(1, std::memory_order_relaxed);
    bool able = true;
    for (std::uint64_t steps = 1; (able = advance()) && !late && worker.work - first_work < work_; ++steps) {
      if (worker.objective != incumbent || steps >= most_steps || regroup_.load(std::memory_order_relaxed)) break;
    }
    unfinished_.fetch_sub(1, std::memory_order_relaxed);
    if (deterministic_) return;
    if (worker.unbounded) workers_.failed = true;  // ends the others' long steps
    regroup_.store(true, std::memory_order_relaxed);
    while (able && !workers_.failed.load(std::memory_order_relaxed) &&
           unfinished_.load(std::memory_order_relaxed) > 0) {
      able = advance();
    }
  }

  WorkerGroup<Value>& workers_;
  ThreadAssignment<Value>& threads_;
  bool deterministic_ = workers_.options.deterministic;
  std::vector<std::exception_ptr> errors_;
  std::vector<std::uint64_t> breaks_;
  std::vector<std::uint64_t> quotas_;
  std::uint64_t work_ = 1;
  Clock::time_point ends_;
  alignas(64) std::atomic<bool> regroup_ = false;
  std::atomic<int> unfinished_ = 0;
};

}  // namespace bnb::detail
