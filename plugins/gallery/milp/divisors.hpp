#pragma once

#include "model.hpp"

namespace milp {

/// A row of integer columns takes only multiples of its coefficients' common divisor, so 6x - 4y is never 7. Narrows
/// the row's range to such multiples, and returns false if none is left. Branching would never show that on an infinite
/// box.
bool round_to_divisor(Row& row, const Model& model);

}  // namespace milp
