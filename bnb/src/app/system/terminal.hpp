#pragma once

#include <bnb/text/words.hpp>

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace bnb::app::detail {

/// Writes to standard output. Throws OutputError if that fails.
void print(std::string_view text);
/// Writes a line to standard error.
void complain(std::string_view line);

/// With control characters other than line ends replaced, so that a file's name cannot command the terminal.
std::string printable(std::string_view text);
/// With this many decimals, and no sign on a zero.
std::string fixed(double value, int decimals);
using text::counted, text::grouped;

/// A line on standard error that is drawn again and again, and wiped at the end. Nothing unless that is a terminal.
class StatusLine {
 public:
  explicit StatusLine(bool wanted);
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { wipe(); }

  bool live() const { return live_; }
  /// Whether it is time to draw: ten times a second.
  bool due() const;
  void draw(std::string text);
  void wipe();

 private:
  bool live_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_ = {};
};

}  // namespace bnb::app::detail
