#pragma once

#include <bnb/kernel/detail/team.hpp>

#include <chrono>
#include <optional>

namespace bnb::detail {

/// Tells the caller and the observers of each new incumbent and dual bound.
template <class P>
class Reporter {
  using Value = typename P::Value;

 public:
  Reporter(Team<P>& team, const Options<P>& options)
      : team_(team),
        options_(options),
        each_step_(options.stopping_rule || team.lead().audience.wants_events()),
        followed_(each_step_ || !options.observers.empty() || options.gap > 0),
        next_tick_(team.began) {
    for (auto& worker : team) worker->ws.on_news = [this] { report(); };
  }

  /// Whether anyone needs the dual bound after every step.
  bool followed() const { return followed_; }
  /// Whether anyone needs to hear of every step, though the bound stands.
  bool each_step() const { return each_step_; }
  const std::optional<Progress<Value>>& first_incumbent() const { return first_incumbent_; }
  void resume(std::optional<Progress<Value>> first_incumbent) { first_incumbent_ = std::move(first_incumbent); }
  const Progress<Value>& last_reported() const { return reported_; }
  /// As last reported.
  std::optional<double> gap() const { return reported_.gap(); }

  Progress<Value> progress() const {
    const double seconds = team_.earlier.seconds + Seconds(Clock::now() - team_.began).count();
    const auto& lead = team_.lead();
    return {team_.counters(), seconds,         team_.open() + team_.elsewhere.open,
            lead.objective,   reported_.bound, lead.sense};
  }

  void tick(Clock::time_point now) {
    if (now < next_tick_ || options_.observers.empty()) return;
    next_tick_ = now + std::chrono::milliseconds(50);
    const Progress<Value> state = progress();
    for (auto* observer : options_.observers) observer->tick(state);
  }

  /// After an expansion, or a batch of them.
  [[gnu::noinline]] void report_step() {
    auto& audience = team_.lead().audience;
    if (audience.wants_events() && !team_.partial) audience.send({.kind = EventKind::census, .count = team_.open()});
    report();
  }

  [[gnu::noinline]] void report(const std::optional<Value>& bound) {
    auto& ws = team_.lead();
    const bool improved = ws.objective != reported_.objective;
    const bool tightened = bound && bound != reported_.bound;
    if (!improved && !tightened) return;
    if (tightened) {
      ws.emit_value(EventKind::dual_bound, *bound);
      reported_.bound = bound;
    }
    reported_ = progress();
    if (improved) {
      if (!first_incumbent_) first_incumbent_ = reported_;
      if (options_.on_incumbent) options_.on_incumbent(*ws.solution, reported_);
      for (auto* observer : options_.observers) observer->incumbent(*ws.solution, reported_);
    }
    for (auto* observer : options_.observers) observer->progress(reported_);
  }

 private:
  /// Works out the dual bound only if someone needs it.
  void report() {
    const bool improved = team_.lead().objective != reported_.objective;
    if (followed_ || team_.size() > 1 || (improved && (!first_incumbent_ || options_.on_incumbent))) {
      report(team_.dual_bound());
    }
  }

  Team<P>& team_;
  const Options<P>& options_;
  bool each_step_;
  bool followed_;
  Clock::time_point next_tick_;
  Progress<Value> reported_;
  std::optional<Progress<Value>> first_incumbent_;
};

}  // namespace bnb::detail
