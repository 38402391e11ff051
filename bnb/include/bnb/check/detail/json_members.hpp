#pragma once

#include <charconv>
#include <cstddef>
#include <optional>
#include <stdexcept>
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
