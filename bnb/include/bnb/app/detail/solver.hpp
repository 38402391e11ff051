#pragma once

#include <bnb/app/arguments.hpp>
#include <bnb/app/sweep.hpp>
#include <bnb/app/view.hpp>
#include <bnb/observe/zones.hpp>
#include <bnb/ranks/transport.hpp>

#include <nlohmann/json_fwd.hpp>

#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace bnb::app {

/// An objective or a bound as users see it.
using Number = std::variant<std::int64_t, double>;

// A plugin with its types erased: all that the compiled part of bnb::app knows of it.
namespace detail {

class Recording;
struct Answer;

struct Standing : Counters {
  double seconds = 0;
  std::uint64_t open = 0;
  std::optional<Number> objective = {};
  std::optional<Number> bound = {};
  std::optional<double> gap = {};
};

/// What a run needs beyond its Arguments.
struct Request {
  /// The time limit and all reported times count from here.
  std::chrono::steady_clock::time_point began;
  Seconds time_limit = {};
  std::optional<std::size_t> memory_limit = {};
  /// An index into Solver::selectors, and the values of its parameters.
  std::size_t selector = 0;
  Arguments parameters = {};
  std::optional<std::string> warm_start = {};
  double absolute_gap = 0;
  std::optional<std::size_t> solutions = {};
  std::size_t history_limit = 1000;
  const std::atomic<bool>* cancel = nullptr;
  std::function<std::size_t()> memory_in_use = {};
  std::shared_ptr<void>* remains = nullptr;
  struct Saving {
    std::string file;
    std::optional<Seconds> every = {};
    std::function<void(const std::string&)> on_error = {};
    std::string code = {};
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
  /// Called at each incumbent with a function that does the work of reporting it, for the caller to time.
  std::function<void(const std::function<void()>&)> on_incumbent = {};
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
  /// Empty until the instance is loaded.
  std::optional<Sense> sense = {};
  /// The values of the listed solutions, if a list was asked for.
  std::optional<std::vector<Number>> listed = {};
  bool solutions_complete = false;
  NamedCounters counters = {};
  /// Those that took part; 0 without a search.
  int threads = 0;
  std::optional<Standing> resumed = {};
  bool saved = false;
  std::vector<std::string> warnings = {};
};

/// A loaded instance.
class Job {
 public:
  virtual ~Job() = default;
  /// Empty unless the plugin names one.
  virtual std::string group() const = 0;
  virtual Answer solve(const Arguments& arguments, const Request& request) = 0;
  /// These three are for after a solve that found a solution.
  virtual std::string listed_json(std::size_t place) const = 0;
  virtual std::string solution_json() const = 0;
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
};

struct Solver {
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
  /// Null unless the program has MPI.
  std::unique_ptr<Transport> (*connect)() = nullptr;
  std::function<void(Arguments&)> complete;
  std::function<std::unique_ptr<Job>(Arguments&)> load;
  std::function<std::string(const Arguments&)> revised_reading;
  /// Takes the place of `fork` in a sweep, for an interpreter that must know of it.
  std::function<int()> fork;
};

int run_program(const Solver& solver, int argc, const char* const* argv);
SweepStatus run_sweep(const Solver& solver, const Sweep& sweep);

/// Calls `read` with the solution in a JSON file, alone or inside a result. What goes wrong becomes an InputError.
void read_solution_json(const std::string& file, const std::function<void(const nlohmann::json&)>& read);
/// The shortest text that reads back as the same number.
std::string to_text(const Number& number);
inline double to_double(const Number& number) {
  return number.index() == 0 ? static_cast<double>(std::get<0>(number)) : std::get<1>(number);
}

}  // namespace detail
}  // namespace bnb::app
