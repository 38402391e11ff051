// Links: text
#include <bnb/app/text.hpp>

#include <optional>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::app;
  std::optional<Text> text;
  try {
    text = Text::decode(bytes, "fuzz", {.file_bytes = 4000, .line_bytes = 1000});
  } catch (const InputError&) {
    return;
  }
  // What comes out is clean, so a second decoding has nothing to do. The blank hides any file signature.
  const Text again = Text::decode(' ' + text->contents(), "again");
  require(again.contents() == ' ' + text->contents() && again.first_legacy_line() == 0);
  for (const Line line : text->lines()) {
    require(!line.text.empty() && Text::decode(excerpt(line.text), "excerpt").first_legacy_line() == 0);
    for (const auto field : split(line.text)) {
      if (const auto value = parse_integer(field)) require(parse_integer(std::to_string(*value)) == value);
    }
  }
}
