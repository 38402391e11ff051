#pragma once

#include <bnb/app/detail/any_instance.hpp>
#include <bnb/app/detail/recording.hpp>
#include <bnb/observe/history.hpp>
#include <bnb/observe/log.hpp>
#include <bnb/observe/trace.hpp>
#include <bnb/search/detail/any_search.hpp>

namespace bnb::app::detail {

/// Runs the search of an instance, and words its answer.
template <class Value>
class ValueJob final : public Job, bnb::detail::AnyObserver<Value> {
  using Any = bnb::detail::AnyProblem<Value>;

 public:
  explicit ValueJob(std::unique_ptr<AnyInstance<Value>> instance) : instance_(std::move(instance)) {}

  void begin(const Arguments& arguments, const Request& request) override {
    arguments_ = &arguments;
    request_ = &request;
    bnb::detail::Settings<Value> settings = settings_for(arguments, request);
    std::unique_ptr<Any> problem = instance_->adapt(request);
    try {
      search_.emplace(std::move(problem), std::move(settings));
    } catch (const std::invalid_argument& refusal) {
      throw UsageError(refusal.what());
    }
    auto& options = search_->options;
    if (request.built_in.deepens) options.passes = Deepening{};
    if (request.built_in.growth) options.passes = Doubling{*request.built_in.growth};
    if (request.built_in.widening) options.passes = *request.built_in.widening;
    if (request.on_start) request.on_start(blank_answer());
    options.observers.insert(options.observers.end(), {&history_.emplace(request.history_limit), this});
    if (!request.transport) options.observers.push_back(&zones_.emplace(options.comparison));
    if constexpr (Traceable<Value>) {
      if (request.trace)
        options.observers.push_back((trace_ = std::make_unique<TraceWriter<Any>>(*request.trace)).get());
    }
    const auto shown = [this](const Value& value) { return to_double(number(value)); };
    if (request.recording) options.observers.push_back(&recorder_.emplace(*request.recording, shown));
  }

  Answer advance(const Budget& budget, bnb::detail::WorkerState* host) override {
    if (!result_) {
      head_start_ = Seconds(std::chrono::steady_clock::now() - request_->began).count();
      if (const auto limit = request_->options.time_limit)
        search_->options.time_limit = Seconds(std::max(0.0, *limit - head_start_));
    }
    Answer answer = blank_answer();
    try {
      result_.emplace(search_->advance(budget, host));
    } catch (const Aborted<Any>& aborted) {
      result_.emplace(aborted.result());
      std::tie(answer.failure, answer.cause, answer.where) =
          std::tuple(aborted.what(), aborted.cause(), aborted.where());
    }
    if (result_->solution && *result_->solution != verified_) {
      if (!is_sound(result_->solution->get(), *result_->objective)) {
        throw answer.failure ? ContractError(*answer.failure) : unsound(*result_->objective);
      }
      verified_ = *result_->solution;
    }
    fill(answer, *result_);
    return answer;
  }

  void interrupt() override { search_->interrupt(); }
  void offer(bnb::detail::AnySolution solution, const Value& value) { search_->offer(std::move(solution), value); }

  std::optional<std::string> certify(Answer& answer, const CertifyingLimits& limits) override {
    Result<Any>& result = *result_;
    std::optional<Certified<Any>> made = instance_->certify(result, *arguments_, limits);
    if (!made) return std::nullopt;
    if (!is_sound(made->solution.get(), made->objective)) throw unsound(made->objective);
    const auto beats = [&](const Value& one, const Value& other) {
      return bnb::detail::clearly_better(result.sense, search_->options.comparison, one, other);
    };
    const Value bound = result.bound && beats(made->bound, *result.bound) ? *result.bound : made->bound;
    if (beats(*result.objective, made->objective) || beats(made->objective, bound)) {
      throw ContractError("the certificate contradicts the search: it has a solution of " +
                          to_text(number(made->objective)) + ", and the bound " + to_text(number(made->bound)));
    }
    const bool gained = made->objective != result.objective || bound != result.bound;
    std::tie(result.solution, result.objective, result.bound) = std::tie(made->solution, made->objective, bound);
    if (bound == made->objective) std::tie(result.status, result.stop) = std::pair(Status::optimal, Stop::exhausted);
    result.seconds = Seconds(std::chrono::steady_clock::now() - request_->began).count() - head_start_ +
                     (result.resumed ? result.resumed->seconds : 0);
    static_cast<Standing&>(answer) = standing(result);
    if (gained) answer.history.push_back(answer);
    std::tie(answer.status, answer.stop, answer.solution) =
        std::tuple(result.status, result.stop, made->solution.get());
    answer.certified = number(made->bound);
    return std::move(made->text);
  }

  std::string group() const override { return instance_->group(); }
  std::string describe() const override { return instance_->describe(); }
  JsonWriter json_of(const void* solution) const override { return instance_->json_of(solution); }
  void save(const Arguments& arguments) const override { instance_->save(*result_, arguments); }
  std::optional<View> view() const override { return instance_->view(result_->solution.value_or(nullptr).get()); }

  // For RunOptions::apply, which has these only for a built-in number.

  double width(double shown) const {
    if constexpr (std::is_arithmetic_v<Value>) return shown / std::abs(to_double(number(1)) - to_double(number(0)));
    return 0;
  }

  /// The value that is beaten by just those which are shown as beating `shown`.
  Value threshold([[maybe_unused]] const Number& shown) const {
    if constexpr (std::is_arithmetic_v<Value>) {
      const auto wide = [](const Number& some) { return std::visit([](auto v) -> long double { return v; }, some); };
      const long double zero = wide(number(0));
      const long double estimate = (wide(shown) - zero) / (wide(number(1)) - zero);
      using Limits = std::numeric_limits<Value>;
      if (estimate >= Limits::max() || estimate <= Limits::lowest())
        return estimate > 0 ? Limits::max() : Limits::lowest();
      if constexpr (std::is_floating_point_v<Value>) return static_cast<Value>(estimate);
      const auto near = static_cast<Value>(std::round(estimate));
      return better(instance_->sense(), wide(number(near)), wide(shown))
                 ? static_cast<Value>(instance_->sense() == Sense::minimize ? near + 1 : near - 1)
                 : near;
    }
    return {};
  }

 private:
  bnb::detail::Settings<Value> settings_for(const Arguments& arguments, const Request& request) {
    bnb::detail::Settings<Value> options{
        {.memory_limit = request.memory_limit,
         .cancel = request.cancel,
         .comparison = instance_->comparison(),
         .memory_in_use = request.memory_in_use,
         .remains = request.remains,
         .on_warning = [&arguments](const std::string& message) { arguments.warn(message); },
         .cancelled = request.cancelled}};
    request.options.apply(options, *this);
    if (request.witness) {
      const WarmStart<Any> known = instance_->read(*request.witness);
      witness_ = known.value;
      options.witnesses.push_back(known.solution);
    }
    if (request.warm_start) options.warm_start = instance_->read(*request.warm_start);
    instance_->configure(arguments, request, options);
    options.reserve = request.reserve;
    options.ends_in_time = request.ends_in_time;
    if (request.on_log && !options.on_log) {
      options.on_log = [this](const LogLine<Value>& line) { log(line); };
      options.log_every = request.log_every;
    }
    return options;
  }

  void log(LogLine<Value> line) const {
    LogRow row{standing(line), line.rate, line.memory, line.done, line.sources, line.mode, line.last};
    const auto shown = [](const std::optional<Number>& value) { return value ? to_short_text(*value) : "none"; };
    line.seconds = row.seconds;
    row.text = bnb::detail::log_row(line, shown(row.objective), shown(row.bound));
    request_->on_log(row);
  }

  void tick(const Progress<Value>& now) override {
    if (request_->on_tick) request_->on_tick(standing(now));
  }
  void incumbent(const bnb::detail::AnySolution& solution, const Progress<Value>& now) override {
    tick(now);
    if (!request_->on_incumbent) return;
    request_->on_incumbent([&](std::ostream& out) {
      if (is_sound(solution.get(), *now.objective)) json_of(solution.get())(out);
    });
  }

  Answer blank_answer() const {
    Answer answer;
    answer.sense = instance_->sense();
    if (const auto& tolerance = search_->options.comparison.tolerance) answer.tolerance = number(*tolerance);
    return answer;
  }

  void fill(Answer& answer, const Result<Any>& result) const {
    static_cast<Standing&>(answer) = standing(result);
    std::tie(answer.status, answer.stop, answer.checked, answer.reason) =
        std::tie(result.status, result.stop, result.checked, result.reason);
    std::tie(answer.counters, answer.threads, answer.warnings, answer.saved) =
        std::tie(result.counters, result.threads, result.warnings, result.saved);
    std::tie(answer.modes, answer.time_split) = std::tie(result.modes, result.time_split);
    for (Mode& mode : answer.modes) mode.seconds += head_start_;
    if (result.solution) answer.solution = result.solution->get();
    if (const auto& comparison = search_->options.comparison; comparison.relative > 0 && result.objective) {
      answer.tolerance = number(comparison.tolerance_at(*result.objective).value_or(Value{}));
    }
    if (request_->options.solutions) {
      answer.solutions_complete = result.solutions_complete;
      answer.listed.emplace();
      for (const auto& [objective, solution] : result.solutions) {
        if (!is_sound(solution.get(), objective)) throw unsound(objective);
        answer.listed->emplace_back(number(objective), solution.get());
      }
    }
    if (const auto& first = result.first_incumbent) {
      answer.first_incumbent = standing(*first);
      if (witness_ && first->expanded == 0 && !better(result.sense, *witness_, *first->objective)) {
        arguments_->warn("the witness is no better than the first solution, so no expansion was held against it");
      }
    }
    if (result.first_overruled) answer.first_overruled = standing(*result.first_overruled);
    if (request_->transport) answer.ranks = request_->transport->size();
    if (result.resumed) answer.resumed = Standing{*result.resumed, result.resumed->seconds};
    if (result.status == Status::optimal && !result.resumed && zones_) answer.zones = zones_->counts();
    for (const auto& point : history_->points()) {
      answer.history.push_back(
          standing({{.expanded = point.expanded}, point.seconds, 0, point.objective, point.bound}));
    }
  }

  ContractError unsound(const Value& claimed) const {
    return ContractError("verify does not confirm the solution that the search offered at " + to_text(number(claimed)) +
                         "; --check names the node that it came from");
  }

  bool is_sound(const void* solution, const Value& claimed) const {
    if (!search_->problem->has(Hook::verify)) return true;
    const std::optional<Value> value = search_->problem->verify(solution);
    if constexpr (std::is_floating_point_v<Value>) {
      // The search and `verify` may add the same terms in another order.
      const Value rounding = std::sqrt(std::numeric_limits<Value>::epsilon()) * std::abs(claimed);
      if (value && std::abs(*value - claimed) <= *instance_->comparison().tolerance_at(claimed) + rounding) return true;
    }
    return value == claimed;
  }

  Standing standing(const Progress<Value>& now) const {
    Standing erased{now, head_start_ + now.seconds, now.open};
    if (now.objective) erased.objective = number(*now.objective);
    if (now.bound) erased.bound = number(*now.bound);
    erased.gap = now.gap();
    return erased;
  }

  Number number(const Value& value) const { return instance_->number(value); }

  std::unique_ptr<AnyInstance<Value>> instance_;
  std::optional<bnb::detail::AnySearch<Value>> search_;
  /// Of the last `advance`.
  std::optional<Result<Any>> result_;
  const Arguments* arguments_ = nullptr;
  const Request* request_ = nullptr;
  /// The seconds that reading took.
  double head_start_ = 0;
  bnb::detail::AnySolution verified_;
  std::optional<Value> witness_;
  std::optional<History<Any>> history_;
  std::optional<Zones<Any>> zones_;
  std::optional<Recorder<Any>> recorder_;
  std::unique_ptr<Observer<Any>> trace_;
};

template <class Value>
std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<Value>> instance) {
  return std::make_unique<ValueJob<Value>>(std::move(instance));
}

// The usual values are compiled into the library, and with them all of the kernel but the worker.
extern template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<int>>);
extern template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<std::int64_t>>);
extern template std::unique_ptr<Job> job_for(std::unique_ptr<AnyInstance<double>>);

}  // namespace bnb::app::detail

extern template class bnb::detail::ObserverList<int>;
extern template class bnb::detail::ObserverList<std::int64_t>;
extern template class bnb::detail::ObserverList<double>;
extern template class bnb::detail::AnyWorker<int>;
extern template class bnb::detail::AnyWorker<std::int64_t>;
extern template class bnb::detail::AnyWorker<double>;
