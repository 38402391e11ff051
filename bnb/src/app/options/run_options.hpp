#pragma once

#include <bnb/app/detail/solver.hpp>

#include <string>
#include <vector>

#include "command_line.hpp"
#include "values.hpp"

namespace bnb::app::detail {

/// The kernel's limit.
inline constexpr int most_threads = 4096;

/// The options of one run: the plugin's, and then those that every plugin has, unless it has declared them itself.
std::vector<Option> run_options(const Solver& solver);

/// Whether the option only says how a result is written.
bool is_output(const Option& option);

/// Whether the plugin has an option of this name. That wins over a common one which is newer than release 0.1.
bool plugin_declares(const Solver& solver, std::string_view name);
/// Whether such a newer option has a value that is meant for the framework.
bool is_given(const Solver& solver, const Arguments& arguments, std::string_view name);

/// The kernel's part of a run's options.
RunOptions run_options_in(const Solver& solver, const Arguments& arguments);
/// The same from values that have types already, which go into `arguments` for the record. Throws UsageError.
RunOptions run_options_from(const Solver& solver, const std::map<std::string, TypedValue>& given, Arguments& arguments);
/// The names of those options, each with the release 0.N that brought it.
std::map<std::string, int> run_option_releases();

/// For a command that takes these options, those of a run among them.
Syntax syntax_of(const Solver& solver, std::vector<Option> options);

}  // namespace bnb::app::detail
