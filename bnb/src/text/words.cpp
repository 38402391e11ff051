#include <bnb/text/words.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace bnb::text {
namespace {

constexpr auto npos = std::string_view::npos;

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
bool is_one_of(char c, std::string_view set) { return std::ranges::find(set, c) != set.end(); }

std::string_view without_plus(std::string_view field) {
  return field.starts_with('+') && !field.starts_with("+-") ? field.substr(1) : field;
}

/// "1.20e+01" as "12.0". Empty unless every digit before the new point is written out.
std::string without_exponent(std::string_view field) {
  const auto point = field.find('.');
  const auto mark = field.find_first_of("eE");
  if (point > mark || field.find_first_not_of("0123456789", point + 1) != mark) return {};
  const auto exponent = without_plus(field.substr(mark + 1));
  std::size_t shift = 0;
  const auto [end, error] = std::from_chars(exponent.data(), exponent.data() + exponent.size(), shift);
  if (error != std::errc{} || end != exponent.data() + exponent.size() || shift >= mark - point) return {};
  std::string plain(field.substr(0, mark));
  std::rotate(&plain[point], &plain[point + 1], &plain[point + 1 + shift]);
  return plain + "0000";  // never the doubtful ".000"
}

}  // namespace

std::string_view trim(std::string_view text) { return strip(text, " \t\r"); }

std::string_view strip(std::string_view text, std::string_view characters) {
  while (!text.empty() && is_one_of(text.front(), characters)) text.remove_prefix(1);
  while (!text.empty() && is_one_of(text.back(), characters)) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const auto length = std::min(text.find_first_of(separators), text.size());
    if (const auto piece = trim(text.substr(0, length)); !piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return pieces;
}

std::vector<std::string_view> split_quoted(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (text = trim(text); !text.empty() && pieces.size() < 64; text = trim(text)) {
    const auto close = text[0] == '"' ? closing_quote(text) : npos;
    const auto length = std::min(text.find_first_of(separators, close == npos ? 0 : close), text.size());
    auto piece = trim(text.substr(0, length));
    if (close != npos && close + 1 == piece.size()) piece = trim(piece.substr(1, close - 1));
    if (!piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return pieces;
}

std::size_t closing_quote(std::string_view text) {
  auto at = text.find('"', 1);
  while (at != npos && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) result.append(c == '"' ? 2 : 1, c);
  return result + '"';
}

std::string undouble_quotes(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); at += text.substr(at).starts_with("\"\"") ? 2 : 1) result += text[at];
  return result;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // whole characters only
  std::string shown = "'";
  for (const char c : text.substr(0, length)) shown += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  return shown + (length < text.size() ? "...'" : "'");
}

std::string grouped(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (auto place = text.size(); place > 3; place -= 3) text.insert(place - 3, 1, ',');
  return text;
}

std::string counted(std::uint64_t count, const std::string& noun, const std::string& plural) {
  return grouped(count) + ' ' + (count == 1 ? noun : plural.empty() ? noun + 's' : plural);
}

bool among(std::string_view word, Words words) { return std::ranges::find(words, word) != words.end(); }

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower);
  return result;
}

std::string folded(std::string_view text) {
  std::string result = lower_case(text);
  std::erase_if(result, [](unsigned char c) { return c < 0x80 && (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return result;
}

bool starts_with_word(std::string_view text, std::string_view word) {
  return std::ranges::equal(text.substr(0, word.size()), word, {}, lower);
}

std::optional<std::int64_t> parse_integer(std::string_view field) {
  const auto plain = [](std::string_view digits) -> std::optional<std::int64_t> {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc{}) return std::nullopt;
    const auto rest = digits.substr(end - digits.data());
    if (rest.empty() || (rest[0] == '.' && rest.find_first_not_of('0', 1) == npos && rest != ".000")) return value;
    return std::nullopt;
  };
  field = without_plus(field);
  const auto value = plain(field);
  return value || field.find_first_of("eE") == npos ? value : plain(without_exponent(field));
}

std::optional<double> parse_real(std::string_view field) {
  field = without_plus(field);
  double value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  if (error != std::errc{} || end != field.data() + field.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<bool> parse_boolean(std::string_view field) {
  const std::string word = lower_case(field.substr(0, 6));
  if (among(word, {"true", "yes", "on", "y", "1"})) return true;
  if (among(word, {"false", "no", "off", "n", "0"})) return false;
  return std::nullopt;
}

bool is_numeric(std::string_view field) {
  const auto mark = field.find_first_not_of("0123456789+-.,");
  if (mark == npos) return !field.empty();
  const bool has_exponent = mark > 0 && lower(field[mark]) == 'e' && mark + 1 < field.size();
  return has_exponent && field.find_first_not_of("0123456789+-", mark + 1) == npos;
}

}  // namespace bnb::text
