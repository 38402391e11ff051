#pragma once

#include <bnb/kernel/search/tree_size.hpp>
#include <bnb/kernel/worker/worker_group.hpp>

#include <string>

namespace bnb::detail {

/// Says when the log gets a line, and makes it.
template <class Value>
class LogKeeper {
 public:
  explicit LogKeeper(WorkerGroup<Value>& workers) : workers_(workers) {}

  void note_incumbent(const std::string& source) { ++sources_[source]; }
  /// A bound has changed. `cutoff` is what a node's bound must beat since then.
  void note_bounds([[maybe_unused]] const Progress<Value>& now, [[maybe_unused]] const std::optional<Value>& cutoff) {
    if constexpr (requires { static_cast<long double>(*now.bound); }) {
      const auto target = cutoff ? std::optional<double>(static_cast<long double>(*cutoff)) : std::nullopt;
      if (now.bound) tree_size_.note(now.expanded, target, static_cast<long double>(*now.bound));
    }
  }

  bool due(Clock::time_point now) const {
    const Seconds waited = now - last_;
    if (options_.log_every) return waited >= *options_.log_every;
    const Seconds before = last_ - workers_.began;
    if (!sources_.empty()) return waited >= before * after_incumbent;
    return waited >= std::clamp(before * growth, shortest, longest);
  }

  [[gnu::cold]] void write(const Progress<Value>& now, Clock::time_point time) {
    LogLine<Value> line = line_of(now, time);
    line.done = tree_size_.share_done(now.expanded, now.open, open_weight());
    options_.on_log(line);
  }

  /// Its rate is that of the whole run.
  [[gnu::cold]] void write_last(const AnyResult<Value>& result) {
    const Clock::time_point time = Clock::now();
    std::tie(last_, expanded_) = std::pair(workers_.began, 0);
    LogLine<Value> line = line_of(result, time);
    const bool whole = result.stop == Stop::exhausted || result.stop == Stop::gap || result.stop == Stop::given_up;
    line.done = whole ? 1 : tree_size_.share_done(result.expanded, result.open, open_weight());
    if (!result.modes.empty()) line.mode = result.modes.back().name;
    line.last = true;
    options_.on_log(line);
  }

 private:
  /// An interval is this part of the time so far: about 10 lines in the first 15 s, and 35 in the first hour.
  static constexpr double growth = 0.25;
  static constexpr Seconds shortest{1}, longest{900};
  /// Incumbents that follow each other faster than this share a line.
  static constexpr double after_incumbent = 0.1;

  LogLine<Value> line_of(const Progress<Value>& now, Clock::time_point time) {
    const auto& lead = workers_.lead();
    const std::uint64_t expanded = workers_.expanded_since_resuming();
    const double seconds = Seconds(time - std::exchange(last_, time)).count();
    LogLine<Value> line{now};
    const auto more = static_cast<double>(expanded - std::exchange(expanded_, expanded));
    line.rate = seconds > 0 ? more / seconds : 0;
    line.memory = std::max(workers_.bytes() + workers_.lead().scratch().held().bytes,
                           options_.memory_in_use ? options_.memory_in_use() : 0);
    line.sources = std::exchange(sources_, {});
    if (lead.width > 0) line.mode = "width " + std::to_string(lead.width);
    if (!lead.modes.empty()) line.mode = lead.modes.back().name;
    return line;
  }

  /// It says nothing about a search in passes, one on several ranks, or one that has lost nodes.
  std::optional<double> open_weight() const {
    if (options_.passes || options_.has_other_ranks || !workers_.dual_bound.complete()) return std::nullopt;
    double sum = 0;
    for (const auto& worker : workers_) {
      const std::optional<double> part = worker->open_weight();
      if (!part) return std::nullopt;
      sum += *part;
    }
    return sum;
  }

  WorkerGroup<Value>& workers_;
  const Settings<Value>& options_ = workers_.options;
  Clock::time_point last_ = workers_.began;
  std::uint64_t expanded_ = 0;
  NamedCounters sources_;
  TreeSize tree_size_;
};

}  // namespace bnb::detail
