#pragma once

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bnb::detail {

/// Threads of the caller's oneTBB arena that stay with a solve, so that a job can be given to one of them in
/// particular. Thread 0 is the caller's. The others join when the arena can spare them, which may be never.
class Threads {
 public:
  using Job = std::function<void(int thread)>;

  /// Calls `body`, during which up to `most` threads take jobs.
  static void with(int most, const std::function<void(Threads&)>& body) {
    const auto allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    Threads threads(std::min<std::size_t>(std::min(most, tbb::this_task_arena::max_concurrency()), allowed));
    std::exception_ptr error;
    // A thread that waits for tasks of the plugin's must not join meanwhile, or the worker that needs those tasks would
    // wait for ever. So joining is isolated from all else, and all else from joining.
    tbb::this_task_arena::isolate([&] {
      tbb::task_group group;
      try {
        for (int count = 1; count < threads.expected(); ++count) group.run([&threads] { threads.serve(); });
        tbb::this_task_arena::isolate([&] { body(threads); });
      } catch (...) {
        error = std::current_exception();
      }
      for (Mailbox& mailbox : threads.mailboxes_) mailbox.set(&threads.leave_);
      group.wait();
    });
    threads.handshake_.fetch_add(1, std::memory_order_acquire);
    if (error) std::rethrow_exception(error);
  }

  int expected() const { return static_cast<int>(mailboxes_.size()); }
  int joined() const { return joined_.load(std::memory_order_acquire); }

  /// Waits until all have joined, or the time has passed.
  void await(std::chrono::milliseconds patience) const {
    const auto until = std::chrono::steady_clock::now() + patience;
    while (joined() < expected() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  }

  /// Runs a job side by side on the threads from `first` and below `end`, which have joined. Throws what one threw.
  void run(int first, int end, const Job& job) {
    for (int thread = std::max(first, 1); thread < end; ++thread) mailboxes_[thread].set(&job);
    if (first == 0) mailboxes_[0].run(job, 0);
    std::exception_ptr error;
    for (int thread = first; thread < end; ++thread) {
      if (thread > 0) mailboxes_[thread].await(false);
      if (auto thrown = std::exchange(mailboxes_[thread].error, nullptr); !error) error = std::move(thrown);
    }
    if (error) std::rethrow_exception(error);
  }

 private:
  /// Where one thread finds its job. It empties it when it is done.
  struct alignas(64) Mailbox {
    std::atomic<const Job*> job = nullptr;
    std::exception_ptr error;
    std::mutex mutex;
    std::condition_variable changed;

    void set(const Job* next) {
      const std::lock_guard lock(mutex);
      job.store(next, std::memory_order_release);
      changed.notify_all();
    }

    /// Waking a thread takes longer than most pauses between batches last, so it looks a few hundred times first.
    const Job* await(bool filled) {
      constexpr int looks = 400;
      const auto ready = [&] { return (job.load(std::memory_order_acquire) != nullptr) == filled; };
      for (int look = 0; look < looks && !ready(); ++look) std::this_thread::yield();
      if (!ready()) {
        std::unique_lock lock(mutex);
        changed.wait(lock, ready);
      }
      return job.load(std::memory_order_acquire);
    }

    void run(const Job& given, int thread) noexcept {
      try {
        given(thread);
      } catch (...) {
        error = std::current_exception();
      }
    }
  };

  explicit Threads(std::size_t count) : mailboxes_(count) { handshake_.fetch_add(1, std::memory_order_release); }

  void serve() {
    handshake_.fetch_add(1, std::memory_order_acquire);
    const int thread = joined_.fetch_add(1, std::memory_order_acq_rel);
    Mailbox& mailbox = mailboxes_[thread];
    tbb::this_task_arena::isolate([&] {
      for (const Job* job = nullptr; (job = mailbox.await(true)) != &leave_; mailbox.set(nullptr))
        mailbox.run(*job, thread);
    });
    handshake_.fetch_add(1, std::memory_order_release);
  }

  std::vector<Mailbox> mailboxes_;
  const Job leave_ = {};
  std::atomic<int> joined_ = 1;
  /// oneTBB orders its tasks after their making and before the wait. This restates that for ThreadSanitizer.
  std::atomic<int> handshake_ = 0;
};

}  // namespace bnb::detail
