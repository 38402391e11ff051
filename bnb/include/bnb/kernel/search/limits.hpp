#pragma once

#include <bnb/kernel/search/reporter.hpp>
#include <bnb/kernel/threads/thread_assignment.hpp>

namespace bnb::detail {

/// Never, for no span or a very long one.
inline Clock::time_point after(Clock::time_point from, std::optional<Seconds> span) {
  return span && *span < Seconds(1e9) ? from + std::chrono::duration_cast<Clock::duration>(*span)
                                      : Clock::time_point::max();
}

/// Holds a search to its limits, between steps. Within a step each worker's Watch does.
template <class Value>
class Limits {
 public:
  Limits(WorkerGroup<Value>& workers, ThreadAssignment<Value>& threads, Reporter<Value>& reporter)
      : workers_(workers), threads_(threads), reporter_(reporter) {
    for (auto& worker : workers) {
      Watch& watch = worker->watch;
      watch.deadline = deadline_;
      if (options_.cancelled) watch.cancelled = &options_.cancelled;
      if (!options_.memory_limit || !options_.memory_in_use) continue;
      watch.memory_in_use = &options_.memory_in_use;
      watch.memory_limit = *options_.memory_limit;
    }
  }

  std::uint64_t nodes_left() const {
    return options_.node_limit.value_or(UINT64_MAX) - workers_.expanded_since_resuming();
  }

  /// Sees the time and the memory as of the last `poll`.
  std::optional<Stop> reason_to_stop() const {
    if (workers_.dual_bound.finished()) return Stop::exhausted;
    for (const auto& worker : workers_) {
      if (worker->watch.reason) return worker->watch.reason;
    }
    if (options_.gap > 0 && reporter_.gap().value_or(options_.gap + 1) <= options_.gap) return Stop::gap;
    if (options_.node_limit && workers_.expanded_since_resuming() >= *options_.node_limit) return Stop::nodes;
    return options_.stopping_rule ? options_.stopping_rule(reporter_.progress()) : std::nullopt;
  }

  /// As of the last `poll`.
  bool near_memory_limit() const { return near_memory_limit_; }

  /// Gives the lead's watch its reason, if a limit has been reached.
  void poll(Clock::time_point now) {
    const bool frees_in_time = options_.time_limit && !options_.remains;
    if (options_.memory_limit || frees_in_time || options_.ends_in_time) {
      const Held scratch = threads_.held_in_scratch(now);
      const Held held = scratch + Held{workers_.bytes()};
      if (frees_in_time || options_.ends_in_time) leave_time((frees_in_time ? held : scratch).time_to_end);
      if (options_.memory_limit) mind_memory(std::max(held.bytes, workers_.lead().watch.measured_memory), now);
    }
    workers_.lead().watch.expired(now);
    reporter_.tick(now);
  }

 private:
  std::size_t counted_bytes(Clock::time_point now) { return workers_.bytes() + threads_.held_in_scratch(now).bytes; }

  void leave_time(std::chrono::nanoseconds needed) {
    if (deadline_ == Clock::time_point::max()) return;
    for (auto& worker : workers_) worker->watch.deadline = deadline_ - needed;
  }

  void mind_memory(std::size_t bytes, Clock::time_point now) {
    const std::size_t limit = *options_.memory_limit;
    const bool near = near_memory_limit_ = bytes >= limit / 10 * (near_memory_limit_ ? 7 : 8);
    const bool grown = near && (bytes >= limit || bytes >= shrunk_at_ + limit / 50);
    for (auto& worker : workers_) {
      worker->short_of_memory = near && !options_.keep_selector;
      worker->memory_used = bytes;
    }
    if (workers_.lead().short_of_memory) reporter_.note_overruling();
    if (grown) {
      threads_.shrink_scratch();
      // A small table saves far more room in open nodes than it takes.
      if (bytes >= limit || workers_.lead().table().bytes() > limit / 10) workers_.lead().table().halve();
      shrunk_at_ = std::max(counted_bytes(now), workers_.lead().watch.measured_memory);
    }
    if (bytes >= limit && counted_bytes(now) >= limit)
      workers_.lead().watch.reason = Stop::memory;  // shrinking did not help
    if (!near) shrunk_at_ = 0;
  }

  WorkerGroup<Value>& workers_;
  ThreadAssignment<Value>& threads_;
  Reporter<Value>& reporter_;
  const Settings<Value>& options_ = workers_.options;
  Clock::time_point deadline_ = after(workers_.began, options_.time_limit);
  std::size_t shrunk_at_ = 0;
  bool near_memory_limit_ = false;
};

}  // namespace bnb::detail
