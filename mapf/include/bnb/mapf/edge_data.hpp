#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::mapf::detail {

/// Whether an edge's datum of this name plainly means a length or a time, as "weight" and "travelTime" do.
bool is_length(std::string_view name);
/// Why an edge of this length cannot be read.
std::string length_refusal(std::string_view name, std::string_view length);

/// Judges what a file or a NetworkX graph says of its edges. Every edge takes one step, so a length other than 1 is
/// refused, and any other number, which might be meant as one, is remembered for a warning.
class EdgeData {
 public:
  /// Gives the cause, if the value is refused.
  std::optional<std::string> note(std::string_view name, std::string_view value, std::size_t line);

  /// 0 unless there is something to warn of.
  std::size_t first_ignored_line() const { return first_ignored_line_; }
  std::string warning() const;
  /// Whether it has refused what release 0.1 passed over.
  bool revised() const { return revised_; }

 private:
  std::vector<std::string> ignored_;
  std::size_t first_ignored_line_ = 0;
  bool revised_ = false;
};

}  // namespace bnb::mapf::detail
