#pragma once

#include <bnb/kernel/threads/threads.hpp>
#include <bnb/kernel/worker/worker_group.hpp>

#include <mutex>

namespace bnb::detail {

/// Which thread runs which worker: number i runs on thread i modulo the threads in use. All that touches a Scratch goes
/// through here, as many C libraries tie their objects to the thread that made them.
template <class Value>
class ThreadAssignment {
 public:
  using Member = AnyWorker<Value>;

  explicit ThreadAssignment(WorkerGroup<Value>& workers) : workers_(workers) {}

  /// The most that have been in use at once.
  int threads_used() const { return most_in_use_; }

  /// Calls `body` with the arena's threads at hand. Scratch state on those other threads is destroyed before they go.
  /// A search that must repeat cannot lose it in a pause, so if that `may_pause` it stays on the caller's thread.
  void with_threads(bool may_pause, const std::function<void()>& body) {
    on_one_thread_ = on_one_thread_ || (may_pause && keeps_scratch());
    Threads::with(on_one_thread_ ? 1 : static_cast<int>(workers_.size()), [&](Threads& threads) {
      threads_ = &threads;
      try {
        if (workers_.problem.has(Hook::scratch)) threads.await(keeps_scratch() ? long_patience : patience);
        use(threads.joined());
        body();
      } catch (...) {
        leave_threads();
        throw;
      }
      leave_threads();
    });
  }

  /// Readies the workers for a batch. A thread that joins late takes its workers with new scratch state.
  void prepare() {
    if (!keeps_scratch()) use(threads_->joined());
    share_scratch();
  }

  /// Runs `job` for all workers, each on its thread. A thread's workers take turns at being first.
  void side_by_side(const std::function<void(Member&)>& job) {
    const std::size_t round = rounds_++;
    threads_->run(0, in_use_, [&](int thread) {
      const std::size_t count = (workers_.size() - thread + in_use_ - 1) / in_use_;
      for (std::size_t turn = 0; turn < count; ++turn) job(workers_[thread + (round + turn) % count * in_use_]);
    });
  }

  void drop_scratch() {
    for (auto& worker : workers_) at_home(*worker, &AnyScratch::reset);
  }

  void shrink_scratch() {
    for (auto& worker : workers_) at_home(*worker, &AnyScratch::shrink);
    next_measure_ = {};
  }

  /// Asking the other threads takes as long as a short batch, so unless runs must repeat their answer stands a while.
  Held held_in_scratch(Clock::time_point now) {
    if (!threads_ || !workers_.problem.has(Hook::bytes)) return workers_.lead().scratch().held();
    if (now < next_measure_ && !workers_.options.deterministic) return held_;
    next_measure_ = now + std::chrono::milliseconds(2);
    held_ = {};
    std::mutex mutex;
    side_by_side([&](Member& worker) {
      const Held own = worker.scratch().held();
      const std::lock_guard lock(mutex);
      held_ = held_ + own;
    });
    --rounds_;
    return held_;
  }

 private:
  /// An idle thread joins within a fraction of a millisecond, and a busy one perhaps never.
  static constexpr std::chrono::milliseconds patience{5};
  static constexpr std::chrono::milliseconds long_patience{25};

  /// Whether new scratch state would change a result that must repeat.
  bool keeps_scratch() const { return workers_.options.deterministic && workers_.problem.has(Hook::scratch); }

  /// Calls a member of the worker's scratch state, if that is as `made` as this. One worker at a time, since scratch
  /// state may be shared.
  void at_home(Member& worker, void (AnyScratch::*job)(), bool made = true) {
    const int home = worker.index % in_use_;
    if (worker.scratch().made() != made) return;
    if (home == 0) return (worker.scratch().*job)();
    threads_->run(home, home + 1, [&](int /*thread*/) { (worker.scratch().*job)(); });
  }

  /// A worker that changes its thread loses its scratch state.
  void use(int threads) {
    for (auto& worker : workers_) {
      if (worker->index % threads != worker->index % in_use_) at_home(*worker, &AnyScratch::reset);
    }
    in_use_ = threads;
    most_in_use_ = std::max(most_in_use_, threads);
  }

  void leave_threads() {
    use(1);
    threads_ = nullptr;
  }

  /// Makes the scratch state that is missing, and lets the first worker's share with it. What a worker then finds there
  /// depends on how the threads happen to run, so a deterministic solve does without.
  void share_scratch() {
    if (!workers_.problem.has(Hook::share_with) || workers_.options.deterministic) return;
    for (std::size_t index = 1; index < workers_.size(); ++index) {
      if (workers_[index].scratch().made()) continue;
      for (Member* worker : {&workers_.lead(), &workers_[index]}) at_home(*worker, &AnyScratch::make, false);
      workers_.lead().scratch().share_with(workers_[index].scratch());
    }
  }

  WorkerGroup<Value>& workers_;
  Threads* threads_ = nullptr;
  int in_use_ = 1;
  int most_in_use_ = 1;
  bool on_one_thread_ = false;
  std::size_t rounds_ = 0;
  Held held_;
  Clock::time_point next_measure_;
};

}  // namespace bnb::detail
