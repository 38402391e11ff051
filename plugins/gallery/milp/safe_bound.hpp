#pragma once

#include "model.hpp"

namespace milp {

/// What is proven of the points of a box that satisfy the rows.
struct SafeBound {
  /// None costs less. Infinite if there is none.
  double cost = -infinity;
  /// Empty, or for each column: how much more a point costs for each unit above the column's lower end if positive, or
  /// below its upper end if negative.
  std::vector<double> rates = {};
};

/// A bound from a multiplier for each row (Neumaier and Shcherbina, 2004). A point's cost is the sum of the rows times
/// their multipliers and the columns times their reduced costs, so it is at least the sum of each term's least value.
/// That holds for any multipliers: the errors of the simplex method that gave them can only weaken it.
/// If all `costs` are zero, a bound above zero shows that there is no point.
SafeBound safe_bound(const Model& model, const Box& box, std::span<const double> costs,
                     std::vector<long double> multipliers);

/// For each column, how far its reduced cost is above the value that `safe_bound` needs of a basic one.
std::vector<double> residuals(const Model& model, const Box& box, std::span<const double> costs,
                              std::span<const long double> multipliers);

}  // namespace milp
