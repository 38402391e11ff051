#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/text/table.hpp>

// What the readers take from bnb::text.
namespace bnb::mapf::detail {

using text::among, text::excerpt, text::in_quotes, text::lower_case, text::starts_with_word, text::Words;
using text::error_cell, text::Source, text::Table;
using text::is_numeric, text::parse_boolean, text::parse_integer, text::parse_real;
using text::split_quoted, text::strip, text::trim, text::undouble_quotes;

/// Each public reader ends with this, as it promises a FormatError.
[[noreturn]] inline void throw_as_format_error(const text::InputError& error) {
  throw FormatError(error.file(), error.line(), error.cause());
}

}  // namespace bnb::mapf::detail
