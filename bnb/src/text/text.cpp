#include <bnb/app/text.hpp>

#include <algorithm>
#include <charconv>
#include <utility>

namespace bnb::app {

InputError::InputError(std::string file, std::size_t line, std::string cause)
    : std::runtime_error(file + (line > 0 ? ':' + std::to_string(line) : "") + ": " + cause),
      file_(std::move(file)),
      line_(line),
      cause_(std::move(cause)) {}

std::optional<Line> Lines::next() {
  while (!rest_.empty()) {
    const auto length = std::min(rest_.find('\n'), rest_.size());
    const Line line{++number_, trim(rest_.substr(0, length))};
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    if (!line.text.empty()) return line;
  }
  return std::nullopt;
}

void Text::fail(std::size_t line, std::string cause) const { throw InputError(name_, line, std::move(cause)); }

std::int64_t Text::integer(std::size_t line, std::string_view field, std::string_view what, std::int64_t least,
                           std::int64_t most) const {
  const auto value = parse_integer(field);
  if (!value || *value < least || *value > most) {
    fail(line, std::string(what) + " must be a whole number from " + std::to_string(least) + " to at most " +
                   std::to_string(most) + ", not " + excerpt(field));
  }
  return *value;
}

std::optional<std::int64_t> parse_integer(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  if (error != std::errc{}) return std::nullopt;
  const auto rest = field.substr(end - field.data());
  if (rest.empty()) return value;
  const bool zero_fraction = rest[0] == '.' && rest.find_first_not_of('0', 1) == std::string_view::npos;
  if (zero_fraction && rest != ".000") return value;
  return std::nullopt;
}

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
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

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // whole characters only
  std::string shown = "'";
  for (const char c : text.substr(0, length)) shown += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  return shown + (length < text.size() ? "...'" : "'");
}

}  // namespace bnb::app
