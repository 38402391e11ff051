#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "../identity.hpp"

// Reading a sweep's file: one JSON object a line.
namespace bnb::app::detail {

/// A checked row: `run` and `input` are identities, `status` is known, `instance` and `group` are strings, `options`
/// and `variant` are objects, and `objective` and `bound` are numbers or null.
struct Row {
  const nlohmann::json& json;
  std::string_view line;
  Identity run = 0;
  bool is_error = false;
};

using RowVisitor = std::function<void(const Row&)>;

/// How a file ends.
struct Ending {
  /// The bytes before the torn line, or all of them.
  std::uint64_t whole_bytes = 0;
  /// The last line is the start of a row, as a sweep that was killed may leave it.
  bool torn = false;
  /// The last row is whole but for its line end.
  bool unterminated = false;
  /// Only for a Slurm task's file: a part of it was passed over.
  bool unreadable = false;
};

/// Streams the rows. Throws InputError for any other line that is no row.
Ending read_rows(std::istream& stream, const std::string& name, const RowVisitor& visit);
/// The same for a file, which may also have been saved as UTF-16. A Slurm task may be writing to its file from another
/// node, and a network file system then shows zeros, pieces of rows or no file at all. Those are passed over.
Ending read_rows(const std::filesystem::path& file, const RowVisitor& visit);

/// Whether the run has decided its instance, or has come to the gap or the cutoff that was asked for.
bool is_solved(const nlohmann::json& row);
/// The run that a row is for, in words.
std::string run_name(const nlohmann::json& row);

/// Where Slurm task `task` of the sweep `out` keeps its rows: "a.jsonl" gives "a.slurm-3.jsonl".
std::filesystem::path task_file(const std::filesystem::path& out, const std::string& task);
/// Those that exist of `out` and its tasks' files.
std::vector<std::filesystem::path> files_of_sweep(const std::filesystem::path& out);

}  // namespace bnb::app::detail
