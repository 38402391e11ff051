#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace bnb::mapf {

/// What every reader throws. The readers take text that is already decoded, as UTF-8 with "\n" line ends, and a file
/// name for their messages. `what()` reads "FILE:LINE: CAUSE", or "FILE: CAUSE" when the line is 0.
class FormatError : public std::runtime_error {
 public:
  FormatError(std::string file, std::size_t line, std::string cause)
      : std::runtime_error(file + (line > 0 ? ':' + std::to_string(line) : "") + ": " + cause),
        file_(std::move(file)),
        line_(line),
        cause_(std::move(cause)) {}

  const std::string& file() const { return file_; }
  /// From 1; 0 when no single line is at fault.
  std::size_t line() const { return line_; }
  const std::string& cause() const { return cause_; }

 private:
  std::string file_;
  std::size_t line_;
  std::string cause_;
};

/// Takes a warning, as "FILE:LINE: CAUSE". An empty one drops it.
using Warn = std::function<void(const std::string&)>;

/// The readers refuse a file with more cells or nodes, agents, places in all paths together, or levels of XML, JSON or
/// YAML.
inline constexpr int max_cells = 1 << 24;
inline constexpr int max_agents = 1'000'000;
inline constexpr int max_plan_steps = 1 << 26;
inline constexpr int max_nesting = 64;

namespace detail {
/// The last release that came to read a file otherwise than the one before it, or to refuse it.
enum class Revision { none, in_0_2, in_0_3 };
}  // namespace detail

}  // namespace bnb::mapf
