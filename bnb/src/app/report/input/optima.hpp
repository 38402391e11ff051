#pragma once

#include "decimal.hpp"

#include <optional>
#include <string>
#include <vector>

namespace bnb::app::report {

/// What a line of `--optima` says of an instance.
struct KnownValue {
  std::size_t line = 0;
  std::string instance;
  /// An optimum is both of these.
  std::optional<Decimal> solution = {}, bound = {};
  bool infeasible = false;
  bool unbounded = false;
};

/// Reads MIPLIB's `.solu` format, or a CSV with the columns instance and optimum. Throws InputError.
std::vector<KnownValue> read_optima(const Text& text);

}  // namespace bnb::app::report
