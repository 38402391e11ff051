#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace bnb::app::report {

/// The primal and the dual bound after a number of expansions.
struct Bounds {
  double expanded = 0;
  std::optional<double> objective = {};
  std::optional<double> bound = {};

  /// |objective - bound|
  std::optional<double> difference() const;
  /// The difference in per cent of the objective. Empty when only the objective is 0.
  std::optional<double> gap() const;
};

/// What the statistics need of one sweep row.
struct Run {
  struct ZoneSizes {
    double dual = 0;
    double optimal = 0;
    double primal = 0;
  };

  bool failed = false;
  /// Whether it proved an optimum, or that there is no solution.
  bool solved = false;
  Bounds end;
  double dive_breaks = 0;
  double max_open = 0;
  double seconds = 0;
  std::optional<ZoneSizes> zones;
  std::optional<Bounds> first_incumbent;
  double first_seconds = 0;
  /// By rising `expanded`. Kept for solved runs only.
  std::vector<Bounds> history;

  /// Where a solved run stood after so many expansions.
  Bounds after(double expanded) const;
};

/// The runs on one instance, one for each of its group's selectors; null where the sweep has none.
using Trial = std::vector<const Run*>;

/// Instances that are averaged together, all run with the same options apart from the selector and the seed.
struct Group {
  std::string name;
  std::vector<std::string> selectors;
  std::vector<Trial> trials;
};

/// Collects sweep rows, and sorts them into groups.
class Runs {
 public:
  /// Only the comparisons need histories, which take most of the room.
  explicit Runs(bool keep_histories) : keep_histories_(keep_histories) {}

  /// Keys that are absent, or of another type than a record's, count as null.
  void add(const nlohmann::json& row);

  std::size_t size() const { return entries_.size(); }
  /// The built-in ones in a fixed order, then the others by name.
  std::vector<std::string> selectors() const;
  /// By name, numbers in names by value. An option that differs between two runs on one instance splits the rows' own
  /// groups, and joins their names. The groups point into this object.
  std::vector<Group> groups() const;

 private:
  using Word = std::uint32_t;
  struct Entry {
    Run run;
    Word group = 0;
    Word instance = 0;
    Word selector = 0;
    Word seed = 0;
    /// Names and values of the method's options that are not at their defaults, sorted.
    std::vector<std::pair<Word, Word>> options;
  };

  Word word(const std::string& text);
  std::vector<Word> varied_options() const;

  bool keep_histories_;
  std::map<std::string, Word> words_;
  std::vector<const std::string*> texts_;
  std::deque<Entry> entries_;
};

}  // namespace bnb::app::report
