#include <bnb/mapf/map_file.hpp>

#include "format.hpp"
#include "grid.hpp"

namespace bnb::mapf {

using namespace detail;

Graph read_map(std::string_view text, std::string_view file) { return read_map_with(text, file, {}); }

Graph read_map_with(std::string_view text, std::string_view file, const MapOptions& options) try {
  const Format* const format = format_for(Holds::map, text, file);
  if (format && format->read_instance) return format->read_instance(text, file, 0, options).instance.graph;
  return (format ? *format : movingai_map).read_map(text, file, options);
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

Revision detail::map_revision(std::string_view text) {
  const Format* const format = format_of(text);
  return format && format->revision ? format->revision(text) : Revision::none;
}

Graph grid_from_rows(const std::vector<std::string>& rows) {
  const Size size{rows.empty() ? 0 : std::ssize(rows[0]), std::ssize(rows)};
  if (const auto fault = size_fault(size)) throw FormatError("rows", 0, *fault);
  std::vector<bool> free;
  for (std::int64_t y = 0; y < size.height; ++y) {
    if (const auto fault = append_row(free, rows[y], y, size)) throw FormatError("rows", y + 1, *fault);
  }
  return Graph::grid(static_cast<int>(size.width), static_cast<int>(size.height), free);
}

}  // namespace bnb::mapf
