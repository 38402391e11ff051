#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace bnb::app::detail {

/// A job array, each task of which runs `command` with `--slurm-task=INDEX` added.
struct JobArray {
  std::string name;
  /// In rising order.
  std::vector<int> tasks;
  int cpus = 1;
  /// The sweep's file, beside which the tasks' logs go.
  std::filesystem::path out;
  /// For sbatch. They come last, and so override ours.
  std::vector<std::string> options;
  std::vector<std::string> command;
};

/// Runs sbatch, which prints for itself, and gives its exit code. Throws UsageError if there is no sbatch.
int submit(const JobArray& array);

}  // namespace bnb::app::detail
