#pragma once

#include <bnb/kernel/verdict.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

namespace bnb::detail {

using Clock = std::chrono::steady_clock;

/// One worker's watch on the limits that can end an expansion half-way: time, memory and cancellation.
struct Watch {
  Clock::time_point deadline = Clock::time_point::max();
  const std::atomic<bool>* cancel = nullptr;
  /// Set when another worker has failed.
  const std::atomic<bool>* failed = nullptr;
  /// The watch of the worker that runs this nested solve.
  Watch* outer = nullptr;
  /// These two are asked every few milliseconds.
  const std::function<bool()>* cancelled = nullptr;
  const std::function<std::size_t()>* memory_in_use = nullptr;
  std::size_t memory_limit = 0;

  /// Once set, it stays.
  std::optional<Stop> reason = {};
  std::size_t measured_memory = 0;
  Clock::time_point next_measure = {};

  bool expired(Clock::time_point now) {
    if (!reason) reason = look(now);
    return reason.has_value();
  }

  /// With the outer searches' deadlines.
  Clock::time_point earliest_deadline() const {
    return outer ? std::min(deadline, outer->earliest_deadline()) : deadline;
  }

 private:
  [[gnu::noinline]] std::optional<Stop> look(Clock::time_point now) {
    if (outer && outer->expired(now)) return outer->reason;
    if (now >= deadline) return Stop::time;
    for (const auto* flag : {cancel, failed}) {
      if (flag && flag->load(std::memory_order_relaxed)) return Stop::interrupt;
    }
    if (now < next_measure) return std::nullopt;
    next_measure = now + std::chrono::milliseconds(2);
    if (cancelled && (*cancelled)()) return Stop::interrupt;
    if (!memory_in_use) return std::nullopt;
    measured_memory = (*memory_in_use)();
    return measured_memory >= memory_limit ? std::optional(Stop::memory) : std::nullopt;
  }
};

/// Says when to read the clock again: after every step while steps are slow, and seldom while they are cheap.
class ClockStride {
 public:
  /// The steps until then.
  std::uint64_t left() const { return countdown_; }
  void count(std::uint64_t steps) { countdown_ -= static_cast<int>(steps); }
  bool due() const { return countdown_ <= 0; }

  Clock::time_point read() {
    const auto now = Clock::now();
    stride_ = now - last_ > std::chrono::microseconds(40) ? 1 : (stride_ < 128 ? 2 * stride_ : stride_);
    countdown_ = stride_;
    last_ = now;
    return now;
  }

 private:
  int countdown_ = 0;
  int stride_ = 1;
  Clock::time_point last_ = {};
};

}  // namespace bnb::detail
