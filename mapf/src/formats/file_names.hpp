#pragma once

#include <string>
#include <string_view>

namespace bnb::mapf::detail {

/// What follows the last slash or backslash, with blanks for control characters.
std::string base_name(std::string_view path);
/// The base name without a last extension of letters.
std::string stem(std::string_view path);

}  // namespace bnb::mapf::detail
