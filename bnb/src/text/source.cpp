#include <bnb/text/source.hpp>
#include <bnb/text/words.hpp>

#include <algorithm>

namespace bnb::text {

bool Source::next_line() {
  while (!rest_.empty()) {
    untrimmed_ = rest_.substr(0, rest_.find('\n'));
    line_ = trim(untrimmed_);
    rest_.remove_prefix(std::min(untrimmed_.size() + 1, rest_.size()));
    ++passed_;
    if (line_.find_first_not_of(" \t,;") != std::string_view::npos) return number_ = passed_, true;
  }
  line_ = untrimmed_ = {};
  return false;
}

void Source::continue_after(const char* end) {
  if (rest_.empty() || end < rest_.data()) return;
  const std::string_view taken(rest_.data(), end);
  passed_ += 1 + std::ranges::count(taken, '\n');
  rest_.remove_prefix(std::min(taken.size() + 1, rest_.size()));
}

void Source::warn(const Warn& warn, std::size_t line, std::string cause) const {
  if (warn) warn(error_at(line, std::move(cause)).what());
}

std::int64_t Source::integer(std::string_view field, std::string_view what) const {
  if (const auto value = parse_integer(field)) return *value;
  const bool digits = !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
  fail(std::string(what) + (digits ? " is too large: " : " must be a whole number, not ") + excerpt(field));
}

std::int64_t Source::integer_at(std::size_t line, std::string_view field, std::string_view what, std::int64_t least,
                                std::int64_t most) const {
  if (const auto value = parse_integer(field); value && *value >= least && *value <= most) return *value;
  throw error_at(line, std::string(what) + " must be a whole number from " + std::to_string(least) + " to at most " +
                           std::to_string(most) + ", not " + excerpt(field));
}

}  // namespace bnb::text
