#pragma once

#include "relaxation.hpp"

namespace milp {

/// The linear program in rational arithmetic, which is slow: for the boxes that rounding errors leave undecided.
/// GLPK's exact method replaces every number but a whole one by a nearby fraction, so it gets a copy of the model in
/// which each row, and the costs, are multiplied until they are whole.
class ExactRelaxation {
 public:
  /// Takes the model as it was read, so that the rounding errors of `presolve` play no part. Throws std::runtime_error
  /// if its numbers are too far apart to be made whole.
  explicit ExactRelaxation(const Model& model);

  /// Only the integer columns' ranges are taken from the `box`. Without `costs` every point costs nothing.
  Relaxed solve(const Box& box, bool costs, const std::function<bool()>& stop);
  int take_iterations() { return lp_.take_iterations(); }

 private:
  const Model& model_;
  Model whole_;
  Relaxation lp_;
};

}  // namespace milp
