#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::text {

/// Without the spaces, tabs and carriage returns around it; and without any of `characters` around it.
std::string_view trim(std::string_view text);
std::string_view strip(std::string_view text, std::string_view characters);

/// The trimmed pieces between any of `separators`. Empty pieces are left out, so a table needs `Table`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators = " \t");
/// The first 64 of those, where double quotes may protect a piece, and are taken off.
std::vector<std::string_view> split_quoted(std::string_view text, std::string_view separators);

/// The place of the double quote that closes the one that `text` starts with, or `npos`.
std::size_t closing_quote(std::string_view text);
/// In double quotes, with those inside it doubled; and the way back from what is inside.
std::string in_quotes(std::string_view text);
std::string undouble_quotes(std::string_view text);
/// A user's text for a message: in quotes, and cut short if it is long.
std::string excerpt(std::string_view text);
/// "1,200"; and "1 run" or "1,200 runs". `plural` is for a noun that takes no plain "s".
std::string grouped(std::uint64_t count);
std::string counted(std::uint64_t count, const std::string& noun, const std::string& plural = {});

using Words = std::initializer_list<std::string_view>;
bool among(std::string_view word, Words words);
/// Only ASCII letters change.
std::string lower_case(std::string_view text);
/// In lower case and without spaces and punctuation, so that "Time limit" equals "time_limit".
std::string folded(std::string_view text);
/// Whether `text` starts with the lower-case `word`, in any letter case.
bool starts_with_word(std::string_view text, std::string_view word);

/// All of `field` as a whole number with an optional sign. "7.0" is 7, and so is NumPy's "7.000e+00". "1.5", "1.000" (a
/// thousand, to some), "1e3" (which may be rounded), "7x" and a number past 64 bits give nothing.
std::optional<std::int64_t> parse_integer(std::string_view field);
/// A finite number with a decimal point, whatever the locale.
std::optional<double> parse_real(std::string_view field);
/// "true", "yes", "on", "y" or "1", or their opposites, in any letter case.
std::optional<bool> parse_boolean(std::string_view field);
/// Whether the field is meant for a number, with any decimal mark.
bool is_numeric(std::string_view field);

}  // namespace bnb::text
