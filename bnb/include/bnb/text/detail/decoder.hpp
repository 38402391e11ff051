#pragma once

#include <bnb/text/detail/encodings.hpp>
#include <bnb/text/input_error.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace bnb::text::detail {

inline constexpr std::size_t chunk_bytes = std::size_t{64} << 10;

inline std::string in_units(std::size_t bytes) {
  return bytes % (1 << 20) == 0 ? std::to_string(bytes >> 20) + " MiB" : std::to_string(bytes) + " bytes";
}

/// Turns bytes into UTF-8 with "\n" line ends, chunk by chunk, so that an endless or binary source is refused without
/// being held in memory. It is header-only, as the kernel's reader of traces links no library. Throws InputError.
class Decoder {
 public:
  Decoder(std::string name, std::size_t line_bytes) : name_(std::move(name)), line_bytes_(line_bytes) {}

  /// The first chunk holds at least eight bytes, or the whole file.
  void feed(std::string_view chunk) {
    if (!std::exchange(begun_, true)) {
      if (is_compressed(chunk)) fail(0, "this is a compressed file or a workbook, not text; unpack or export it");
      encoding_ = detect_encoding(chunk);
    }
    pending_ += chunk;
    consume(3);
  }

  /// After the first chunk, for a file of this size.
  void reserve(std::size_t bytes) { text_.reserve(bytes / encoding_.unit_bytes); }
  void finish() {
    consume(0);
    end_lines_at_returns();
  }

  /// The lines that have ended. They are sound even after an error.
  std::string_view whole_lines() const { return std::string_view(text_).substr(0, line_start_); }
  void drop_whole_lines() { text_.erase(0, std::exchange(line_start_, 0)); }
  /// After `finish`.
  std::string take_text() { return line_start_ = 0, std::exchange(text_, {}); }
  std::size_t first_legacy_line() const { return first_legacy_line_; }

 private:
  static constexpr char32_t end_of_file_mark = 0x1A;  // left by DOS tools

  [[noreturn]] void fail(std::size_t line, std::string cause) const { throw InputError(name_, line, std::move(cause)); }

  /// Leaves up to `keep` bytes, which may be a character that the next chunk completes.
  void consume(std::size_t keep) {
    std::string_view rest = pending_;
    while (rest.size() > keep) {
      rest.remove_prefix(encoding_.unit_bytes == 1 ? take_narrow(rest) : take_wide(rest));
      if (text_.size() - line_start_ > line_bytes_) {
        fail(line_, "the line is longer than the limit of " + in_units(line_bytes_));
      }
    }
    pending_.erase(0, pending_.size() - rest.size());
  }

  std::size_t take_narrow(std::string_view bytes) {
    const auto plain = [](unsigned char c) { return (c >= ' ' && c < 0x7F) || c == '\t'; };
    const std::size_t run = std::ranges::find_if_not(bytes, plain) - bytes.begin();
    if (run > 0 && !ended_) {
      end_lines_at_returns();
      text_.append(bytes.substr(0, run));
      return run;
    }
    Decoded next = from_utf8(bytes);
    if (next.bytes == 0) {
      next = {from_windows_1252(bytes[0]), 1};
      if (first_legacy_line_ == 0) first_legacy_line_ = line_ + returns_;
    }
    put(next.code);
    return next.bytes;
  }

  std::size_t take_wide(std::string_view bytes) {
    const Decoded next = from_wide(bytes, encoding_);
    if (next.bytes == 0) {
      fail(line_ + returns_, "this is not text: it starts as UTF-" + std::to_string(8 * encoding_.unit_bytes) +
                                 ", but is binary, damaged or cut short");
    }
    put(next.code);
    return next.bytes;
  }

  void put(char32_t code) {
    if (code == '\r') {
      ++returns_;
      return;
    }
    if (code == '\n') {
      returns_ = 0;  // CR CR LF, which a second conversion to CRLF leaves, is one line end too
      end_line();
      return;
    }
    end_lines_at_returns();
    if (code == 0xA0 || code == 0x202F || code == '\f' || code == '\v') code = ' ';
    const bool control = code < ' ' ? code != '\t' && code != end_of_file_mark : code >= 0x7F && code < 0xA0;
    if (control || ended_) {
      fail(line_, "this is binary data, not text: it holds the control character " +
                      std::to_string(ended_ ? end_of_file_mark : code));
    }
    ended_ = code == end_of_file_mark;
    // Joining files leaves byte-order marks in the middle.
    if (!ended_ && code != 0xFEFF && code != 0x200B) append_utf8(text_, code);
  }

  void end_lines_at_returns() {
    for (; returns_ > 0; --returns_) end_line();
  }

  void end_line() {
    text_ += '\n';
    line_start_ = text_.size();
    ++line_;
  }

  std::string name_;
  std::size_t line_bytes_;
  std::string text_;
  Encoding encoding_;
  std::string pending_;
  std::size_t line_ = 1;
  std::size_t line_start_ = 0;
  std::size_t first_legacy_line_ = 0;
  std::size_t returns_ = 0;  // carriage returns whose meaning depends on what follows
  bool begun_ = false;
  bool ended_ = false;
};

}  // namespace bnb::text::detail
