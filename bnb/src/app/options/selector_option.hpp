#pragma once

#include <bnb/app/detail/solver.hpp>

#include <string>
#include <vector>

namespace bnb::app::detail {

/// A parsed `--selector NAME[:key=value,...]`.
struct Selection {
  std::size_t index = 0;
  Arguments parameters = {};
  /// With the name for an alias, and with every parameter.
  std::string full = {};
  /// The same without the parameters that have their default.
  std::string brief = {};
};

/// Throws UsageError, which lists the selectors or the parameters that there are.
Selection parse_selector(const Solver& solver, const std::string& text);

/// The same for a sweep, where a whole-number parameter may be a range. Gives each selector in its brief form.
std::vector<std::string> selectors_in(const Solver& solver, const std::string& text);

BuiltInMethod built_in_method(std::string_view name, const Arguments& parameters);

/// For --help.
std::string selector_help(const Solver& solver);

}  // namespace bnb::app::detail
