#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "../identity.hpp"

namespace bnb::app::detail {

/// The rungs of a climb that have no row because a lower one was not solved.
struct Unreached {
  Identity failed_run = 0;
  /// The option that the climb raises, and its values on those rungs.
  std::string option;
  std::vector<double> values;
};

/// What merging has found, besides the rows.
struct Merged {
  std::size_t runs = 0;
  std::size_t errors = 0;
  std::size_t missing = 0;
  /// The names of the missing runs, up to the limit that was asked for.
  std::vector<std::string> missing_names;
  /// These do not count as missing.
  std::vector<Unreached> unreached;
  std::vector<std::string> contradictions;
  std::vector<std::string> warnings;
  /// Those of them that tell of lines which cannot be read.
  std::vector<std::string> damage;
};

/// The files that stand for these sweeps: each one named, its Slurm tasks' files, and the lists of runs beside them.
struct SweepFiles {
  /// Throws InputError for a sweep of which there is no file.
  explicit SweepFiles(const std::vector<std::string>& names);

  std::vector<std::filesystem::path> rows;
  std::vector<std::filesystem::path> run_lists;
};

/// Calls `visit` once a run: with its first row that is no error, or else with its last error row. Only error rows are
/// held in memory. Throws InputError.
Merged merge(const SweepFiles& files, const std::function<void(const nlohmann::json&)>& visit, std::size_t most_names);

}  // namespace bnb::app::detail
