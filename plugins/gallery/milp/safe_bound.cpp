#include "safe_bound.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace milp {
namespace {

/// The largest rounding error that may pass for a reduced cost of zero: too small to hide any of the costs.
double negligible(std::span<const double> costs) {
  constexpr double share = 1e-6;  // of the least cost, or of 1; the rounding of terms up to 1e9 times as large passes
  double least = 1;
  for (const double cost : costs) {
    if (cost != 0) least = std::min(least, std::abs(cost));
  }
  return share * least;
}

/// The relative error of a term: from reading the file's decimals as doubles, and from the sums in this file.
long double rounding_of(const Model& model) {
  return DBL_EPSILON + LDBL_EPSILON * (model.rows.size() + model.columns.size());
}

/// A column's cost less its coefficients times the rows' multipliers, and the summed sizes of those terms.
struct ReducedCost {
  long double value;
  double size;
};

std::vector<ReducedCost> reduced_costs(const Model& model, std::span<const double> costs,
                                       std::span<const long double> multipliers) {
  std::vector<ReducedCost> reduced;
  reduced.reserve(costs.size());
  for (const double cost : costs) reduced.push_back({cost, std::abs(cost)});
  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    const long double multiplier = multipliers[row];
    if (multiplier == 0) continue;
    for (const auto [column, coefficient] : model.rows[row].terms) {
      reduced[column].value -= multiplier * coefficient;
      reduced[column].size += std::abs(static_cast<double>(multiplier) * coefficient);
    }
  }
  return reduced;
}

}  // namespace

SafeBound safe_bound(const Model& model, const Box& box, std::span<const double> costs,
                     std::vector<long double> multipliers) {
  const long double rounding = rounding_of(model);
  long double sum = 0;
  const auto add = [&](long double term) { sum += term - rounding * std::abs(term); };

  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    const double side = multipliers[row] > 0 ? model.rows[row].range.lower : model.rows[row].range.upper;
    if (std::isinf(side)) {
      multipliers[row] = 0;
    } else {
      add(multipliers[row] * side);
    }
  }

  const std::vector<ReducedCost> reduced = reduced_costs(model, costs, multipliers);
  const double allowed_error = negligible(costs);
  std::vector<double> rates(box.size());
  for (std::size_t column = 0; column < box.size(); ++column) {
    const long double error = rounding * reduced[column].size;
    const long double least = reduced[column].value - error, most = reduced[column].value + error;
    const auto [lower, upper] = box[column];
    if (least > 0 || most < 0) {
      const double end = least > 0 ? lower : upper;
      if (std::isinf(end)) return {};
      rates[column] = static_cast<double>(least > 0 ? least : most);
      if (end != 0) add(end * (end > 0 ? least : most));
      continue;
    }
    // This alone is trusted: that a reduced cost is zero if rounding hides its sign and could hide no cost. That of a
    // basic column is zero, and any other value times an infinite end would leave no bound.
    if (std::isinf(upper - lower) && error > allowed_error) return {};
    const double finite = std::clamp(0.0, lower, upper);
    add(std::min(most * (std::isinf(lower) ? finite : lower), least * (std::isinf(upper) ? finite : upper)));
  }
  const auto cost = static_cast<double>(sum);
  return std::isfinite(cost) ? SafeBound{cost, std::move(rates)} : SafeBound{};
}

std::vector<double> residuals(const Model& model, const Box& box, std::span<const double> costs,
                              std::span<const long double> multipliers) {
  const std::vector<ReducedCost> reduced = reduced_costs(model, costs, multipliers);
  const double allowed_error = negligible(costs);
  std::vector<double> residuals(box.size());
  for (std::size_t column = 0; column < box.size(); ++column) {
    // Where zero would not be trusted, a reduced cost must plainly favour the column's finite end.
    const long double error = rounding_of(model) * reduced[column].size;
    const int lean = int{box[column].upper == infinity} - int{box[column].lower == -infinity};
    residuals[column] = static_cast<double>(reduced[column].value - (error > allowed_error ? 2 * lean * error : 0));
  }
  return residuals;
}

}  // namespace milp
