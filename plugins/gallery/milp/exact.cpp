#include "exact.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <stdexcept>

namespace milp {
namespace {

constexpr int most_decimals = 22;       // the last power of ten that a double holds exactly
constexpr double most_digits = 1e15;    // a double tells all decimals of 15 digits apart
constexpr double largest_scale = 1e80;  // GLPK's scaling and pricing multiply such numbers, which must not overflow

/// Multiplies by the power of ten that makes whole numbers of the decimals in the file, so that 0.1 + 0.2 is 0.3.
/// Returns false, and changes nothing, if they have too many digits.
bool scale_decimals(const std::vector<double*>& numbers) {
  double scale = 1;
  for (int decimals = 0; decimals <= most_decimals; ++decimals, scale *= 10) {
    const auto fits = [&](const double* number) {
      const double scaled = std::round(*number * scale);
      if (is_whole(*number)) return std::isinf(*number) || std::fma(*number, scale, -scaled) == 0;
      return std::abs(scaled) < most_digits && scaled / scale == *number;
    };
    if (!std::ranges::all_of(numbers, fits)) continue;
    for (double* number : numbers) *number = std::round(*number * scale);
    return true;
  }
  return false;
}

/// Multiplies by the power of two that makes whole numbers of the doubles.
void scale_doubles(const std::vector<double*>& numbers) {
  double scale = 1;
  for (const double* number : numbers) {
    while (!is_whole(*number * scale) && scale <= largest_scale) scale *= 2;
  }
  if (scale > largest_scale) throw too_far_apart();
  for (double* number : numbers) *number *= scale;
}

/// How far a row is widened if its decimals cannot be kept: by their rounding, so that three times 0.3333333333333333
/// is 1, but no further than a solution may miss it.
double slack_of(const Row& row, const Box& box) {
  double size = 0, misread = 0;
  for (const double side : {row.range.lower, row.range.upper}) {
    if (std::isfinite(side)) size += std::abs(side);
    if (!is_whole(side)) misread = std::max(misread, DBL_EPSILON / 2 * std::abs(side));
  }
  for (const auto [column, coefficient] : row.terms) {
    const auto far = [](double end) { return std::isinf(end) ? 1 : std::abs(end); };
    if (!is_whole(coefficient))
      size += std::abs(coefficient) * std::max(far(box[column].lower), far(box[column].upper));
  }
  return misread + std::min(DBL_EPSILON * size, feasibility / 2);
}

void make_whole(Row& row, const Box& box) {
  std::vector<double*> numbers{&row.range.lower, &row.range.upper};
  for (Term& term : row.terms) numbers.push_back(&term.coefficient);
  if (scale_decimals(numbers)) return;
  const double slack = slack_of(row, box);
  row.range = {row.range.lower - slack, row.range.upper + slack};
  scale_doubles(numbers);
}

Model in_whole_numbers(Model model) {
  std::vector<double*> costs;
  for (int column = 0; column < std::ssize(model.columns); ++column) {
    model.columns[column].cost *= model.sign();
    costs.push_back(&model.columns[column].cost);
    Range& range = model.box[column];
    if (model.columns[column].integer || (is_whole(range.lower) && is_whole(range.upper))) continue;
    model.rows.push_back({{{column, 1}}, range});  // a row can be scaled, and a range cannot
    range = {std::floor(range.lower), std::ceil(range.upper)};
  }
  if (!scale_decimals(costs)) scale_doubles(costs);
  for (Row& row : model.rows) make_whole(row, model.box);
  return model;
}

}  // namespace

ExactRelaxation::ExactRelaxation(const Model& model) : model_(model), whole_(in_whole_numbers(model)), lp_(whole_) {}

Relaxed ExactRelaxation::solve(const Box& box, bool costs, const std::function<bool()>& stop) {
  for (int column = 0; column < std::ssize(box); ++column) {
    lp_.set_range(column, whole_.columns[column].integer ? box[column] : whole_.box[column]);
  }
  lp_.use_costs(costs);
  Relaxed relaxed = lp_.solve_exactly(stop);
  if (relaxed.point.empty()) return relaxed;

  // The optimum comes back in doubles, so the terms of its cost are rounded, unless they are whole.
  long double cost = 0, size = 0;
  for (int column = 0; column < std::ssize(box); ++column) {
    double& value = relaxed.point[column];
    const double price = costs ? model_.sign() * model_.columns[column].cost : 0;
    cost += static_cast<long double>(price) * value;
    size += is_whole(value) ? 0 : std::abs(price * value);
    if (!model_.columns[column].integer) value = std::clamp(value, model_.box[column].lower, model_.box[column].upper);
  }
  relaxed.estimate = static_cast<double>(cost);
  relaxed.bound.cost = static_cast<double>(cost - 2 * DBL_EPSILON * size);
  return relaxed;
}

}  // namespace milp
