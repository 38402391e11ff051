#pragma once

#include <bnb/app/detail/recording.hpp>
#include <bnb/app/detail/solver.hpp>
#include <bnb/app/text.hpp>
#include <bnb/observe/history.hpp>
#include <bnb/observe/trace.hpp>
#include <bnb/solve.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

namespace bnb::app::detail {

template <class Loaded>
const auto& problem_in(const Loaded& loaded) {
  if constexpr (requires { loaded.problem.root(std::declval<Expansion<decltype(Loaded::problem)>&>()); }) {
    return loaded.problem;
  } else {
    return loaded;
  }
}

template <class Value>
Number to_number(const Value& value) {
  if constexpr (std::is_same_v<Value, Number>) {
    return value;
  } else {
    if constexpr (std::numeric_limits<Value>::is_integer) {
      if (std::abs(static_cast<long double>(value)) < 0x1p63L) return static_cast<std::int64_t>(value);
    }
    return static_cast<double>(value);
  }
}

/// Joins a plugin struct to the kernel.
template <class Plugin>
class PluginJob final : public Job {
 public:
  using Loaded = decltype(std::declval<const Plugin&>().load(std::declval<Arguments&>()));
  using P = std::remove_cvref_t<decltype(problem_in(std::declval<const Loaded&>()))>;
  static_assert(bnb::detail::diagnose_problem<P>());
  using Value = typename P::Value;
  using Solution = typename P::Solution;
  /// Solves with one selector, given its parameters.
  using Method = std::function<Result<P>(const P&, const Arguments&, Options<P>)>;
  /// Sets the checkpoint and the ranks that a request asks for.
  using Extend = void (*)(Options<P>&, const Request&);

  static constexpr bool reads_json =
      requires(const Plugin& plugin, const Loaded& l, const nlohmann::json& json) { plugin.from_json(l, json); };
  static constexpr bool reads_files =
      requires(const Plugin& plugin, const Loaded& l, const std::string& file) { plugin.read_solution(l, file); };
  static constexpr bool scales =
      requires(const Plugin& plugin, const Loaded& l, const Value& v) { plugin.to_number(l, v); };
  static constexpr bool groups = requires(const Plugin& plugin, const Loaded& l) { plugin.group(l); };
  static constexpr bool views =
      requires(const Plugin& plugin, const Loaded& l, const Solution* s) { plugin.view(l, s); };
  static constexpr bool completes = requires(const Plugin& plugin, Arguments& a) { plugin.complete_options(a); };
  static constexpr bool configures =
      requires(const Plugin& plugin, const Loaded& l, const Arguments& a, Options<P>& o) { plugin.configure(l, a, o); };
  static constexpr bool saves =
      requires(const Plugin& plugin, const Loaded& l, const Result<P>& r, const Arguments& a) { plugin.save(l, r, a); };

  static constexpr std::pair<const char*, bool> hooks[] = {
      {"from_json", reads_json}, {"read_solution", reads_files},  {"to_number", scales},     {"group", groups},
      {"view", views},           {"complete_options", completes}, {"configure", configures}, {"save", saves}};

  // A hook with the wrong signature would otherwise be passed over in silence.
  static_assert(
      reads_json || !requires { &Plugin::from_json; },
      "declare 'static Solution from_json(const Loaded&, const nlohmann::json&)'");
  static_assert(
      reads_files || !requires { &Plugin::read_solution; },
      "declare 'static Solution read_solution(const Loaded&, const std::string& file)'");
  static_assert(
      scales || !requires { &Plugin::to_number; }, "declare 'static Number to_number(const Loaded&, const Value&)'");
  static_assert(
      groups || !requires { &Plugin::group; }, "declare 'static std::string group(const Loaded&)'");
  static_assert(
      views || !requires { &Plugin::view; }, "declare 'static View view(const Loaded&, const Solution*)'");
  static_assert(
      completes || !requires { &Plugin::complete_options; }, "declare 'static void complete_options(Arguments&)'");
  static_assert(
      configures || !requires { &Plugin::configure; },
      "declare 'static void configure(const Loaded&, const Arguments&, Options<P>&)'");
  static_assert(
      saves || !requires { &Plugin::save; },
      "declare 'static void save(const Loaded&, const Result<P>&, const Arguments&)'");

  static constexpr bool verifies = requires(const P& problem, const Solution& s) { problem.verify(s); };
  static constexpr bool warm_starts = verifies && (reads_json || reads_files);
  static constexpr bool witnesses = warm_starts && requires(const P& problem, const typename P::Node& n,
                                                            const Solution& s) { problem.contains(n, s); };

  PluginJob(const Plugin& plugin, const std::vector<Method>& methods, Arguments& arguments, Extend extend = nullptr)
      : plugin_(plugin), methods_(methods), extend_(extend), loaded_(plugin.load(arguments)) {}

  std::string group() const override {
    if constexpr (groups) {
      return plugin_.group(loaded_);
    } else {
      return {};
    }
  }

  Answer solve(const Arguments& arguments, const Request& request) override {
    Options<P> options = options_for(arguments, request);
    if (options.solutions && (options.gap > 0 || options.absolute_gap > 0)) {
      throw UsageError("--solutions does not go with a gap, which drops solutions that the list would need");
    }
    std::optional<Value> witness;
    if constexpr (witnesses) {
      if (!options.witnesses.empty()) witness = problem().verify(options.witnesses.front());
    }
    Answer answer;
    const Comparison<Value> comparison = options.comparison;
    if (comparison.tolerance) answer.tolerance = number(*comparison.tolerance);
    answer.sense = bnb::detail::Direction<P>(problem()).sense;
    if (request.on_start) request.on_start(answer);
    History<P> history(request.history_limit);
    Zones<P> zones(comparison);
    Relay relay(*this, request);
    options.observers.insert(options.observers.end(), {&history, &zones, &relay});
    std::unique_ptr<Observer<P>> trace;
    if constexpr (Traceable<Value>) {
      if (request.trace) options.observers.push_back((trace = std::make_unique<TraceWriter<P>>(*request.trace)).get());
    }
    std::optional<Recorder<P>> recorder;
    if (request.recording) {
      options.observers.push_back(
          &recorder.emplace(*request.recording, [this](const Value& value) { return to_double(number(value)); }));
    }

    head_start_ = Seconds(std::chrono::steady_clock::now() - request.began).count();
    options.time_limit = std::max(Seconds(0), request.time_limit - Seconds(head_start_));
    try {
      result_.emplace(methods_[request.selector](problem(), request.parameters, std::move(options)));
    } catch (const Aborted<P>& aborted) {
      result_.emplace(aborted.result());
      answer.failure = aborted.what();
    }
    if (result_->solution && !is_sound(*result_->solution, *result_->objective)) {
      throw answer.failure ? ContractError(*answer.failure) : unsound(*result_->objective);
    }

    static_cast<Standing&>(answer) = standing(*result_);
    answer.status = result_->status;
    answer.stop = result_->stop;
    answer.checked = result_->checked;
    answer.reason = result_->reason;
    answer.counters = result_->counters;
    answer.threads = result_->threads;
    answer.warnings = result_->warnings;
    if (comparison.relative > 0 && result_->objective) {
      answer.tolerance = number(comparison.tolerance_at(*result_->objective).value_or(Value{}));
    }
    if (request.solutions) list(answer);
    if (witness) warn_if_idle(*witness, arguments);
    if (result_->first_incumbent) answer.first_incumbent = standing(*result_->first_incumbent);
    if (result_->resumed) answer.resumed = Standing{*result_->resumed, result_->resumed->seconds};
    answer.saved = result_->saved;
    const bool saw_all = !result_->resumed && !request.transport;
    if (result_->status == Status::optimal && saw_all) answer.zones = zones.counts();
    for (const auto& point : history.points()) {
      answer.history.push_back(
          standing({{.expanded = point.expanded}, point.seconds, 0, point.objective, point.bound}));
    }
    return answer;
  }

  std::string solution_json() const override { return json_of(*result_->solution); }

  std::string listed_json(std::size_t place) const override { return json_of(result_->solutions[place].solution); }

  void save([[maybe_unused]] const Arguments& arguments) const override {
    if constexpr (saves) plugin_.save(loaded_, *result_, arguments);
  }

  std::optional<View> view() const override {
    if constexpr (views) {
      return plugin_.view(loaded_, result_->solution ? &*result_->solution : nullptr);
    } else {
      return std::nullopt;
    }
  }

 private:
  class Relay final : public Observer<P> {
   public:
    Relay(const PluginJob& job, const Request& request) : job_(job), request_(request) {}

    void tick(const Progress<Value>& now) override {
      if (request_.on_tick) request_.on_tick(job_.standing(now));
    }
    void incumbent(const Solution& solution, const Progress<Value>& now) override {
      tick(now);
      if (!request_.on_incumbent) return;
      request_.on_incumbent([&] {
        if (job_.is_sound(solution, *now.objective)) job_.json_of(solution);
      });
    }

   private:
    const PluginJob& job_;
    const Request& request_;
  };

  const P& problem() const { return problem_in(loaded_); }

  Options<P> options_for(const Arguments& arguments, const Request& request) const {
    Options<P> options;
    if (arguments.has("node-limit")) options.node_limit = arguments.integer("node-limit");
    options.gap = arguments.number("gap");
    if constexpr (std::is_arithmetic_v<Value>) {
      const auto shown = [this](Value value) { return to_double(number(value)); };
      if (request.absolute_gap > 0) options.absolute_gap = request.absolute_gap / std::abs(shown(1) - shown(0));
    }
    options.solutions = request.solutions;
    options.memory_limit = request.memory_limit;
    options.threads = static_cast<int>(arguments.integer("threads"));
    options.deterministic = arguments.flag("deterministic");
    options.seed = arguments.integer("seed");
    options.check = arguments.flag("check");
    options.cancel = request.cancel;
    options.memory_in_use = request.memory_in_use;
    options.remains = request.remains;
    options.on_warning = [&arguments](const std::string& message) { arguments.warn(message); };
    if constexpr (witnesses) {
      if (arguments.has("witness")) options.witnesses.push_back(read(arguments.text("witness")).solution);
    }
    if constexpr (warm_starts) {
      if (request.warm_start) options.warm_start.emplace(read(*request.warm_start));
    }
    if (extend_) extend_(options, request);
    if constexpr (configures) plugin_.configure(loaded_, arguments, options);
    return options;
  }

  WarmStart<P> read(const std::string& file) const {
    std::optional<Solution> solution;
    if constexpr (reads_files) {
      solution.emplace(plugin_.read_solution(loaded_, file));
    } else {
      read_solution_json(file, [&](const nlohmann::json& json) { solution.emplace(plugin_.from_json(loaded_, json)); });
    }
    const std::optional<Value> value = problem().verify(*solution);
    if (!value) throw InputError(file, 0, "this is not a feasible solution of the instance");
    return {std::move(*solution), *value};
  }

  void list([[maybe_unused]] Answer& answer) const {
    if constexpr (bnb::detail::Lists<P>) {
      answer.solutions_complete = result_->solutions_complete;
      answer.listed.emplace();
      for (const auto& [objective, solution] : result_->solutions) {
        if (!is_sound(solution, objective)) throw unsound(objective);
        answer.listed->push_back(number(objective));
      }
    }
  }

  ContractError unsound(const Value& claimed) const {
    return ContractError("verify does not confirm the solution that the search offered at " + to_text(number(claimed)) +
                         "; --check names the node that it came from");
  }

  void warn_if_idle(const Value& witness, const Arguments& arguments) const {
    const auto& first = result_->first_incumbent;
    if (first && first->expanded == 0 && !better(result_->sense, witness, *first->objective)) {
      arguments.warn("the witness is no better than the first solution, so no expansion was held against it");
    }
  }

  bool is_sound([[maybe_unused]] const Solution& solution, [[maybe_unused]] const Value& claimed) const {
    if constexpr (verifies) {
      const std::optional<Value> value = problem().verify(solution);
      if constexpr (std::is_floating_point_v<Value>) {
        // The search and `verify` may add the same terms in another order.
        const Value rounding = std::sqrt(std::numeric_limits<Value>::epsilon()) * std::abs(claimed);
        const Value tolerance = *bnb::detail::default_comparison<P>().tolerance_at(claimed);
        return value && (*value == claimed || std::abs(*value - claimed) <= tolerance + rounding);
      } else {
        return value == claimed;
      }
    } else {
      return true;
    }
  }

  std::string json_of(const Solution& solution) const {
    if constexpr (std::is_same_v<decltype(plugin_.to_json(loaded_, solution)), std::string>) {
      return plugin_.to_json(loaded_, solution);
    } else {
      return plugin_.to_json(loaded_, solution).dump();
    }
  }

  Number number(const Value& value) const {
    if constexpr (scales) {
      return to_number(plugin_.to_number(loaded_, value));
    } else {
      return to_number(value);
    }
  }

  Standing standing(const Progress<Value>& now) const {
    Standing erased{now, head_start_ + now.seconds, now.open};
    if (now.objective) erased.objective = number(*now.objective);
    if (now.bound) erased.bound = number(*now.bound);
    erased.gap = now.gap();
    return erased;
  }

  const Plugin& plugin_;
  const std::vector<Method>& methods_;
  Extend extend_;
  Loaded loaded_;
  /// The seconds that reading took.
  double head_start_ = 0;
  std::optional<Result<P>> result_;
};

}  // namespace bnb::app::detail
