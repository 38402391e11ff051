#pragma once

#include <bnb/app/arguments.hpp>

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace bnb::app::detail {

inline constexpr std::uint64_t longest_range = 1'000'000;

/// Options as the user gave them, by name.
using Given = std::map<std::string, std::vector<std::string>>;

/// All of `text` as a finite number.
std::optional<double> parse_number(std::string_view text);
/// on, true, yes and their opposites, in any letter case.
std::optional<bool> parse_switch(std::string_view text);

/// Null if there is none of that name.
const Option* find_option(const std::vector<Option>& options, std::string_view name);
/// "--name", or "NAME" for a positional option.
std::string spelling(const Option& option);
/// Whether this value of the option names a file to read.
bool names_input(const Option& option, const std::string& value);

/// An option's value. A number that a double would not hold exactly may be an integer.
using TypedValue = std::variant<bool, std::int64_t, double, std::string>;

/// The value with the type that the option asks for; text is parsed. Throws UsageError for a bad value, and calls the
/// option `label`.
TypedValue checked(const Option& option, const TypedValue& value, const std::string& label);
std::string text_of(const TypedValue& value);
/// The one spelling of a value, so that "1.50" and "1.5" make the same run. Throws as `checked` does.
std::string canonical(const Option& option, const std::string& value, const std::string& label);
/// The same for a sweep, where an integer may also be a range FIRST..LAST[:STEP], or a list of either with commas.
std::vector<std::string> canonical_values(const Option& option, const std::string& value, const std::string& label);

/// Checks one value an option, and adds the defaults.
Arguments::Values single_values(const std::vector<Option>& options, const Given& given);

std::string join(const std::vector<std::string>& words, std::string_view separator);

}  // namespace bnb::app::detail
