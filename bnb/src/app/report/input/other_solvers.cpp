#include "other_solvers.hpp"

#include "decimal.hpp"
#include "row.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace bnb::app::report {
namespace {

/// SCIP and CPLEX write this for a bound that they do not have, and other solvers more.
constexpr long double solvers_infinity = 1e20L;

struct StatusWord {
  /// Folded, with a space on either side of each.
  std::string_view words;
  const char* status;
  const char* stop;
};

constexpr std::array<StatusWord, 9> statuses = {{{" optimal opt solved ok ", "optimal", "exhausted"},
                                                 {" infeasible ", "infeasible", "exhausted"},
                                                 {" unbounded ", "unbounded", "exhausted"},
                                                 {" gaplimit ", "feasible", "gap"},
                                                 {" timeout timelimit timedout ", "unknown", "time"},
                                                 {" memout memlimit memorylimit outofmemory ", "unknown", "memory"},
                                                 {" nodelimit ", "unknown", "nodes"},
                                                 {" feasible unknown unsolved ", "unknown", ""},
                                                 {" error crash abort fail failed ", "error", ""}}};

const StatusWord& status_in(const text::Table& file, std::size_t column) {
  const std::string word = ' ' + text::folded(file.cell(column)) + ' ';
  for (const StatusWord& status : statuses) {
    if (status.words.find(word) != std::string_view::npos) return status;
  }
  file.fail(
      "the status " + excerpt(file.cell(column)) +
      " is none of optimal, infeasible, unbounded, feasible, unknown, timeout, memout, nodelimit, gaplimit, error");
}

Row json_of(long double value) {
  const bool whole = value == std::floor(value) && std::abs(value) < 9e18L;
  return whole ? Row(static_cast<std::int64_t>(value)) : Row(static_cast<double>(value));
}

class Reader {
 public:
  explicit Reader(text::Table titled) : file_(std::move(titled)) {}

  bool next() { return file_.next(); }

  Row row() {
    const StatusWord& status = status_in(file_, status_);
    Row row = {{"line", file_.number()}, {"instance", name(instance_)}, {"status", status.status}};
    if (*status.stop != 0) row["stop"] = status.stop;
    row["options"]["selector"] = name(variant_);
    if (!file_.cell(group_).empty()) row["group"] = file_.cell(group_);
    if (!file_.cell(seed_).empty()) row["options"]["seed"] = file_.cell(seed_);
    if (!file_.cell(sense_).empty()) row["sense"] = sense();
    add_effort(row, "seconds", seconds_);
    add_effort(row, "expanded", nodes_);
    if (row.contains("expanded") && !row["expanded"].is_number_integer()) {
      file_.fail("nodes " + excerpt(file_.cell(nodes_)) + " is no whole number");
    }
    const std::string_view stop = status.stop;
    if (!row.contains("seconds") && (stop == "exhausted" || stop == "gap"))
      file_.fail("a solved run needs its seconds");
    add_value(row, "objective", objective_);
    add_value(row, "bound", bound_);
    if (row["status"] == "unknown" && row.contains("objective")) row["status"] = "feasible";
    // A stated bound is kept: solvers call a run optimal once the gap is small.
    if (row["status"] == "optimal" && !row.contains("bound")) add_value(row, "bound", objective_);
    add_counters(row);
    return row;
  }

 private:
  std::string_view name(std::size_t column) const {
    if (file_.cell(column).empty()) file_.fail("the " + file_.titles()[column] + " is empty");
    return file_.cell(column);
  }

  const char* sense() const {
    const std::string word = text::folded(file_.cell(sense_));
    if (word.starts_with("min")) return "minimize";
    if (word.starts_with("max")) return "maximize";
    file_.fail("the sense " + excerpt(file_.cell(sense_)) + " is neither min nor max");
  }

  void add_effort(Row& row, const char* key, std::optional<std::size_t> column) {
    const auto number = number_in(file_, column);
    if (!number) return;
    if (number->value < 0) file_.fail(file_.titles()[*column] + ' ' + excerpt(file_.cell(column)) + " is negative");
    row[key] = json_of(number->value);
  }

  void add_value(Row& row, const char* key, std::optional<std::size_t> column) {
    const auto number = number_in(file_, column);
    if (!number || std::abs(number->value) >= solvers_infinity) return;
    row[key] = json_of(number->value);
    row["rounding"][key] = number->rounding;
  }

  /// These columns may hold anything, so only what is plainly a number is taken.
  void add_counters(Row& row) const {
    const std::array<std::optional<std::size_t>, 10> known = {instance_, variant_, status_, seconds_, objective_,
                                                              bound_,    nodes_,   seed_,   sense_,   group_};
    for (std::size_t column = 0; column < file_.titles().size(); ++column) {
      if (std::ranges::find(known, column) != known.end() || file_.titles()[column].empty()) continue;
      if (const auto count = parse_decimal(file_.cell(column))) {
        row["counters"][file_.titles()[column]] = json_of(count->value);
      }
    }
  }

  text::Table file_;
  std::size_t instance_ = file_.column({"instance"});
  std::size_t variant_ = file_.column({"variant", "solver"});
  std::size_t status_ = file_.column({"status"});
  std::size_t seconds_ = file_.column({"seconds", "time", "times", "runtime"});
  std::optional<std::size_t> objective_ = file_.find_column({"objective", "primalbound", "cost"});
  std::optional<std::size_t> bound_ = file_.find_column({"bound", "dualbound"});
  std::optional<std::size_t> nodes_ = file_.find_column({"nodes", "expanded"});
  std::optional<std::size_t> seed_ = file_.find_column({"seed"});
  std::optional<std::size_t> sense_ = file_.find_column({"sense"});
  std::optional<std::size_t> group_ = file_.find_column({"group"});
};

}  // namespace

void read_other_solvers(const Text& text, const std::function<void(const Row&)>& visit) {
  text::Table table(text);
  table.find_titles({"instance"}, study_layout,
                    "this is neither a sweep's row nor the titles of a CSV with instance, variant, status and seconds");
  for (Reader reader(std::move(table)); reader.next();) visit(reader.row());
}

}  // namespace bnb::app::report
