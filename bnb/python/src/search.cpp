#include "commands.hpp"
#include "communicator.hpp"
#include "problem.hpp"

#include <bnb/app/detail/recording.hpp>
#include <bnb/app/output_file.hpp>
#include <bnb/observe/log.hpp>

#include <nlohmann/json.hpp>

#include "app/commands/summary.hpp"
#include "app/options/run_options.hpp"
#include "app/page/page.hpp"
#include "app/result/record.hpp"
#include "app/system/machine.hpp"
#include "app/system/memory.hpp"
#include "app/system/threads.hpp"

namespace bnb::python {
namespace {

using namespace py::literals;
using app::detail::Answer;
using app::detail::Recording;

/// Freeing an open node takes about this long, with a tuple in it.
constexpr double seconds_to_free_node = 3e-7;

py::object exception_from(const std::exception_ptr& error) {
  const auto value_of = [](const py::error_already_set& raised) {
    if (raised.trace()) PyException_SetTraceback(raised.value().ptr(), raised.trace().ptr());
    return raised.value();
  };
  try {
    std::rethrow_exception(error);
  } catch (const py::error_already_set& raised) {
    return value_of(raised);
  } catch (...) {
    try {
      return py::cpp_function([&] { std::rethrow_exception(error); })();  // which translates it
    } catch (const py::error_already_set& translated) {
      return value_of(translated);
    }
  }
}

/// The members of `bnb.Result`.
py::dict result_fields(const Answer& answer, const Run& run) {
  py::dict fields = fields_of(answer);
  fields["status"] = to_string(answer.status);
  fields["stop"] = to_string(answer.stop);
  fields["sense"] = to_string(*answer.sense);
  fields["solution"] = answer.solution ? run.to_python(answer.solution) : py::none();
  py::list listed;
  if (answer.listed) {
    for (const auto& [value, solution] : *answer.listed) listed.append(py::make_tuple(value, run.to_python(solution)));
  }
  fields["solutions"] = listed;
  fields["solutions_complete"] = answer.solutions_complete;
  fields["first_incumbent"] = answer.first_incumbent ? py::object(fields_of(*answer.first_incumbent)) : py::none();
  py::list history;
  for (const auto& at : answer.history) history.append(py::make_tuple(at.expanded, at.seconds, at.objective, at.bound));
  fields["history"] = history;
  fields["checked"] = answer.checked;
  fields["reason"] = to_str(answer.reason);
  fields["counters"] = answer.counters;
  fields["threads"] = answer.threads;
  fields["overruled"] = answer.overruled;
  fields["first_overruled"] = answer.first_overruled ? py::object(fields_of(*answer.first_overruled)) : py::none();
  fields["ranks"] = answer.ranks.value_or(1);
  py::list modes;
  for (const auto& [name, expanded, seconds] : answer.modes)
    modes.append(py::make_tuple(to_str(name), expanded, seconds));
  fields["modes"] = modes;
  if (answer.time_split) fields["time_split"] = py::dict(py::cast(app::detail::parts_of(*answer.time_split)));
  return fields;
}

/// The members of `bnb.LogLine`.
py::dict log_fields(const app::detail::LogRow& row) {
  py::dict fields = fields_of(row);
  fields["rate"] = row.rate;
  fields["memory"] = row.memory;
  fields["done"] = row.done;
  fields["sources"] = row.sources;
  fields["mode"] = to_str(row.mode);
  fields["last"] = row.last;
  fields["_row"] = to_str(row.text);
  fields["_brief"] = app::detail::progress_line(row);
  return fields;
}

/// What `bnb.Search` holds of a search. Dropping it frees the nodes, which takes long.
class Search {
 public:
  Search(const Binding& binding, const std::string& selector, const py::dict& own_selectors,
         const std::map<std::string, app::detail::TypedValue>& options, const py::object& extras, Recording* recording)
      : solver_(solver_of(binding, own_selectors, run_)),
        arguments_(arguments_from(options_, {{"selector", selector}})),
        request_(app::detail::request_for(solver_, options_, arguments_, {})) {
    run_.extras = extras;
    request_.options = app::detail::run_options_from(solver_, options, arguments_);
    request_.recording = recording;
    request_.identity = extras.attr("identity").cast<std::string>();
    if (const py::object checkpoint = extras.attr("checkpoint"); !checkpoint.is_none()) ask_for_checkpoint(checkpoint);
    if (const py::object communicator = extras.attr("comm"); !communicator.is_none())
      transport_ = connect(communicator);
    request_.transport = transport_.get();
    set_limits();
    if (!extras.attr("on_log").is_none()) ask_for_log();
    job_ = binding.load(arguments_, run_);
    request_.ends_in_time = solver_.hooks.has(Hook::time_to_end);
    job_->begin(arguments_, request_);
  }

  /// Returns whether the search has ended. `outer` is the Expansion that a nested search runs in, or null.
  bool advance(std::optional<std::uint64_t> nodes, std::optional<std::uint64_t> work, std::optional<double> time,
               const Out* outer) {
    const Budget budget{nodes, work, time ? std::optional(Seconds(*time)) : std::nullopt};
    if (!std::exchange(begun_, true)) request_.began = std::chrono::steady_clock::now() - spent_;
    if (!outer) return run(budget, nullptr);
    const auto nested = [&](Expansion<Problem>& out) {
      bnb::detail::WorkerState& host = worker_state_of(out);
      return host.nest([&] { return run(budget, &host); });
    };
    return outer->enter(nested, true);
  }

  void offer(const py::object& solution, const py::object& value) const { run_.offer(solution, value); }
  /// Before the first `advance`: its time limit and its times count from so long before that.
  void count_spent(double seconds) { spent_ = std::chrono::duration_cast<decltype(spent_)>(Seconds(seconds)); }
  void interrupt() { job_->interrupt(); }

  /// What ended the search, if it was an exception. It is given once.
  py::object take_error() {
    const std::exception_ptr error = answer_.cause ? std::exchange(answer_.cause, nullptr) : run_.error;
    run_.error = nullptr;
    return error ? exception_from(error) : py::none();
  }
  py::tuple where() const {
    return py::make_tuple(answer_.where.path, answer_.where.depth, to_str(answer_.where.description));
  }

  /// The members of `bnb.Result`, and its record for the page.
  py::tuple result() const {
    nlohmann::json record = app::detail::record_of(solver_, options_, arguments_, answer_);
    if (!request_.options.time_limit) record["options"]["time-limit"] = nullptr;
    return py::make_tuple(result_fields(answer_, run_), app::detail::dump(record));
  }

 private:
  void ask_for_checkpoint(const py::object& checkpoint) {
    run_.saves = true;
    const auto every = checkpoint.attr("every").cast<std::optional<double>>();
    const auto accepts = [ask = py::handle(checkpoint)](const std::string& identity) {
      const WithGil gil;
      return ask.attr("accepts")(to_str(identity)).cast<bool>();
    };
    request_.checkpoint = {checkpoint.attr("file").cast<std::string>(),
                           every ? std::optional(Seconds(*every)) : std::nullopt,
                           {},
                           checkpoint.attr("code").cast<std::string>(),
                           accepts};
  }

  void ask_for_log() {
    if (const auto every = run_.extras.attr("log_every").cast<std::optional<double>>())
      request_.log_every = Seconds(*every);
    request_.on_log = [this](const app::detail::LogRow& row) {
      const WithGil gil;
      run_.attempt([&] { run_.extras.attr("on_log")(log_fields(row)); });
    };
  }

  /// Memory counts from now on. The search ends early enough to be freed within its time limit.
  void set_limits() {
    static const std::size_t default_limit = app::detail::default_memory_limit();
    request_.memory_limit =
        transport_ ? app::detail::default_memory_limit(transport_->ranks_on_machine()) : default_limit;
    const auto resident = app::detail::memory_probe();
    request_.memory_in_use = [resident, before = resident()] { return std::max(resident(), before) - before; };
    request_.remains = &nodes_;
    request_.cancel = &run_.stop_flag();
    request_.cancelled = [this, polls = !run_.extras.attr("cancelled").is_none()] {
      return sleep_if_exiting(), polls && run_.poll();
    };
    request_.on_tick = [this](const app::detail::Standing& now) {
      const double needed = seconds_to_free_node * static_cast<double>(now.open);
      const Seconds spent = std::chrono::steady_clock::now() - request_.began;  // `now` includes a checkpoint's time
      if (!run_.stopping() && spent.count() + needed > request_.options.time_limit.value_or(HUGE_VAL))
        run_.stop_flag() = out_of_time_ = true;
    };
  }

  bool run(const Budget& budget, bnb::detail::WorkerState* host) {
    run_.home = std::this_thread::get_id();
    std::optional<WithoutGil> released;
    if (!run_.needs_gil) released.emplace();
    const auto warn = [&](const std::string& message) { arguments_.warn(message); };
    const auto threads = static_cast<int>(host ? 1 : request_.options.threads.value_or(1));
    app::detail::with_threads(threads, warn, [&] { answer_ = job_->advance(budget, host); });
    if (out_of_time_ && answer_.stop == Stop::interrupt && !run_.error && !answer_.cause) answer_.stop = Stop::time;
    if (released && answer_.stop != Stop::paused && !run_.error && !answer_.cause) nodes_.reset();
    return answer_.stop != Stop::paused;
  }

  Run run_;
  app::detail::Solver solver_;
  std::vector<app::Option> options_ = app::detail::run_options(solver_);
  app::Arguments arguments_;
  app::detail::Request request_;
  std::unique_ptr<Transport> transport_;
  std::unique_ptr<app::detail::Job> job_;
  std::shared_ptr<void> nodes_;
  Answer answer_;
  std::chrono::steady_clock::duration spent_ = {};
  bool begun_ = false;
  bool out_of_time_ = false;
};

py::str search_page(const std::string& title, const std::string& record, const Recording* recording,
                    const std::optional<std::array<std::string, 4>>& view) {
  const auto parsed = nlohmann::json::parse(record);
  Recording nothing;
  nothing.event({.kind = EventKind::start, .sense = parsed["sense"] == "maximize" ? Sense::maximize : Sense::minimize});
  std::optional<app::View> shown;
  if (view) shown = {(*view)[0], (*view)[1], (*view)[2], (*view)[3]};
  return to_str(app::report::search_page(title, parsed, recording ? *recording : nothing, shown));
}

}  // namespace

app::detail::Solver solver_of(const Binding& binding, const py::dict& selectors, Run& run) {
  app::detail::Solver solver = binding.solver();
  solver.numeric = true;
  for (const auto& [name, make] : selectors) {
    solver.add_selector({py::str(name), "given in Python"});
    run.selectors.push_back(py::reinterpret_borrow<py::object>(make));
  }
  return solver;
}

void bind_search(py::module_& module) {
  py::class_<Recording>(module, "Recording", "The tree of a search, for its page.").def(py::init<>());
  const py::call_guard<InSearch> in_search;
  py::class_<Search>(module, "Search", "The compiled part of `bnb.Search`.")
      .def(py::init<const Binding&, const std::string&, const py::dict&,
                    const std::map<std::string, app::detail::TypedValue>&, const py::object&, Recording*>(),
           "binding"_a, "selector"_a, "own_selectors"_a, "options"_a, "extras"_a, "recording"_a, py::keep_alive<1, 7>(),
           in_search)
      .def("advance", &Search::advance, "nodes"_a, "work"_a, "time"_a, "outer"_a, in_search)
      .def("offer", &Search::offer, "solution"_a, "value"_a, in_search)
      .def("count_spent", &Search::count_spent, "seconds"_a)
      .def("interrupt", &Search::interrupt)
      .def("take_error", &Search::take_error, in_search)
      .def("where", &Search::where)
      .def("result", &Search::result, in_search);
  module.def("put_searches_to_sleep", put_searches_to_sleep, "Python calls it just before it exits.");
  module.def(
      "resident_size", [] { return app::detail::resident_size(getpid()); }, "Of this process, in bytes.");
  module.def("run_options", app::detail::run_option_releases, "Each with the release 0.N that brought it.");
  module.def("log_heading", bnb::detail::log_heading, "Of the table whose rows are the log's lines.");
  module.def("search_page", search_page, "title"_a, "record"_a, "recording"_a, "view"_a, "The page of `solve --html`.");
  module.def(
      "write_file", [](const std::string& file, std::string_view text) { app::write_file(file, text); }, "file"_a,
      "text"_a, "Writes a file whole or not at all.");
  module.def(
      "built_in_selectors",
      [] {
        std::map<std::string, std::string> aliases;
        for (const auto& entry : app::detail::Solver().selectors) aliases[entry.name] = entry.alias;
        return aliases;
      },
      "Each one's name, and its short name or an empty one.");
}

}  // namespace bnb::python
