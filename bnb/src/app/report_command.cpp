#include <bnb/app/output_file.hpp>

#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "sweep/merge.hpp"
#include "terminal.hpp"

namespace bnb::app::detail {
namespace {

std::vector<Option> report_options() {
  return {{"file", Kind::input, "the rows of sweeps; their Slurm tasks' files are found beside them", {}, true, true},
          {"missing", Kind::flag, "name all the missing runs, and not only the first twenty"}};
}

/// What the table does not show.
std::string findings(const Merged& merged) {
  std::string text = counted(merged.runs, "run");
  if (merged.errors > 0) text += ", " + counted(merged.errors, "error row") + " among them";
  if (merged.missing == 0) return text + '\n';
  text += "; " + grouped(merged.missing) + " missing:\n";
  for (const std::string& name : merged.missing_names) text.append("  ").append(name).append("\n");
  const std::size_t unnamed = merged.missing - merged.missing_names.size();
  return unnamed == 0 ? text : text + "  and " + grouped(unnamed) + " more, which --missing names\n";
}

int report(const Solver& solver, Given given) {
  if (!given.contains("file")) throw UsageError("FILE is required");
  const SweepFiles files(given.at("file"));
  given.at("file").resize(1);
  const std::vector<Option> options = report_options();
  const Arguments arguments(single_values(options, given), warning_printer(solver));
  std::vector<std::filesystem::path> inputs = files.rows;
  inputs.insert(inputs.end(), files.rosters.begin(), files.rosters.end());
  check_outputs(outputs_of(options, arguments), inputs);

  const Merged merged = merge(
      files, [](const nlohmann::json& /*row*/) {}, arguments.flag("missing") ? SIZE_MAX : 20);
  print(findings(merged));
  for (const std::string& warning : merged.warnings) arguments.warn(warning);
  for (const std::string& contradiction : merged.contradictions) complain(solver.name + ": " + contradiction);
  return merged.contradictions.empty() ? exit_success : exit_failure;
}

}  // namespace

Action report_command(const Solver& solver) {
  return {{report_options(), {"file"}}, {}, [&](const Given& given) { return report(solver, given); }};
}

}  // namespace bnb::app::detail
