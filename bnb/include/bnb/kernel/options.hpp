#pragma once

#include <bnb/kernel/observer.hpp>
#include <bnb/kernel/policies.hpp>
#include <bnb/kernel/problem.hpp>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace bnb {

using Seconds = std::chrono::duration<double>;

/// For Options::solutions: every solution that is within the tolerance of the optimum.
inline constexpr std::size_t all_optimal = SIZE_MAX;

/// A feasible solution and its value, known before the solve.
template <class P>
struct WarmStart {
  typename P::Solution solution;
  typename P::Value value;
};

/// How far one call of Search::advance may go. The search pauses when any part is used up.
struct Budget {
  /// Calls of `expand`.
  std::optional<std::uint64_t> nodes = {};
  /// As the plugin counts it with `out.charge`.
  std::optional<std::uint64_t> work = {};
  std::optional<Seconds> time = {};
};

template <class P>
struct Options;

namespace detail {

struct WorkerState;
template <class Value>
class AnyProblem;
template <class Value>
class Extension;
template <class Value>
struct Settings;

/// Makes an extension, which may alter the settings.
template <class P, class Value = typename P::Value>
using Extender = std::function<std::unique_ptr<Extension<Value>>(const P&, const Options<P>&, Settings<Value>&)>;

template <class P>
Comparison<typename P::Value> default_comparison() {
  using Value = typename P::Value;
  if constexpr (requires { P::tolerance; }) {
    static_assert(std::is_floating_point_v<Value> || !std::is_same_v<decltype(P::tolerance), const Tolerance>,
                  "a bnb::Tolerance needs a floating-point Value");
    return Comparison<Value>::within(P::tolerance);
  } else if constexpr (std::is_floating_point_v<Value>) {
    return Comparison<Value>::within(static_cast<Value>(1e-9));
  } else {
    return Comparison<Value>::exact();
  }
}

/// Whether `a` is better than `b` by more than the tolerance.
template <class Value>
bool clearly_better(Sense sense, const Comparison<Value>& comparison, const Value& a, const Value& b) {
  if (!better(sense, a, b)) return false;
  if constexpr (Additive<Value>) {
    if (const auto tolerance = comparison.tolerance_at(b)) return *tolerance < (a < b ? b - a : a - b);
  }
  return true;
}

}  // namespace detail

/// How to solve. Set members by name; later releases add new ones at the end, and to `common_options` below.
template <class P>
struct Options {
  using Value = typename P::Value;

  /// Wall-clock time, pauses included. It includes freeing the search, unless `remains` takes that over.
  std::optional<Seconds> time_limit = {};
  /// Calls of `expand`.
  std::optional<std::uint64_t> node_limit = {};
  /// Prune what cannot beat the incumbent by more than this fraction, and so end with Progress::gap() at most this.
  double gap = 0;
  /// Bytes. At 80% scratch state is asked to shrink and the search turns depth-first; at 100% it stops.
  /// The kernel counts the open nodes, its tables and the scratch state, and asks `memory_in_use` too.
  std::optional<std::size_t> memory_limit = {};
  /// Workers that dive side by side, on the threads of the caller's oneTBB arena.
  int threads = 1;
  /// With several workers: the same solution and counters on every run, however many threads really run.
  bool deterministic = false;
  /// Passed on to the plugin as `out.seed()`.
  std::uint64_t seed = 0;

  /// Run the invariant checker, which throws a Violation at the first broken rule.
  bool check = false;
  /// Known solutions for the checker to follow down the tree. Any turns `check` on.
  std::vector<typename P::Solution> witnesses = {};

  std::optional<WarmStart<P>> warm_start = {};
  /// The solve ends with Stop::interrupt soon after any thread, or a signal handler, sets this flag.
  const std::atomic<bool>* cancel = nullptr;
  /// Called with each better solution, by one thread at a time.
  std::function<void(const typename P::Solution&, const Progress<Value>&)> on_incumbent = {};

  /// Empty: the selector's `Passes` type if it has one, else OnePass.
  Passes<Value> passes = {};
  StoppingRule<Value> stopping_rule = {};
  Comparison<Value> comparison = detail::default_comparison<P>();
  /// They must outlive the solve.
  std::vector<Observer<P>*> observers = {};

  /// A measure of memory for `memory_limit`, such as the process's resident size. Any worker may call it.
  std::function<std::size_t()> memory_in_use = {};
  /// If set, the search is not freed but handed over here, for a program that is about to exit.
  std::shared_ptr<void>* remains = nullptr;

  /// As `gap`, in the units of Value, which must be a built-in number. Meeting either gap is enough.
  double absolute_gap = 0;
  /// List this many of the best solutions, or `all_optimal`. It needs Hook::solutions, and no gap.
  std::optional<std::size_t> solutions = {};
  /// A `bnb::Checkpoint`, from <bnb/checkpoint/checkpoint.hpp>: the search resumes from a file, and saves itself there.
  detail::Extender<P> checkpoint = {};
  /// A `bnb::Ranks`, from <bnb/ranks/ranks.hpp>: several processes search one tree.
  detail::Extender<P> ranks = {};
  /// Called with each of Result::warnings as it arises.
  std::function<void(const std::string&)> on_warning = {};
  /// Only solutions that beat this value, by more than the tolerance, are wanted. If there is none, the status is
  /// `cutoff`.
  std::optional<Value> cutoff = {};
  /// As `cancel`, but a function, which any worker may ask every few milliseconds.
  std::function<bool()> cancelled = {};
  /// Ask the selector for every node, even near the memory limit. The search then stops there sooner.
  bool keep_selector = false;
  /// Called with each line of the log: at growing intervals, soon after a new incumbent, and at the end. `bnb::log_to`
  /// in <bnb/observe/log.hpp> prints them.
  std::function<void(const LogLine<Value>&)> on_log = {};
  /// A fixed interval between those lines, for a display that is drawn over.
  std::optional<Seconds> log_every = {};
  /// Measure Result::time_split, which reads the clock several times a node.
  bool time_split = false;
};

namespace detail {

/// The options of a search as the kernel has them, whatever the problem.
template <class Value>
struct Settings : Options<AnyProblem<Value>> {
  /// Empty without a checkpoint or other ranks.
  std::function<std::unique_ptr<Extension<Value>>(Settings&)> extend = {};
  bool has_other_ranks = false;
  /// Owns what `observers` point to, if that is not the caller's.
  std::shared_ptr<void> adaptors = {};
  /// Memory that the search frees as it ends, so that there is room for its result.
  std::shared_ptr<void>* reserve = nullptr;
  /// Whether the time limit includes Scratch::time_to_end although there are `remains`.
  bool ends_in_time = false;
};

/// Throws std::invalid_argument for options that are out of range, or that do not go together.
template <class Value>
void validate(const Settings<Value>& options, Hooks hooks) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw std::invalid_argument(message);
  };
  require(options.threads >= 1 && options.threads <= 4096, "threads must be from 1 to 4096");
  require(options.gap >= 0 && options.absolute_gap >= 0, "the gap must be 0 or more");
  require(options.absolute_gap == 0 || std::is_arithmetic_v<Value>, "an absolute gap needs a built-in number as Value");
  require(!options.time_limit || options.time_limit->count() >= 0, "the time limit must be 0 or more");
  if constexpr (std::is_floating_point_v<Value>) require(!std::isnan(options.cutoff.value_or(0)), "the cutoff is NaN");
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
    require(hooks.has(Hook::solutions),
            "listing solutions needs a problem with Hook::solutions, since bypass and dominance lose some");
    require(*options.solutions > 0, "the number of solutions must be 1 or more");
    require(options.gap == 0 && options.absolute_gap == 0, "a gap drops solutions that a list would need");
  }
  if (const auto* doubling = options.passes.template target<Doubling>()) {
    require(doubling->growth >= 1, "the growth of the passes must be 1 or more");
  }
  if (const auto* widening = options.passes.template target<Widening>()) {
    require(widening->width >= 1 && widening->growth >= 1, "the width of a beam, and its growth, must be 1 or more");
  }
  require(!options.log_every || options.log_every->count() >= 0, "the interval of the log must be 0 or more");
}

/// Moves all options that do not name a problem's own types to those of another problem.
template <class To, class From>
Options<To> common_options(Options<From>& given) {
  return {.time_limit = given.time_limit,
          .node_limit = given.node_limit,
          .gap = given.gap,
          .memory_limit = given.memory_limit,
          .threads = given.threads,
          .deterministic = given.deterministic,
          .seed = given.seed,
          .check = given.check,
          .cancel = given.cancel,
          .passes = std::move(given.passes),
          .stopping_rule = std::move(given.stopping_rule),
          .comparison = given.comparison,
          .memory_in_use = std::move(given.memory_in_use),
          .remains = given.remains,
          .absolute_gap = given.absolute_gap,
          .solutions = given.solutions,
          .on_warning = std::move(given.on_warning),
          .cutoff = given.cutoff,
          .cancelled = std::move(given.cancelled),
          .keep_selector = given.keep_selector,
          .on_log = std::move(given.on_log),
          .log_every = given.log_every,
          .time_split = given.time_split};
}

}  // namespace detail

}  // namespace bnb
