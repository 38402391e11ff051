#pragma once

#include <bnb/kernel/detail/batches.hpp>
#include <bnb/kernel/detail/worker.hpp>

#include <limits>
#include <memory>
#include <new>
#include <stdexcept>
#include <vector>

namespace bnb::detail {

/// One solve: its passes, its limits, its dual bound and its verdict.
template <class P, class Selector>
class Search {
  using Value = typename P::Value;
  using Member = Worker<P, Selector>;
  static constexpr Sense sense = sense_of<P>;

 public:
  Search(const P& problem, const Selector& selector, Options<P> options, const Nest<Value>& nest = {})
      : options_(validated(std::move(options))), began_(Clock::now()), next_tick_(began_) {
    if constexpr (requires { typename Selector::Passes; }) {
      if (!options_.passes) options_.passes = typename Selector::Passes{};
    }
    if (options_.time_limit && *options_.time_limit < Seconds(1e9)) {
      deadline_ = began_ + std::chrono::duration_cast<Clock::duration>(*options_.time_limit);
    }
    team_.reserve(options_.threads);
    for (int index = 0; index < options_.threads; ++index) {
      auto& ws = team_.emplace_back(std::make_unique<Member>(problem, selector, options_, index, nest))->ws;
      ws.began = began_;
      ws.watch = {.deadline = deadline_, .cancel = options_.cancel, .failed = &failed_, .outer = nest.watch};
      if (options_.memory_limit && options_.memory_in_use) {
        ws.watch.memory_in_use = &options_.memory_in_use;
        ws.watch.memory_limit = *options_.memory_limit;
      }
      ws.on_news = [this] { report(); };
      ws.dual_bound = [this, &ws] { return ws.audience.holding() ? ws.floor : dual_bound(); };
    }
    followed_ = !options_.observers.empty() || options_.gap > 0 || options_.stopping_rule || nest.events;
  }

  /// Throws Aborted<P> for any exception from the plugin, the selector or an observer.
  Result<P> run() {
    try {
      Stop stop = Stop::memory;
      try {
        stop = search();
      } catch (const std::bad_alloc&) {
        recover();
      }
      return finish(stop);
    } catch (...) {
      throw Aborted<P>(std::current_exception(), incumbent_only());
    }
  }

 private:
  static Options<P> validated(Options<P> options) {
    const auto require = [](bool holds, const char* message) {
      if (!holds) throw std::invalid_argument(message);
    };
    require(options.threads >= 1 && options.threads <= 4096, "threads must be from 1 to 4096");
    require(options.gap >= 0, "the gap must be 0 or more");
    require(!options.time_limit || options.time_limit->count() >= 0, "the time limit must be 0 or more");
    if (const auto& tolerance = options.comparison.tolerance) {
      require(Additive<Value>, "a tolerance needs a Value with + and -");
      require(*tolerance >= Value{}, "the tolerance must be 0 or more");
    }
    return options;
  }

  Workspace<P>& lead() const { return team_.front()->ws; }

  Stop search() {
    if (lead().audience.wants_events()) {
      lead().audience.send({.kind = EventKind::start, .value = options_.comparison.tolerance, .sense = sense});
    }
    if (const auto& given = options_.warm_start) Expansion<P>(lead()).solution(given->solution, given->value);
    for (std::uint64_t pass = 0;; ++pass) {
      if (!begin_pass(pass)) return *lead().watch.reason;
      if (const auto stop = team_.size() == 1 ? run_alone() : run_in_batches()) return *stop;
      if (const auto floor = dual_bound(true); !floor || proven()) return Stop::exhausted;
      lead().emit_value(EventKind::restart, *lead().floor);
    }
  }

  bool begin_pass(std::uint64_t pass) {
    covered_ = false;
    for (auto& worker : team_) worker->threshold = worker->deferred = std::nullopt;
    if (!team_.front()->make_roots()) return false;
    covered_ = true;
    if (options_.passes && !team_.front()->idle()) {
      const Value floor = *dual_bound(true);
      auto threshold = options_.passes(floor, pass);
      if (threshold && !better(sense, floor, *threshold)) threshold = floor;
      for (auto& worker : team_) worker->threshold = threshold;
      team_.front()->sweep();
    }
    lead().counters.max_open = std::max<std::uint64_t>(lead().counters.max_open, lead().pool.size());
    if (followed_) report_step();
    return true;
  }

  /// Both loops return the reason to stop, or nothing when the pass has run out of nodes.
  std::optional<Stop> run_alone() {
    Member& worker = *team_.front();
    const std::uint64_t node_limit = options_.node_limit.value_or(std::numeric_limits<std::uint64_t>::max());
    while (!worker.idle()) {
      if (pace_.due()) poll(pace_.read());
      if (followed_ || worker.ws.watch.reason || worker.ws.counters.expanded >= node_limit || proven()) [[unlikely]] {
        if (const auto stop = reason_to_stop()) return stop;
      }
      worker.step();
      if (followed_) report_step();
    }
    return std::nullopt;
  }

  [[gnu::noinline]] std::optional<Stop> run_in_batches() {
    Batches<P, Selector> batches(team_, options_.deterministic, failed_);
    for (pool_news(); open() > 0; report_step()) {
      poll(Clock::now());
      if (const auto stop = reason_to_stop()) return stop;
      covered_ = false;  // should an allocation fail while nodes are between workers
      batches.share();
      covered_ = true;
      for (auto& worker : team_) worker->ws.counters.max_open = worker->ws.pool.size();
      const auto limit = options_.node_limit.value_or(std::numeric_limits<std::uint64_t>::max());
      std::optional<Value> announced = lead().objective;
      const std::exception_ptr error = batches.run(limit - counters().expanded);
      max_open_ = counters().max_open;
      adopt_best_incumbent();
      replay(announced, error);
      pool_news();
    }
    return std::nullopt;
  }

  /// A failed worker goes last, as it may have left a nested solve unfinished, after which no event makes sense.
  void replay(std::optional<Value>& announced, const std::exception_ptr& error) {
    for (const bool unsettled : {false, true}) {
      for (auto& worker : team_) {
        if (static_cast<bool>(worker->ws.current) != unsettled) continue;
        if (!worker->ws.audience.replay(sense, announced) && error) std::rethrow_exception(error);
      }
    }
    if (error) std::rethrow_exception(error);
  }

  void adopt_best_incumbent() {
    for (auto& worker : team_) adopt_if_better(lead(), worker->ws);
  }

  static void adopt_if_better(Workspace<P>& to, const Workspace<P>& from) {
    if (from.objective && (!to.objective || better(sense, *from.objective, *to.objective))) {
      to.adopt(from.solution, *from.objective);
    }
  }

  /// Gives every worker the best incumbent and the dual bound.
  void pool_news() {
    for (auto& worker : team_) {
      adopt_if_better(worker->ws, lead());
      worker->prune_if_improved();
      if (worker->ws.floor) lead().raise_floor(*worker->ws.floor);
    }
    dual_bound();
    for (auto& worker : team_) worker->ws.floor = lead().floor;
  }

  bool proven() const { return lead().floor && !lead().can_beat_incumbent(*lead().floor); }

  std::optional<Stop> reason_to_stop() {
    if (proven()) return Stop::exhausted;
    for (const auto& worker : team_) {
      if (worker->ws.watch.reason) return worker->ws.watch.reason;
    }
    if (options_.gap > 0 && reported_.gap().value_or(options_.gap + 1) <= options_.gap) return Stop::gap;
    if (options_.node_limit && counters().expanded >= *options_.node_limit) return Stop::nodes;
    return options_.stopping_rule ? options_.stopping_rule(progress()) : std::nullopt;
  }

  [[gnu::noinline]] void poll(Clock::time_point now) {
    if (options_.memory_limit || options_.time_limit) {
      const std::size_t bytes = counted_bytes();
      if (options_.time_limit) leave_time_to_free(bytes);
      if (options_.memory_limit) mind_memory(std::max(bytes, lead().watch.measured_memory));
    }
    lead().watch.expired(now);
    if (now >= next_tick_ && !options_.observers.empty()) {
      next_tick_ = now + std::chrono::milliseconds(50);
      const Progress<Value> state = progress();
      for (auto* observer : options_.observers) observer->tick(state);
    }
  }

  std::size_t counted_bytes() const {
    std::size_t bytes = 0;
    for (const auto& worker : team_) bytes += worker->bytes();
    return bytes;
  }

  /// Freeing nodes one by one takes up to about 2 ns a byte, and a process that exits about a tenth of that.
  void leave_time_to_free(std::size_t bytes) {
    const std::chrono::nanoseconds needed(options_.remains ? bytes / 5 : 2 * bytes);
    for (auto& worker : team_) worker->ws.watch.deadline = deadline_ - needed;
  }

  void mind_memory(std::size_t bytes) {
    const std::size_t limit = *options_.memory_limit;
    const bool near = bytes >= limit / 10 * (team_.front()->frugal ? 7 : 8);
    const bool grown = near && (bytes >= limit || bytes >= shrunk_at_ + limit / 50);
    for (auto& worker : team_) {
      worker->frugal = near;
      if constexpr (requires { worker->ws.scratch->shrink(); }) {
        if (grown && worker->ws.scratch) worker->ws.scratch->shrink();
      }
    }
    if (grown) shrunk_at_ = bytes;
    if (bytes >= limit && counted_bytes() >= limit) lead().watch.reason = Stop::memory;  // shrinking did not help
    if (!near) shrunk_at_ = 0;
  }

  /// Raises the floor to the frontier, and gives the dual bound: empty if there is none yet, or no solution at all.
  std::optional<Value> dual_bound(bool scan = false) {
    auto& ws = lead();
    if (covered_) {
      std::optional<Value> best = ws.objective;
      for (auto& worker : team_) {
        const auto frontier = worker->frontier(scan);
        if (frontier && (!best || better(sense, *frontier, *best))) best = frontier;
      }
      if (!best) return std::nullopt;
      ws.raise_floor(*best);
    }
    return proven() ? ws.objective : ws.floor;
  }

  std::uint64_t open() const {
    std::uint64_t count = 0;
    for (const auto& worker : team_) {
      const auto& ws = worker->ws;
      // After an exception, `born` may name nodes that are freed already.
      count += ws.pool.size() - std::min(ws.pool.size(), ws.born.size() + !!ws.current);
    }
    return count;
  }

  Counters counters() const {
    Counters sum{.dive_breaks = 0};
    for (const auto& worker : team_) {
      const Counters& part = worker->ws.counters;
      sum.expanded += part.expanded;
      sum.generated += part.generated;
      sum.dive_breaks += part.dive_breaks;
      sum.max_open += part.max_open;
      sum.nested_expanded += part.nested_expanded;
    }
    sum.dive_breaks = std::max<std::uint64_t>(sum.dive_breaks, 1);
    sum.max_open = std::max(sum.max_open, max_open_);
    return sum;
  }

  Progress<Value> progress() const {
    return {counters(), Seconds(Clock::now() - began_).count(), open(), lead().objective, reported_.bound};
  }

  [[gnu::noinline]] void report_step() {
    if (lead().audience.wants_events()) lead().audience.send({.kind = EventKind::census, .count = open()});
    report();
  }

  /// Tells the observers of a new incumbent or dual bound.
  void report() {
    auto& ws = lead();
    const bool improved = ws.objective != reported_.objective;
    const bool wanted = followed_ || team_.size() > 1 || (improved && (!first_incumbent_ || options_.on_incumbent));
    if (wanted) report(dual_bound(!followed_ && team_.size() == 1 && !team_.front()->keeps_bounds()));
  }

  void report(const std::optional<Value>& bound) {
    auto& ws = lead();
    const bool improved = ws.objective != reported_.objective;
    const bool tightened = bound && bound != reported_.bound;
    if (!improved && !tightened) return;
    if (tightened) {
      reported_.bound = bound;
      ws.emit_value(EventKind::dual_bound, *bound);
    }
    reported_ = progress();
    if (improved) {
      if (!first_incumbent_) first_incumbent_ = reported_;
      if (options_.on_incumbent) options_.on_incumbent(*ws.solution, reported_);
      for (auto* observer : options_.observers) observer->incumbent(*ws.solution, reported_);
    }
    for (auto* observer : options_.observers) observer->progress(reported_);
  }

  /// After a failed allocation the queues may be incomplete, but every node is still in its pool. Takes the bound from
  /// there, and frees the search to make room for the result.
  void recover() {
    adopt_best_incumbent();
    dual_bound(true);
    covered_ = false;
    for (auto& worker : team_) {
      worker->ws.current = {};
      worker->ws.born.clear();
      worker->ws.pool.clear();
      worker->ws.scratch.reset();
    }
    for (Watch* outer = lead().watch.outer; outer; outer = outer->outer) outer->reason = Stop::memory;
  }

  Result<P> incumbent_only() const {
    Result<P> result{progress()};
    result.bound.reset();
    result.status = lead().solution ? Status::feasible : Status::unknown;
    result.stop = Stop::interrupt;
    if (lead().solution) result.solution.emplace(*lead().solution);
    result.first_incumbent = first_incumbent_;
    return result;
  }

  Result<P> finish(Stop stop) {
    const std::optional<Value> bound = dual_bound(!team_.front()->keeps_bounds());
    report(bound);
    Result<P> result = incumbent_only();
    result.bound = bound;
    result.stop = stop;
    if (proven() || (covered_ && !bound)) {
      result.status = result.solution ? Status::optimal : Status::infeasible;
      result.stop = Stop::exhausted;
    }
    for (const auto& worker : team_) {
      if (result.status == Status::infeasible && result.reason.empty()) result.reason = worker->ws.reason;
    }
    if (lead().audience.wants_events()) {
      lead().audience.send(
          {.kind = EventKind::finish, .value = result.objective, .bound = bound, .status = result.status});
    }
    return result;
  }

  Options<P> options_;
  Clock::time_point began_;
  Clock::time_point next_tick_;
  Clock::time_point deadline_ = Clock::time_point::max();
  std::atomic<bool> failed_ = false;
  std::vector<std::unique_ptr<Member>> team_;
  Pace pace_;
  /// Whether anyone needs the dual bound after every step.
  bool followed_ = false;
  /// Whether the workers' nodes cover the problem, which they do not while roots are being made.
  bool covered_ = false;
  std::uint64_t max_open_ = 0;
  std::size_t shrunk_at_ = 0;
  Progress<Value> reported_;
  std::optional<Progress<Value>> first_incumbent_;
};

}  // namespace bnb::detail
