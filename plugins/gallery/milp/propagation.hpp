#pragma once

#include "model.hpp"

namespace milp {

/// Narrows the ranges of integer columns to what each row leaves them, given the ranges of its other columns.
class Propagator {
 public:
  explicit Propagator(const Model& model);

  /// Begins with the rows of the `changed` columns, and adds to those each column that it narrows. Returns false if the
  /// box holds no solution.
  bool narrow(const Model& model, Box& box, std::vector<int>& changed) const;

 private:
  std::vector<std::vector<int>> rows_of_;
};

/// A model with the same solutions, costs that are to be minimised, and a relaxation that is smaller and tighter
/// (Savelsbergh, 1994). Rounding may let further points in, but keeps none out. If it is plain that there is no
/// solution, a range of its box is empty.
Model presolve(Model model);

/// The largest whole number of which every solution's cost is a multiple, or 0.
double cost_step(const Model& model);

}  // namespace milp
