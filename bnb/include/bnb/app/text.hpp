#pragma once

#include <bnb/text/text.hpp>
#include <bnb/text/words.hpp>

// The parts of bnb::text that most programs need, beside their other names in bnb::app.
namespace bnb::app {

using text::excerpt, text::parse_integer, text::split, text::trim;
using text::InputError, text::Line, text::Lines, text::Text, text::TextLimits;

}  // namespace bnb::app
