#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace bnb::text {

/// A file that cannot be used. `what()` reads "FILE:LINE: CAUSE", or "FILE: CAUSE" when the line is 0.
class InputError : public std::runtime_error {
 public:
  InputError(std::string file, std::size_t line, std::string cause)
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

}  // namespace bnb::text
