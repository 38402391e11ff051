#pragma once

#include <bnb/text/input_error.hpp>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>

namespace bnb::text {

/// Reading stops as soon as either is passed.
struct TextLimits {
  std::size_t file_bytes = std::size_t{256} << 20;
  std::size_t line_bytes = std::size_t{16} << 20;
};

/// A line that is not blank, without the spaces and tabs around it.
struct Line {
  /// From 1, as an editor counts.
  std::size_t number = 0;
  std::string_view text;
};

/// A single pass over the lines that are not blank, by `next()` or by a range-for loop. It views its text.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Nothing at the end.
  std::optional<Line> next();

  class Iterator {
   public:
    explicit Iterator(Lines& lines) : lines_(&lines), line_(lines.next()) {}
    const Line& operator*() const { return *line_; }
    void operator++() { line_ = lines_->next(); }
    bool operator==(std::default_sentinel_t) const { return !line_; }

   private:
    Lines* lines_;
    std::optional<Line> line_;
  };
  Iterator begin() { return Iterator(*this); }
  std::default_sentinel_t end() const { return {}; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// A file's text as valid UTF-8 with "\n" line ends, however it was saved: UTF-8, UTF-16 or UTF-32, with or without a
/// byte-order mark, and with LF, CRLF or CR. No-break spaces become spaces, and zero-width spaces are dropped.
class Text {
 public:
  /// Reads a file or a pipe. Throws InputError if it is missing, a folder, not text, or past a limit.
  ///
  /// `trial` lets a line-by-line parser refuse a large file before all of it is in memory. It gets the whole lines of
  /// the first MiB. Its InputError is passed on, unless that names no line or the last, which the cut may be the cause
  /// of.
  static Text read(const std::filesystem::path& file, const TextLimits& limits = {},
                   const std::function<void(const Text&)>& trial = {});
  /// The same for bytes in memory; messages call them `name`.
  static Text decode(std::string_view bytes, std::string name, const TextLimits& limits = {});

  const std::string& name() const { return name_; }
  const std::string& contents() const { return contents_; }
  Lines lines() const& { return Lines(contents_); }
  Lines lines() const&& = delete;
  /// The first line with bytes that are not UTF-8, or 0. They were taken for Windows-1252, which may be the wrong code
  /// page, so a parser to which such letters matter should say so.
  std::size_t first_legacy_line() const { return first_legacy_line_; }

  /// Throws InputError for this file.
  [[noreturn]] void fail(std::size_t line, std::string cause) const;
  /// `field` as a whole number from `least` to `most`. Otherwise throws an InputError that calls it `what`.
  std::int64_t integer(std::size_t line, std::string_view field, std::string_view what, std::int64_t least,
                       std::int64_t most) const;

 private:
  class Builder;
  Text() = default;

  std::string name_;
  std::string contents_;
  std::size_t first_legacy_line_ = 0;
};

}  // namespace bnb::text
