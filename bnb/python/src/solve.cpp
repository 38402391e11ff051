#include "commands.hpp"

#include <bnb/app/detail/built_in_selectors.hpp>
#include <bnb/app/detail/recording.hpp>
#include <bnb/app/output_file.hpp>

#include <nlohmann/json.hpp>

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

/// Three years stand for no time limit.
constexpr Seconds longest_solve{1e8};
/// Freeing an open node takes about this long, with a tuple in it.
constexpr double seconds_to_free_node = 3e-7;

/// A search that has ended. Freeing it takes long, so after Ctrl-C Python holds it until the exception is dropped.
struct Remains {
  Run run;
  std::unique_ptr<app::detail::Job> job;
  std::shared_ptr<void> search;
};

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
  fields["solution"] = run.solution;
  py::list listed;
  for (std::size_t at = 0; answer.listed && at < answer.listed->size(); ++at) {
    listed.append(py::make_tuple((*answer.listed)[at], run.solutions[at]));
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
  return fields;
}

/// Memory counts from the solve's beginning. The kernel measures it every few milliseconds, even inside a long
/// expansion, which is also the moment to look for Ctrl-C.
void watch_memory_and_signals(app::detail::Request& request, Run& run) {
  static const std::size_t default_limit = app::detail::default_memory_limit();
  if (!request.memory_limit) request.memory_limit = default_limit;
  const auto resident = app::detail::memory_probe();
  request.memory_in_use = [&run, resident, before = resident()] {
    run.poll();
    const std::size_t now = resident();
    return now - std::min(now, before);
  };
}

Answer search(Remains& remains, const app::Arguments& arguments, app::detail::Request& request) {
  std::atomic<bool>& stop = remains.run.stop_flag();
  bool out_of_time = false;
  request.cancel = &stop;
  request.remains = &remains.search;
  request.on_tick = [&](const app::detail::Standing& now) {
    const double needed = seconds_to_free_node * static_cast<double>(now.open);
    if (!stop && now.seconds + needed > request.time_limit.count()) stop = out_of_time = true;
  };
  watch_memory_and_signals(request, remains.run);
  Answer answer;
  app::detail::with_threads(
      remains.run.needs_gil ? 1 : static_cast<int>(arguments.integer("threads")),
      [&](const std::string& message) { arguments.warn(message); },
      [&] { answer = remains.job->solve(arguments, request); });
  if (out_of_time && answer.stop == Stop::interrupt && !remains.run.error) answer.stop = Stop::time;
  return answer;
}

py::dict solve(const Binding& binding, const Words& words, const py::dict& selectors, const py::object& warm_start,
               const std::vector<py::object>& witnesses, const py::object& on_incumbent, const py::object& cancelled,
               const py::object& checkpoint, const py::object& outer, Recording* recording) {
  const auto began = std::chrono::steady_clock::now();
  auto remains = std::make_unique<Remains>();
  Run& run = remains->run;
  run.warm_start = warm_start;
  run.witnesses = witnesses;
  run.on_incumbent = on_incumbent;
  run.cancelled = cancelled;
  run.checkpoint = checkpoint;
  run.outer = outer;

  const app::detail::Solver solver = solver_of(binding, selectors, run);
  const std::vector<app::Option> options = app::detail::run_options(solver);
  app::Arguments arguments = arguments_from(options, words);
  app::detail::Request request = app::detail::request_for(solver, options, arguments, began);
  if (!words.contains("time-limit")) request.time_limit = longest_solve;
  if (!checkpoint.is_none()) {
    const auto [file, identity, code, every] =
        checkpoint.cast<std::tuple<std::string, std::string, std::string, std::optional<double>>>();
    request.checkpoint = {file, every ? std::optional(Seconds(*every)) : std::nullopt, {}, code};
    request.identity = identity;
  }
  request.recording = recording;
  remains->job = binding.load(arguments, run);
  const Answer answer = search(*remains, arguments, request);

  nlohmann::json record = app::detail::record_of(solver, options, arguments, answer);
  if (!words.contains("time-limit")) record["options"]["time-limit"] = nullptr;
  py::dict ending("result"_a = result_fields(answer, run), "record"_a = app::detail::dump(record),
                  "error"_a = py::none(), "path"_a = run.where.path, "depth"_a = run.where.depth,
                  "description"_a = to_str(run.where.description));
  if (run.error) {
    const py::object error = exception_from(std::exchange(run.error, nullptr));
    ending["error"] = error;
    if (py::isinstance(error, PyExc_KeyboardInterrupt)) ending["remains"] = std::move(remains);
  } else if (!run.needs_gil) {
    const py::gil_scoped_release released;
    remains->search.reset();
  }
  return ending;
}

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
  solver.selectors = app::detail::built_in_selectors(true);
  for (const auto& [name, make] : selectors) {
    solver.selectors.push_back({py::str(name), "given in Python"});
    run.selectors.push_back(py::reinterpret_borrow<py::object>(make));
  }
  return solver;
}

void bind_solve(py::module_& module) {
  const py::class_<Remains> remains(module, "Remains", "A search that has ended, and is still to be freed.");
  py::class_<Recording>(module, "Recording", "The tree of a search, for its page.").def(py::init<>());
  module.def("solve", solve, "binding"_a, "options"_a, "selectors"_a, "warm_start"_a, "witnesses"_a, "on_incumbent"_a,
             "cancelled"_a, "checkpoint"_a, "outer"_a, "recording"_a,
             "Runs one search. What ended it, if that was an exception, is in the answer beside the result.");
  module.def("search_page", search_page, "title"_a, "record"_a, "recording"_a, "view"_a, "The page of `solve --html`.");
  module.def(
      "write_file", [](const std::string& file, std::string_view text) { app::write_file(file, text); }, "file"_a,
      "text"_a, "Writes a file whole or not at all.");
  module.def(
      "built_in_selectors",
      [] {
        std::map<std::string, std::string> aliases;
        for (const auto& entry : app::detail::built_in_selectors(true)) aliases[entry.name] = entry.alias;
        return aliases;
      },
      "Each one's name, and its short name or an empty one.");
}

}  // namespace bnb::python
