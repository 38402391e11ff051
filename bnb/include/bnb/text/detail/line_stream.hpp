#pragma once

#include <bnb/text/detail/decoder.hpp>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <streambuf>
#include <string>
#include <string_view>

namespace bnb::text::detail {

/// The lines that are not blank, of a text that may be too large to hold.
class LineStream {
 public:
  LineStream(std::streambuf& source, std::size_t line_bytes) : source_(source), decoder_({}, line_bytes) {}

  /// Returns false at the end. Throws InputError for bytes that are not text, once all lines before them are read.
  bool next() {
    while (!rest_.empty() || refill()) {
      const std::size_t length = std::min(rest_.find('\n'), rest_.size());
      line_ = rest_.substr(0, length);
      terminated_ = length < rest_.size();
      rest_.remove_prefix(length + terminated_);
      ++passed_;
      if (line_.find_first_not_of(" \t") != std::string_view::npos) return number_ = passed_, true;
    }
    return false;
  }

  std::string_view text() const { return line_; }
  /// Of the last line that was not blank, from 1.
  std::uint64_t number() const { return number_; }
  /// Whether a line break follows the line.
  bool terminated() const { return terminated_; }

 private:
  bool refill() {
    while (rest_.empty() && !ended_ && !failure_) {
      decoder_.drop_whole_lines();
      chunk_.resize(chunk_bytes);
      chunk_.resize(source_.sgetn(chunk_.data(), chunk_bytes));
      try {
        chunk_.empty() ? decoder_.finish() : decoder_.feed(chunk_);
        ended_ = chunk_.empty();
      } catch (const InputError&) {
        failure_ = std::current_exception();
      }
      if (ended_) chunk_ = decoder_.take_text();
      rest_ = ended_ ? chunk_ : decoder_.whole_lines();
    }
    if (!rest_.empty() || !failure_) return !rest_.empty();
    number_ = passed_ + 1;
    std::rethrow_exception(failure_);
  }

  std::streambuf& source_;
  Decoder decoder_;
  std::string chunk_;
  std::string_view rest_;
  std::string_view line_;
  std::exception_ptr failure_;
  std::uint64_t passed_ = 0;
  std::uint64_t number_ = 1;
  bool terminated_ = true;
  bool ended_ = false;
};

}  // namespace bnb::text::detail
