#pragma once

#include <bnb/app/detail/solver.hpp>

#include <string>
#include <vector>

namespace bnb::app::detail {

/// The options of one run: the plugin's, and then those that every plugin has, unless it has declared them itself.
std::vector<Option> run_options(const Solver& solver);

/// Whether the option only says how a result is written.
bool is_output(const Option& option);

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

/// For --help.
std::string selector_help(const Solver& solver);

}  // namespace bnb::app::detail
