#pragma once

#include <bnb/text/text.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace bnb::text {

/// A reader's place in a text, whose errors and warnings name the file and the line. Copy it to look ahead.
class Source {
 public:
  /// Views both. The contents are decoded, as those of a `Text` are.
  Source(std::string_view contents, std::string_view file) : rest_(contents), file_(file) {}
  explicit Source(const Text& text) : Source(text.contents(), text.name()) {}
  explicit Source(const Text&&) = delete;

  /// Moves to the next line that holds more than the blanks and separators of a spreadsheet's empty row.
  bool next_line();
  std::string_view file() const { return file_; }
  /// Trimmed, and empty at the end.
  std::string_view line() const { return line_; }
  /// From 1. At the end, that of the last line that was not empty.
  std::size_t number() const { return number_; }
  /// The text after this line.
  std::string_view rest() const { return rest_; }

  InputError error_at(std::size_t line, std::string cause) const {
    return {std::string(file_), line, std::move(cause)};
  }
  [[noreturn]] void fail(std::string cause) const { throw error_at(number_, std::move(cause)); }
  void warn(const Warn& warn, std::size_t line, std::string cause) const;

  /// `field` as a whole number, of any size or from `least` to `most`. Otherwise fails, and calls it `what`.
  std::int64_t integer(std::string_view field, std::string_view what) const;
  std::int64_t integer_at(std::size_t line, std::string_view field, std::string_view what, std::int64_t least,
                          std::int64_t most) const;

 protected:
  /// With the tabs of any empty cells at its ends.
  std::string_view untrimmed_line() const { return untrimmed_; }
  /// Passes over the further lines that a quoted cell has taken, up to the one that ends at `end`.
  void continue_after(const char* end);

 private:
  std::string_view rest_;
  std::string_view file_;
  std::string_view line_;
  std::string_view untrimmed_;
  std::size_t number_ = 0;
  std::size_t passed_ = 0;
};

}  // namespace bnb::text
