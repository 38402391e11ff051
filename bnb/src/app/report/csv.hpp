#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstddef>
#include <iosfwd>
#include <string>
#include <vector>

namespace bnb::app::report {

/// Sweep rows for a spreadsheet, one line a run (RFC 4180). Numbers are bare. Text is quoted, and gets an apostrophe
/// wherever a spreadsheet could take it for the start of a formula.
class Csv {
 public:
  void add(const nlohmann::json& row);
  void write(std::ostream& out) const;

 private:
  /// Lines are held back because any row may bring a new option, which is a new column.
  struct Line {
    std::string text;
    std::size_t options = 0;
  };

  std::vector<std::string> options_;
  std::vector<Line> lines_;
};

}  // namespace bnb::app::report
