#pragma once

#include <bnb/kernel/detail/batches.hpp>
#include <bnb/kernel/detail/extension.hpp>
#include <bnb/kernel/detail/reporter.hpp>
#include <bnb/kernel/detail/resources.hpp>
#include <bnb/kernel/detail/tolerance_warning.hpp>

#include <limits>
#include <new>
#include <stdexcept>

namespace bnb::detail {

/// Throws std::invalid_argument for options that are out of range, or that do not go together.
template <class P>
[[gnu::cold]] void validate(const Options<P>& options) {
  using Value = typename P::Value;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw std::invalid_argument(message);
  };
  require(options.threads >= 1 && options.threads <= 4096, "threads must be from 1 to 4096");
  require(options.gap >= 0 && options.absolute_gap >= 0, "the gap must be 0 or more");
  require(options.absolute_gap == 0 || std::is_arithmetic_v<Value>, "an absolute gap needs a built-in number as Value");
  require(!options.time_limit || options.time_limit->count() >= 0, "the time limit must be 0 or more");
  if (const auto& tolerance = options.comparison.tolerance) {
    require(Additive<Value>, "a tolerance needs a Value with + and -");
    require(*tolerance >= Value{}, "the tolerance must be 0 or more");
  }
  // Far below 1, so that a better incumbent never has a laxer cutoff.
  require(options.comparison.relative >= 0 && options.comparison.relative <= 0.1,
          "the relative tolerance must be from 0 to 0.1");
  require(options.comparison.relative == 0 || std::is_floating_point_v<Value>,
          "a relative tolerance needs a floating-point Value");
  if (options.solutions) {
    require(Lists<P>, "listing solutions needs a problem with Hook::solutions, since bypass and dominance lose some");
    require(*options.solutions > 0, "the number of solutions must be 1 or more");
    require(options.gap == 0 && options.absolute_gap == 0, "a gap drops solutions that a list would need");
  }
  if (const auto* doubling = options.passes.template target<Doubling>()) {
    require(doubling->growth >= 1, "the growth of the passes must be 1 or more");
  }
}

/// One solve: the loop of the paper's Algorithm 3, in one pass or several, and its verdict.
template <class P>
class Search {
  using Value = typename P::Value;

 public:
  Search(const typename Team<P>::Maker& make, Options<P> options, const Nest<Value>& nest = {},
         std::unique_ptr<Extension<P>> extension = {})
      : options_(std::move(options)), team_(make, options_, nest), extension_(std::move(extension)) {
    if (const auto* policy = options_.passes.template target<Doubling>()) {
      doubling_.emplace(team_.lead().sense, policy->growth);
      for (auto& worker : team_) worker->deferred_bounds.wanted = true;
    }
  }

  /// Throws Aborted<P> for any exception from the plugin, the selector or an observer.
  Result<P> run() {
    try {
      Stop stop = Stop::memory;
      try {
        stop = search();
      } catch (const std::bad_alloc&) {
        ran_out_of_memory_ = true;
        team_.give_up_memory();
      }
      if (extension_) extension_->wind_up(stop);
      Result<P> result = finish(stop);
      if (extension_) extension_->end(result);
      judge_tolerance();
      result.warnings = std::move(warnings_);
      return result;
    } catch (...) {
      SolveError error(std::current_exception());
      locate(error, team_.whereabouts());
      if (extension_) extension_->fail(error.what());  // which may bring a better incumbent
      Aborted<P> aborted(std::current_exception(), incumbent_only());
      locate(aborted, error.where());
      throw Aborted<P>(std::move(aborted));
    }
  }

  /// Whether `run` was ended by a failed allocation.
  bool ran_out_of_memory() const { return ran_out_of_memory_; }

  // The rest is public for an extension.

  void warn(std::string message) {
    warnings_.push_back(std::move(message));
    if (options_.on_warning) options_.on_warning(warnings_.back());
  }

  Team<P>& team() { return team_; }
  Reporter<P>& reporter() { return reporter_; }
  std::uint64_t pass() const { return pass_; }

  /// What a table has seen in one pass is no longer there in the next, be it the kernel's table or the plugin's.
  void begin_pass(std::uint64_t number) {
    pass_ = number;
    for (auto& worker : team_) worker->dominance.clear();
    if (team_.any(&Workspace<P>::used_dominance)) placement_.drop_scratch();
  }

  /// `deferred` is the best bound that the pass before left. Returns false if a limit cut the plugin short.
  [[gnu::noinline]] bool open_roots(const std::optional<Value>& deferred) {
    team_.covered = false;
    for (auto& worker : team_) worker->threshold = worker->deferred = std::nullopt;
    auto& first = team_[0];
    if (!first.make_roots()) return false;
    team_.covered = true;
    if (options_.passes && !first.idle()) {
      const std::optional<Value> threshold = next_threshold(deferred);
      for (auto& worker : team_) worker->threshold = threshold;
      first.sweep();
    }
    first.ws.counters.max_open = std::max<std::uint64_t>(first.ws.counters.max_open, first.ws.pool.size());
    if (reporter_.followed()) reporter_.report_step();
    return true;
  }

  [[gnu::noinline]] void poll(Clock::time_point now) {
    resources_.poll(now);
    reporter_.tick(now);
  }

  [[gnu::noinline]] std::optional<Stop> reason_to_stop() {
    if (team_.finished()) return Stop::exhausted;
    for (const auto& worker : team_) {
      if (worker->ws.watch.reason) return worker->ws.watch.reason;
    }
    if (options_.gap > 0 && reporter_.gap().value_or(options_.gap + 1) <= options_.gap) return Stop::gap;
    if (options_.node_limit && team_.expanded_since_resuming() >= node_limit_) return Stop::nodes;
    return options_.stopping_rule ? options_.stopping_rule(reporter_.progress()) : std::nullopt;
  }

 private:
  Stop search() {
    auto& lead = team_.lead();
    if (lead.audience.wants_events()) {
      lead.audience.send({.kind = EventKind::start,
                          .value = options_.comparison.tolerance,
                          .sense = lead.sense,
                          .relative = options_.comparison.relative});
    }
    if (const auto& given = options_.warm_start) Expansion<P>(lead).solution(given->solution, given->value);
    if (!(extension_ ? extension_->begin(*this) : open_roots(std::nullopt))) return *lead.watch.reason;
    if (team_.size() == 1) return run_passes();
    Stop stop = Stop::exhausted;
    placement_.with_threads([&] { stop = run_passes(); });
    return stop;
  }

  [[gnu::noinline]] Stop run_passes() {
    auto& lead = team_.lead();
    for (;;) {
      std::optional<Stop> stop;
      do {
        stop = team_.size() == 1 ? run_alone() : run_in_batches();
      } while (extension_ && extension_->goes_on(stop));
      if (stop) return *stop;
      team_.dual_bound(true);
      const std::optional<Value> deferred = team_.deferred();
      if (!deferred || !lead.promising(*deferred) || team_.finished()) return Stop::exhausted;
      lead.emit_value(EventKind::restart, *lead.floor);
      begin_pass(pass_ + 1);
      if (!open_roots(deferred)) return *lead.watch.reason;
    }
  }

  std::optional<Value> next_threshold(const std::optional<Value>& deferred) {
    const auto& lead = team_.lead();
    Value least = *team_.dual_bound(true);
    if (deferred && lead.better(least, *deferred)) least = *deferred;  // a list goes on past the optimum
    if (doubling_) {
      for (auto& worker : team_) doubling_->collect(worker->deferred_bounds);
      return doubling_->next(least, team_.counters().expanded);
    }
    const std::optional<Value> threshold = options_.passes(least, pass_);
    return threshold && !lead.better(least, *threshold) ? least : threshold;
  }

  /// Both loops return the reason to stop, or nothing when the pass has run out of nodes.
  [[gnu::noinline]] std::optional<Stop> run_alone() {
    auto& worker = team_[0];
    const auto& ws = worker.ws;
    worker.follows_frontier = reporter_.followed() && !team_.partial;
    for (std::uint64_t allowed = extension_ ? 1 : UINT64_MAX; !worker.idle();) {
      if (pace_.due()) poll(pace_.read());
      if (const auto stop = reason_to_stop()) return stop;
      const std::uint64_t nodes = node_limit_ - team_.expanded_since_resuming();
      const std::uint64_t steps = worker.advance(reporter_.each_step() ? 1 : std::min({pace_.left(), nodes, allowed}));
      pace_.count(steps);
      if (reporter_.each_step() || (worker.follows_frontier && !worker.frontier_stands())) reporter_.report_step();
      if (extension_) allowed = extension_->attend(steps);
    }
    return ws.unbounded ? ws.watch.reason : std::nullopt;
  }

  [[gnu::noinline]] std::optional<Stop> run_in_batches() {
    Batches<P> batches(team_, placement_, options_.deterministic);
    team_.spread_bounds();
    while (team_.open() > 0) {
      poll(Clock::now());
      if (const auto stop = reason_to_stop()) return stop;
      batches.run(node_limit_ - team_.expanded_since_resuming());
      reporter_.report_step();
      if (extension_) extension_->attend(UINT64_MAX);
    }
    return team_.any(&Workspace<P>::unbounded) ? std::optional(Stop::exhausted) : std::nullopt;
  }

  [[gnu::cold]] Result<P> incumbent_only() {
    const auto& lead = team_.lead();
    Result<P> result{reporter_.progress()};
    result.bound.reset();
    result.status = lead.solution ? Status::feasible : Status::unknown;
    result.stop = Stop::interrupt;
    if (lead.solution) result.solution.emplace(*lead.solution);
    result.first_incumbent = reporter_.first_incumbent();
    result.counters = team_.take_named_counters();
    result.threads = placement_.threads_in_use();
    if constexpr (Lists<P>) {
      if (!lead.listing() || !lead.solution) return result;
      // The incumbent leads, though the list may hold it behind its equals, or at a value that was rounded otherwise.
      result.solutions.push_back({*lead.objective, *lead.solution});
      for (const auto& [value, solution] : lead.list) {
        if (result.solutions.size() == *options_.solutions) break;
        if (!(*solution == *lead.solution)) result.solutions.push_back({value, *solution});
      }
    }
    return result;
  }

  /// A nested solve is left out: its values may be near 0 in any units, and the outer solve warns for it.
  void judge_tolerance() {
    if constexpr (std::is_floating_point_v<Value>) {
      const auto& lead = team_.lead();
      if (!lead.objective || lead.watch.outer) return;
      const bool matters = lead.overlooked && lead.better(*lead.overlooked, *lead.objective);
      std::string text = tolerance_warning(options_.comparison, precision_of<P>, *lead.objective,
                                           matters ? lead.overlooked : std::nullopt, reporter_.first_incumbent());
      if (!text.empty()) warn(std::move(text));
    }
  }

  /// A failed allocation, here or on another rank, may have come between a step and its event. So the search claims
  /// only the bound that the checker has accepted, and its events end early unless they are known to be complete.
  [[gnu::cold]] void fall_back_to_reported_bound() {
    auto& lead = team_.lead();
    const Progress<Value>& reported = reporter_.last_reported();
    lead.floor = reported.bound;
    if (team_.lost_events() || lead.audience.holding() || lead.objective != reported.objective) lead.audience.mute();
  }

  [[gnu::noinline]] Result<P> finish(Stop stop) {
    if (stop == Stop::memory && !team_.covered && team_.lead().audience.wants_events()) fall_back_to_reported_bound();
    const bool unbounded = team_.any(&Workspace<P>::unbounded);
    const std::optional<Value> bound = unbounded ? std::nullopt : team_.dual_bound(!team_[0].keeps_bounds());
    reporter_.report(bound);
    Result<P> result = incumbent_only();
    result.bound = bound;
    result.stop = stop;
    if (unbounded) {
      result.status = Status::unbounded;
      result.stop = Stop::exhausted;
    } else if (team_.proven() || (team_.covered && !bound)) {
      result.status = result.solution ? Status::optimal : Status::infeasible;
      if (!options_.solutions || !result.solution || team_.finished()) result.stop = Stop::exhausted;
      result.solutions_complete = options_.solutions && result.stop == Stop::exhausted;
    } else if (stop == Stop::exhausted && team_.lead().gapped) {
      result.stop = Stop::gap;
    }
    for (const auto& worker : team_) {
      if (result.status == Status::infeasible && result.reason.empty()) result.reason = worker->ws.reason;
    }
    if (auto& audience = team_.lead().audience; audience.wants_events()) {
      audience.send({.kind = EventKind::finish, .value = result.objective, .bound = bound, .status = result.status});
    }
    return result;
  }

  Options<P> options_;
  std::uint64_t node_limit_ = options_.node_limit.value_or(std::numeric_limits<std::uint64_t>::max());
  Team<P> team_;
  Placement<P> placement_{team_};
  Resources<P> resources_{team_, placement_, options_};
  Reporter<P> reporter_{team_, options_};
  std::unique_ptr<Extension<P>> extension_;
  Pace pace_;
  std::uint64_t pass_ = 0;
  bool ran_out_of_memory_ = false;
  std::vector<std::string> warnings_;
  std::optional<DoublingThresholds<Value>> doubling_;
};

}  // namespace bnb::detail
