#pragma once

#include <bnb/kernel/detail/solution_list.hpp>
#include <bnb/kernel/options.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>

namespace bnb::detail {

/// What one worker knows of the whole problem: the incumbent, the cutoff that follows from it, and the dual bound.
template <class P>
struct Bounds : Direction<P> {
  using Value = typename P::Value;
  using Solution = typename P::Solution;
  using Direction<P>::sense;

  Bounds(const P& problem, const Options<P>& chosen) : Direction<P>(problem), options(chosen), list(*this) {}

  const Options<P>& options;
  std::shared_ptr<const Solution> solution;
  std::optional<Value> objective;
  /// The value that a node's bound must beat. A gap makes it stricter than the incumbent does, and a list laxer.
  std::optional<Value> cutoff;
  /// No solution beats this: the best of the plugin's global bounds and of the dual bounds worked out so far.
  std::optional<Value> floor;
  /// No solution that was given up for the gap beats this.
  std::optional<Value> waived;
  /// For real values: the best bound that was pruned although it was better than the incumbent, within the tolerance.
  std::optional<Value> overlooked;
  /// Whether the cutoff has changed since the open nodes were last held against it.
  bool improved = false;
  bool new_incumbent = false;
  bool gapped = options.gap > 0 || options.absolute_gap > 0;

  struct NoList {
    explicit NoList(Direction<P> /*direction*/) {}
  };
  [[no_unique_address]] std::conditional_t<Lists<P>, SolutionList<P>, NoList> list;

  bool listing() const { return Lists<P> && options.solutions; }
  bool better(const Value& a, const Value& b) const { return bnb::better(sense, a, b); }
  /// Sets `best` to `value` if that is better, and returns whether it is.
  bool keep_better(std::optional<Value>& best, const Value& value) const {
    return (!best || better(value, *best)) && (best = value, true);
  }

  /// Whether a node with this bound is kept.
  bool promising(const Value& bound) const {
    if constexpr (Lists<P> && !std::is_arithmetic_v<Value>) {  // no cutoff lies just beyond a tie
      if (options.solutions == all_optimal) return !objective || !better(with_tolerance(*objective, false), bound);
    }
    return !cutoff || better(bound, *cutoff);
  }
  bool beats_incumbent(const Value& bound) const {
    return !objective || better(bound, with_tolerance(*objective, true));
  }

  /// Whether a solution of this value would be the incumbent, or be listed.
  bool wants(const Value& value) const {
    return !objective || better(value, *objective) || (listing() && promising(value));
  }

  /// Takes a solution that it `wants`. Returns whether that is the new incumbent.
  bool take(const std::shared_ptr<const Solution>& found, const Value& value) {
    const bool best = !objective || better(value, *objective);
    if (best) {
      Value worth = value;  // copying a Value may throw, and must not leave a solution with another one's value
      solution = found;
      objective = std::move(worth);
      improved = new_incumbent = true;
    }
    if (!listing()) {
      restrict(within_gap(value));
    } else if constexpr (Lists<P>) {
      enlist(found, value);
    }
    return best;
  }

  /// Takes on another worker's incumbent, cutoff and bounds.
  void learn_from(const Bounds& other) {
    if (other.objective && (!objective || better(*other.objective, *objective))) take(other.solution, *other.objective);
    if (other.cutoff) restrict(*other.cutoff);
    if (other.waived) keep_better(waived, *other.waived);
    if (other.overlooked) keep_better(overlooked, *other.overlooked);
    if (other.floor) raise_floor(*other.floor);
  }

  bool raise_floor(const Value& bound) {
    if (floor && !better(*floor, bound)) return false;
    floor = bound;
    return true;
  }

 private:
  void restrict(const Value& value) { improved = keep_better(cutoff, value) || improved; }

  void enlist(const std::shared_ptr<const Solution>& found, const Value& value) {
    list.add(found, value);
    if (*options.solutions == all_optimal) {
      if (const auto beyond = just_worse(with_tolerance(*objective, false))) restrict(*beyond);
      while (list.size() > 0 && !promising(list.worst())) list.drop_worst();
    } else if (list.size() >= *options.solutions) {
      if (list.size() > *options.solutions) list.drop_worst();
      restrict(with_tolerance(list.worst(), true));
    }
  }

  /// `value`, better or worse by `step`, without overflow.
  Value moved(const Value& value, const Value& step, bool for_the_better) const {
    const bool down = (sense == Sense::minimize) == for_the_better;
    if constexpr (std::is_integral_v<Value>) {
      using Limits = std::numeric_limits<Value>;
      if (down && value < Limits::min() + step) return Limits::min();
      if (!down && value > Limits::max() - step) return Limits::max();
    }
    return down ? Value(value - step) : Value(value + step);
  }

  Value with_tolerance(const Value& value, [[maybe_unused]] bool for_the_better) const {
    if constexpr (Additive<Value>) {
      if (const auto tolerance = options.comparison.tolerance_at(value))
        return moved(value, *tolerance, for_the_better);
    }
    return value;
  }

  /// The next worse value, if the type has one.
  std::optional<Value> just_worse([[maybe_unused]] const Value& value) const {
    std::optional<Value> next;
    if constexpr (std::is_floating_point_v<Value>) {
      const Value far = std::numeric_limits<Value>::infinity();
      next = std::nextafter(value, sense == Sense::minimize ? far : -far);
    } else if constexpr (std::is_integral_v<Value>) {
      next = moved(value, 1, false);
    }
    return next == value ? std::nullopt : next;
  }

  /// The cutoff for an incumbent of this value. It is rounded towards the incumbent, so that the gap is met.
  Value within_gap(const Value& value) const {
    Value strictest = with_tolerance(value, true);
    if constexpr (std::is_arithmetic_v<Value>) {
      const long double size = std::abs(static_cast<long double>(value));
      if (!gapped || !std::isfinite(size)) return strictest;
      // Past 1, a better incumbent could have a laxer cutoff.
      const long double slack = std::max<long double>(std::min(options.gap, 1.0) * size, options.absolute_gap);
      const auto step = static_cast<Value>(std::min<long double>(slack, std::numeric_limits<Value>::max()));
      Value edge = moved(value, step, true);
      if constexpr (std::is_floating_point_v<Value>) {
        while (std::abs(static_cast<long double>(value) - edge) > slack) edge = std::nextafter(edge, value);
      }
      if (better(edge, strictest)) return edge;
    }
    return strictest;
  }
};

}  // namespace bnb::detail
