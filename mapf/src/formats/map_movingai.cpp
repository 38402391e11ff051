// MovingAI's map, also with the older header of one line.
#include "format.hpp"
#include "grid.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;

/// Leaves the source on the first row, if there is one.
Size read_header(Source& source) {
  std::optional<std::int64_t> width;
  std::optional<std::int64_t> height;
  const auto check_size = [&] {
    if (const auto fault = width && height ? size_fault({*width, *height}) : std::nullopt) source.fail(*fault);
  };
  while (source.next_line()) {
    if (source.line().starts_with('#') && !(width && height)) continue;
    const auto words = split_quoted(source.line(), " \t,;:=");
    const std::string key = words.empty() ? "" : lower_case(words[0]);
    if (key == "type") continue;
    if (key == "height" || key == "width") {
      auto& side = key == "height" ? height : width;
      if (side) source.fail("the " + key + " is given twice");
      if (words.size() != 2) source.fail("expected '" + key + "' and one whole number, not " + excerpt(source.line()));
      side = source.integer(words[1], "the " + key);
    } else if (!width && !height && words.size() == 2 && parse_integer(words[0])) {
      height = source.integer(words[0], "the number of rows");
      width = source.integer(words[1], "the number of columns");
    } else if (key == "map" && words.size() == 1) {
      source.next_line();
      break;
    } else if (width && height) {
      break;
    } else {
      source.fail("expected a map's header ('type octile', 'height H', 'width W', 'map') or GraphML, not " +
                  excerpt(source.line()));
    }
    check_size();
  }
  if (!width || !height) throw source.error_at(0, std::string("the header gives no ") + (height ? "width" : "height"));
  return {*width, *height};
}

Graph read(std::string_view text, std::string_view file, const MapOptions& /*options*/) {
  Source source(text, file);
  const Size size = read_header(source);
  std::vector<bool> free;
  std::int64_t rows = 0;
  for (; !source.line().empty(); source.next_line(), ++rows) {
    if (rows == size.height) source.fail("the map has more rows than its height of " + to_string(size.height));
    if (const auto fault = append_row(free, source.line(), rows, size)) source.fail(*fault);
  }
  if (rows < size.height) {
    source.fail("the map ends after " + to_string(rows) + " rows, but its height is " + to_string(size.height));
  }
  return Graph::grid(static_cast<int>(size.width), static_cast<int>(size.height), free);
}

bool recognises(const Opening& opening) {
  return opening.words[0] == "type" || opening.words[0] == "height" || opening.words[0] == "width";
}

}  // namespace

const Format movingai_map{.holds = Holds::map, .recognises = recognises, .read_map = read};

}  // namespace bnb::mapf::detail
