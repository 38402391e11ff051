#include "model.hpp"

#include <cfloat>
#include <cmath>

namespace milp {
namespace {

/// `size` is that of the rounded numbers that were added up, whose errors come on top of the tolerance.
bool within(const Range& range, long double value, double size) {
  const long double slack = feasibility + 2 * DBL_EPSILON * size;
  const auto error = [](double side) { return is_whole(side) ? 0 : DBL_EPSILON * std::abs(side); };
  return std::isfinite(value) && range.lower - value <= slack + error(range.lower) &&
         value - range.upper <= slack + error(range.upper);
}

}  // namespace

bool holds(const Box& box, std::span<const double> point) {
  if (point.size() != box.size()) return false;
  for (std::size_t column = 0; column < box.size(); ++column) {
    if (!within(box[column], point[column], 0)) return false;
  }
  return true;
}

double Model::objective(std::span<const double> point) const {
  long double sum = constant;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    sum += static_cast<long double>(columns[column].cost) * point[column];
  }
  return static_cast<double>(sum);
}

bool Model::allows(std::span<const double> point) const {
  if (!holds(box, point)) return false;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column].integer && point[column] != std::round(point[column])) return false;
  }
  for (const Row& row : rows) {
    long double sum = 0;
    double size = 0;
    for (const auto [column, coefficient] : row.terms) {
      sum += static_cast<long double>(coefficient) * point[column];
      // A large whole coefficient of an integer column is exact, and must not excuse the rest of its row.
      if (!columns[column].integer || !is_whole(coefficient)) size += std::abs(coefficient * point[column]);
    }
    if (!within(row.range, sum, size)) return false;
  }
  return true;
}

}  // namespace milp
