#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <streambuf>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace bnb::detail::check {

/// What is wrong with the current line.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Streams the lines of a text that are not blank. It takes LF, CRLF and CR, and UTF-16 with a byte-order mark.
class Lines {
 public:
  static constexpr std::size_t longest = 1 << 16;

  explicit Lines(std::streambuf& source) : source_(source) {}

  /// Returns false at the end.
  bool next() {
    if (number_ == 0) read_mark();
    for (terminated_ = true; terminated_;) {
      text_.clear();
      ++breaks_;
      int c = get();
      if (after_return_ && c == '\n') c = get();
      for (; c != end && c != '\n' && c != '\r'; c = get()) {
        if (text_.size() == longest) {
          number_ = breaks_;
          throw Unreadable("the line is longer than " + std::to_string(longest) + " characters");
        }
        text_ += static_cast<char>(c);
      }
      after_return_ = c == '\r';
      terminated_ = c != end;
      if (text_.find_first_not_of(" \t") != std::string::npos) {
        number_ = breaks_;
        return true;
      }
    }
    return false;
  }

  std::string_view text() const { return text_; }
  /// Of the last line that was not blank, from 1.
  std::uint64_t number() const { return std::max<std::uint64_t>(number_, 1); }
  /// Whether a line break follows the line.
  bool terminated() const { return terminated_; }

 private:
  static constexpr int end = std::streambuf::traits_type::eof();
  enum class Encoding : std::uint8_t { bytes, little_endian, big_endian };

  void read_mark() {
    const int first = source_.sgetc();
    const std::string_view mark = first == 0xEF   ? "\xEF\xBB\xBF"
                                  : first == 0xFF ? "\xFF\xFE"
                                  : first == 0xFE ? "\xFE\xFF"
                                                  : "";
    for (const char byte : mark) {
      if (source_.sbumpc() != static_cast<unsigned char>(byte)) throw Unreadable("it is not text");
    }
    if (mark.size() == 2) encoding_ = first == 0xFF ? Encoding::little_endian : Encoding::big_endian;
  }

  /// No key or value that matters has a character beyond ASCII.
  int get() {
    int low = source_.sbumpc();
    if (encoding_ == Encoding::bytes) return low;
    int high = source_.sbumpc();
    if (high == end) return end;
    if (encoding_ == Encoding::big_endian) std::swap(low, high);
    return high == 0 ? low : '?';
  }

  std::streambuf& source_;
  Encoding encoding_ = Encoding::bytes;
  std::string text_;
  std::uint64_t breaks_ = 0;
  std::uint64_t number_ = 0;
  bool after_return_ = false;
  bool terminated_ = true;
};

/// The members of a JSON object on one line. A value is examined only when it is asked for, so that numbers are read
/// straight into their own type, and unknown keys cost nothing. Escapes are left as they are.
class Members {
 public:
  static constexpr std::size_t most = 64;

  /// The line must outlive the calls that follow.
  void parse(std::string_view line) {
    members_.clear();
    rest_ = line;
    expect('{');
    do {
      const std::string_view key = token();
      if (key.front() != '"') malformed();
      expect(':');
      const std::string_view name = key.substr(1, key.size() - 2);
      if (raw(name)) throw Unreadable("a key occurs twice");
      if (members_.size() == most) throw Unreadable("the line has more than " + std::to_string(most) + " keys");
      members_.emplace_back(name, token());
    } while (accept(','));
    expect('}');
    skip_space();
    if (!rest_.empty()) malformed();
  }

  /// Empty unless the member is a string.
  std::string_view word(std::string_view key) const {
    const auto text = raw(key);
    return text && text->front() == '"' ? text->substr(1, text->size() - 2) : std::string_view();
  }

  /// Empty if the member is absent or null.
  template <class Number>
  std::optional<Number> number(std::string_view key) const {
    auto text = raw(key);
    if (!text || *text == "null") return std::nullopt;
    if (*text == R"("inf")" || *text == R"("-inf")") text = word(key);
    Number value{};
    const auto [stop, error] = std::from_chars(text->data(), text->data() + text->size(), value);
    if (error != std::errc() || stop != text->data() + text->size() || text->find_first_of("aA") != text->npos) {
      const char* wanted = std::is_floating_point_v<Number> ? "a number"
                           : std::is_signed_v<Number>       ? "an integer"
                                                            : "an integer from 0";
      throw Unreadable("'" + std::string(key) + "' is not " + wanted + ", or is out of range");
    }
    return value;
  }

  template <class Number>
  Number required(std::string_view key) const {
    const auto value = number<Number>(key);
    if (!value) throw Unreadable("'" + std::string(key) + "' is missing");
    return *value;
  }

 private:
  [[noreturn]] static void malformed() { throw Unreadable("the line is not a JSON object"); }

  std::optional<std::string_view> raw(std::string_view key) const {
    for (const auto& [name, value] : members_) {
      if (name == key) return value;
    }
    return std::nullopt;
  }

  void skip_space() {
    while (rest_.starts_with(' ') || rest_.starts_with('\t')) rest_.remove_prefix(1);
  }

  bool accept(char c) {
    skip_space();
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void expect(char c) {
    if (!accept(c)) malformed();
  }

  /// The text of one value, which is not empty. A string keeps both its quotes.
  std::string_view token() {
    skip_space();
    std::size_t size = 0;
    for (std::size_t depth = 0; size < rest_.size(); ++size) {
      const char c = rest_[size];
      if (depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']' || c == ' ' || c == '\t')) break;
      if (c == '{' || c == '[') ++depth;
      if (c == '}' || c == ']') --depth;
      if (c != '"') continue;
      for (++size; size < rest_.size() && rest_[size] != '"';) size += rest_[size] == '\\' ? 2 : 1;
      if (size >= rest_.size()) malformed();
      if (depth == 0) {
        ++size;
        break;
      }
    }
    if (size == 0) malformed();
    const std::string_view text = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return text;
  }

  std::vector<std::pair<std::string_view, std::string_view>> members_;
  std::string_view rest_;
};

}  // namespace bnb::detail::check
