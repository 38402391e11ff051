#pragma once

#include <bnb/app/arguments.hpp>
#include <bnb/app/certifying.hpp>
#include <bnb/app/detail/run_options.hpp>
#include <bnb/app/sweep.hpp>
#include <bnb/app/view.hpp>
#include <bnb/kernel/errors.hpp>
#include <bnb/observe/zones.hpp>
#include <bnb/ranks/transport.hpp>
#include <bnb/select/detail/built_in.hpp>

#include <nlohmann/json_fwd.hpp>

#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <vector>

// A plugin with its types erased: all that the compiled part of bnb::app knows of it.
namespace bnb::app::detail {

class Recording;
struct Answer;

struct Standing : Counters {
  double seconds = 0;
  std::uint64_t open = 0;
  std::optional<Number> objective = {};
  std::optional<Number> bound = {};
  std::optional<double> gap = {};
};

/// A LogLine.
struct LogRow : Standing {
  double rate = 0;
  std::size_t memory = 0;
  std::optional<double> done = {};
  NamedCounters sources = {};
  std::string mode = {};
  bool last = false;
  /// As a row of the table under `log_heading`.
  std::string text = {};
};

/// A built-in selector with its passes. All have one type, so that a program compiles the search once.
struct BuiltInMethod {
  bnb::detail::BuiltIn selector;
  bool deepens = false;
  /// For the policy Doubling.
  std::optional<double> growth = {};
  std::optional<Widening> widening = {};
};

/// Writes one solution as JSON, on one line.
using JsonWriter = std::function<void(std::ostream&)>;

/// What a run needs beyond its Arguments.
struct Request {
  /// The time limit and all reported times count from here.
  std::chrono::steady_clock::time_point began;
  /// The selector is one of the plugin's own, with the values of its parameters, or else a built-in one.
  std::optional<std::size_t> own_selector = {};
  Arguments parameters = {};
  BuiltInMethod built_in = {};
  RunOptions options = {};
  /// In bytes, unless the options have one.
  std::optional<std::size_t> memory_limit = {};
  /// Files.
  std::optional<std::string> warm_start = {}, witness = {};
  std::size_t history_limit = 1000;
  const std::atomic<bool>* cancel = nullptr;
  std::function<bool()> cancelled = {};
  std::function<std::size_t()> memory_in_use = {};
  std::shared_ptr<void>* remains = nullptr;
  /// These two are as in bnb::detail::Settings.
  std::shared_ptr<void>* reserve = nullptr;
  bool ends_in_time = false;
  struct Saving {
    std::string file;
    std::optional<Seconds> every = {};
    std::function<void(const std::string&)> on_error = {};
    std::string code = {};
    std::function<bool(const std::string&)> accepts = {};
  };
  std::optional<Saving> checkpoint = {};
  Transport* transport = nullptr;
  /// For those two.
  std::string identity = {};
  std::ostream* trace = nullptr;
  Recording* recording = nullptr;
  /// Called before the search, with the answer's sense and tolerance.
  std::function<void(const Answer&)> on_start = {};
  std::function<void(const Standing&)> on_tick = {};
  std::function<void(const LogRow&)> on_log = {};
  std::optional<Seconds> log_every = {};
  /// Called at each incumbent with a function that does the work of reporting it, for the caller to time.
  std::function<void(const JsonWriter&)> on_incumbent = {};
};

struct Answer : Standing {
  Status status = Status::unknown;
  Stop stop = Stop::time;
  std::optional<Standing> first_incumbent = {};
  std::vector<Standing> history = {};
  std::optional<ZoneCounts> zones = {};
  std::optional<std::uint64_t> checked = {};
  std::string reason = {};
  std::optional<Number> tolerance = {};
  /// What ended the search, if it was an exception. The incumbent is still there.
  std::optional<std::string> failure = {};
  std::exception_ptr cause = {};
  Whereabouts where = {};
  /// Empty until the instance is loaded.
  std::optional<Sense> sense = {};
  /// The solutions are the job's, and last until its next `advance`.
  const void* solution = nullptr;
  /// With their values, if a list was asked for.
  std::optional<std::vector<std::pair<Number, const void*>>> listed = {};
  bool solutions_complete = false;
  NamedCounters counters = {};
  /// Those that took part; 0 without a search.
  int threads = 0;
  std::optional<Standing> resumed = {};
  bool saved = false;
  std::vector<std::string> warnings = {};
  /// Whether a certificate was asked for, and the bound that it proves.
  bool certifying = false;
  std::optional<Number> certified = {};
  std::optional<Standing> first_overruled = {};
  /// Empty without a transport.
  std::optional<int> ranks = {};
  std::vector<Mode> modes = {};
  std::optional<TimeSplit> time_split = {};
};

/// A loaded instance.
class Job {
 public:
  virtual ~Job() = default;
  /// Each is empty unless the plugin gives it.
  virtual std::string group() const = 0;
  virtual std::string describe() const = 0;
  /// Readies a search. Both arguments must outlive it.
  virtual void begin(const Arguments& arguments, const Request& request) = 0;
  /// As those of AnySearch. An exception that ends a search without a host is in the answer.
  virtual Answer advance(const Budget& budget, bnb::detail::WorkerState* host) = 0;
  virtual void interrupt() = 0;
  Answer solve(const Arguments& arguments, const Request& request) {
    begin(arguments, request);
    Answer answer = advance({}, nullptr);
    return answer.stop == Stop::paused ? (interrupt(), advance({}, nullptr)) : std::move(answer);
  }

  /// After a solve that found a solution: the certificate's text, if there is one. The answer gains whatever it has
  /// proven or found.
  virtual std::optional<std::string> certify(Answer& answer, const CertifyingLimits& limits) = 0;

  virtual JsonWriter json_of(const void* solution) const = 0;
  /// After a solve that found a solution.
  virtual void save(const Arguments& arguments) const = 0;
  /// After a solve. Empty unless the plugin has one.
  virtual std::optional<View> view() const = 0;
};

struct SelectorEntry {
  std::string name;
  std::string help;
  std::vector<Option> parameters = {};
  std::string alias = {};
  /// Whether a plugin's own selector of this name replaces it, as the plugin may be the older of the two.
  bool yields = false;
  /// Its number among the plugin's own; empty for a built-in one.
  std::optional<std::size_t> own = {};
};

/// Its members are compiled once, and not in each user's program.
struct Solver {
  /// With the built-in selectors. `converts`: whether the problem's Value converts to a number.
  explicit Solver(bool converts = true);
  Solver(const Solver& other);
  Solver& operator=(const Solver& other);
  ~Solver();

  /// It gets the next number among the plugin's own.
  void add_selector(SelectorEntry&& entry);

  std::string name;
  std::string about;
  /// Empty: the framework's.
  std::string version;
  Sense sense = Sense::minimize;
  std::vector<Option> options;
  std::vector<SelectorEntry> selectors;
  std::string default_selector = "dive";
  std::vector<Command> commands;
  Hooks hooks;
  std::vector<std::string> plugin_hooks;
  bool numeric = false;
  bool warm_starts = false;
  bool witnesses = false;
  bool traces = false;
  bool checkpoints = false;
  bool certifies = false;
  /// Null unless the program has MPI.
  std::unique_ptr<Transport> (*connect)() = nullptr;
  std::function<void(Arguments&)> complete;
  std::function<std::unique_ptr<Job>(Arguments&)> load;
  std::function<std::string(const Arguments&)> revised_reading;
  std::vector<std::string> revisions_after_checkpoints;
  /// Takes the place of `fork` in a sweep, for an interpreter that must know of it.
  std::function<int()> fork;
};

int run_program(const Solver& solver, int argc, const char* const* argv);
SweepStatus run_sweep(const Solver& solver, const Sweep& sweep);

/// Calls `read` with the solution in a JSON file, alone or inside a result. What goes wrong becomes an InputError.
void read_solution_json(const std::string& file, const std::function<void(const nlohmann::json&)>& read);
JsonWriter writer_of(std::string json);
/// The shortest text that reads back as the same number.
std::string to_text(const Number& number);
/// With at most ten digits, unless it is a whole number.
std::string to_short_text(const Number& number);
inline double to_double(const Number& number) {
  return number.index() == 0 ? static_cast<double>(std::get<0>(number)) : std::get<1>(number);
}

}  // namespace bnb::app::detail
