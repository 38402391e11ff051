#pragma once

#include "../../sweep/files/merge.hpp"
#include "../study/study.hpp"
#include "variant_list.hpp"

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace bnb::app::report {

/// The files that `report` was given: sweeps and other solvers' CSV, each as FILE or LABEL=FILE.
class Sources {
 public:
  struct Reading {
    bool keep_histories = false;
    /// Of missing runs.
    std::size_t most_names = 0;
    std::optional<std::string> optima = {};
    /// Sees each run's row and label.
    std::function<void(const nlohmann::json&, const std::string&)> visit = {};
  };

  /// Throws InputError for a file that does not exist.
  explicit Sources(const std::vector<std::string>& words);

  /// All that will be read.
  const std::vector<std::filesystem::path>& files() const { return files_; }
  /// Adds to `findings` what the study does not hold. Throws InputError.
  Study read(const Reading& reading, detail::Merged& findings) const;

 private:
  struct Files {
    Source source;
    std::vector<std::string> names;
  };

  std::vector<Files> sources_;
  std::vector<std::string> empty_;
  std::vector<std::filesystem::path> files_;
};

}  // namespace bnb::app::report
