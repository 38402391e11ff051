#pragma once

#include <bnb/app/detail/solver.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "../options/command_line.hpp"

namespace bnb::app::detail {

inline constexpr int exit_success = 0;
/// A check or a validation failed, a sweep has error rows, or an internal error.
inline constexpr int exit_failure = 1;
inline constexpr int exit_usage = 2;
/// Or unbounded: there is no optimum.
inline constexpr int exit_infeasible = 3;
inline constexpr int exit_unfinished = 4;
/// No solution beats the cutoff.
inline constexpr int exit_cutoff = 5;

/// One of the program's commands.
struct Action {
  Syntax syntax;
  /// The end of its --help.
  std::string notes;
  /// Gives the exit code.
  std::function<int(const Given&)> run;
};

Action solve_command(const Solver& solver, std::chrono::steady_clock::time_point began);
Action sweep_command(const Solver& solver);
Action report_command(const Solver& solver);
Action check_command();

/// --config and --quiet.
std::vector<Option> session_options();
/// Prints "PROGRAM: warning: ...".
Arguments::Warn warning_printer(const Solver& solver);
/// The values that name files to read, or files to write.
std::vector<std::filesystem::path> inputs_of(const std::vector<Option>& options, const Arguments& arguments);
std::vector<std::filesystem::path> outputs_of(const std::vector<Option>& options, const Arguments& arguments);

}  // namespace bnb::app::detail
