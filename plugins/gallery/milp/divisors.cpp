#include "divisors.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>

namespace milp {
namespace {

constexpr double largest_scale = 1e4;  // at a finer step, nearly every side is within the tolerance of a multiple
constexpr double exact_below = 1e15;   // a double tells all decimals of 15 digits apart

/// Of the coefficients times `scale`, as the file wrote them, apart from those of fixed columns. Nothing unless all
/// are whole and belong to integer columns.
std::optional<std::int64_t> common_divisor(const Row& row, const Model& model, double scale) {
  std::int64_t divisor = 0;
  for (const auto [column, coefficient] : row.terms) {
    if (model.box[column].lower == model.box[column].upper) continue;
    const double scaled = std::round(coefficient * scale);
    if (!model.columns[column].integer || std::abs(scaled) >= exact_below || scaled / scale != coefficient) return {};
    divisor = std::gcd(divisor, std::llround(scaled));
  }
  return divisor;
}

}  // namespace

bool round_to_divisor(Row& row, const Model& model) {
  double scale = 1;
  auto divisor = common_divisor(row, model, scale);
  while (!divisor && scale < largest_scale) divisor = common_divisor(row, model, scale *= 10);
  if (divisor.value_or(0) == 0) return true;

  double fixed = 0, size = 0;
  bool is_exact = scale == 1;
  for (const auto [column, coefficient] : row.terms) {
    if (model.box[column].lower != model.box[column].upper) continue;
    fixed += coefficient * model.box[column].lower;
    size += std::abs(coefficient * model.box[column].lower);
    is_exact &= is_whole(coefficient) && is_whole(model.box[column].lower);
  }
  // No solution is lost: a multiple stays even if it misses the range by the tolerance and by every rounding here.
  const double step = static_cast<double>(*divisor) / scale;
  const auto slack = [&](double side) {
    return feasibility + (row.terms.size() + 8) * DBL_EPSILON * (size + std::abs(side));
  };
  const double least = std::ceil((row.range.lower - fixed - slack(row.range.lower)) / step);
  const double most = std::floor((row.range.upper - fixed + slack(row.range.upper)) / step);
  if (least > most) return false;
  if (!is_exact || size >= exact_below) return true;
  const auto [lower, upper] = row.range;
  if (std::abs(least * step) < exact_below) row.range.lower = std::clamp(fixed + least * step, lower, upper);
  if (std::abs(most * step) < exact_below) row.range.upper = std::clamp(fixed + most * step, lower, upper);
  return true;
}

}  // namespace milp
