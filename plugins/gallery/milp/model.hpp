#pragma once

#include <bnb/app/arguments.hpp>
#include <bnb/app/text.hpp>
#include <bnb/kernel/verdict.hpp>

#include <cmath>
#include <filesystem>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace milp {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// How far a solution may miss a row or a bound, as is usual among solvers.
constexpr double feasibility = 1e-6;

/// Infinity counts as whole.
inline bool is_whole(double number) { return number == std::rint(number); }

inline std::runtime_error too_far_apart() {
  return std::runtime_error("the model's numbers are too far apart to be solved reliably");
}

struct Range {
  double lower = -infinity, upper = infinity;
  void serialize(auto& archive) { archive(lower, upper); }
  friend bool operator==(const Range&, const Range&) = default;
};
/// A range for each column.
using Box = std::vector<Range>;

struct Column {
  std::string name;
  bool integer = false;
  double cost = 0;
};

struct Term {
  int column;
  double coefficient;
};

struct Row {
  std::vector<Term> terms;
  Range range;
};

/// A mixed-integer linear program.
struct Model {
  bnb::Sense sense = bnb::Sense::minimize;
  double constant = 0;
  std::vector<Column> columns;
  Box box;
  std::vector<Row> rows;

  /// The factor that turns the objective into one to be minimised.
  double sign() const { return sense == bnb::Sense::minimize ? 1 : -1; }
  double objective(std::span<const double> point) const;
  /// Whether the point is whole where it must be, and within `feasibility` of the box and the rows.
  bool allows(std::span<const double> point) const;
};

bool holds(const Box& box, std::span<const double> point);

/// Reads fixed or free MPS. Throws bnb::app::InputError.
Model read_mps(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn);
/// Whether release 0.2 took the file for another model.
bool reading_revised(const std::filesystem::path& file);

}  // namespace milp
