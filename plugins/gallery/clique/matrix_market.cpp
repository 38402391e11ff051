// A graph as its adjacency matrix in Matrix Market's coordinate format.
#include <bnb/text/source.hpp>
#include <bnb/text/words.hpp>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "graph.hpp"

namespace clique {
namespace {

using bnb::text::excerpt;
using std::to_string;

/// The fields of the next line that is no comment; none at the end.
std::vector<std::string_view> next_fields(bnb::text::Source& source) {
  while (source.next_line() && source.line().starts_with('%')) continue;
  return bnb::text::split(source.line());
}

}  // namespace

/// Some collections have lost one of the banner's two percent signs.
bool is_matrix_market(const bnb::app::Text& text) {
  const auto first = text.lines().next();
  return first && first->text.starts_with('%') &&
         bnb::text::starts_with_word(bnb::text::strip(first->text, "% "), "matrixmarket");
}

Graph read_matrix_market(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn) {
  bnb::text::Source source(text);
  source.next_line();
  const std::string banner = bnb::text::lower_case(source.line());
  const auto says = [&](std::string_view word) { return banner.find(word) != banner.npos; };
  if (!says("coordinate")) source.fail("only Matrix Market's 'coordinate' format, with a line an edge, can be read");
  const auto number = [&](std::string_view field, std::string_view what, std::int64_t least, std::int64_t most) {
    return source.integer_at(source.number(), field, what, least, most);
  };

  const auto sizes = next_fields(source);
  if (sizes.size() != 3)
    source.fail("expected the numbers of rows, columns and entries, found " + excerpt(source.line()));
  Graph graph(number(sizes[0], "the number of rows", 0, Graph::most_vertices));
  if (source.integer(sizes[1], "the number of columns") != graph.size()) {
    source.fail("the matrix is not square, so it is no graph's adjacency matrix");
  }
  const auto stated = number(sizes[2], "the number of entries", 0, INT32_MAX);
  const std::size_t header = source.number();

  std::int64_t listed = 0;
  std::vector<std::pair<int, int>> entries;
  for (auto fields = next_fields(source); !fields.empty(); fields = next_fields(source), ++listed) {
    if (fields.size() != (says("pattern") ? 2 : 3)) {
      source.fail(std::string("expected 'ROW COLUMN") + (says("pattern") ? "" : " 1") + "', found " +
                  excerpt(source.line()));
    }
    if (fields.size() == 3 && bnb::text::parse_real(fields[2]) != 1.0) {
      source.fail("a weight; the maximum weight clique is another problem, so save the matrix as a 'pattern'");
    }
    const int row = number(fields[0], "a vertex", 1, graph.size()) - 1;
    const int column = number(fields[1], "a vertex", 1, graph.size()) - 1;
    graph.connect(row, column);
    if (says("general")) entries.emplace_back(row, column);
  }
  const auto mismatch = to_string(stated) + " entries are stated, but " + to_string(listed) + " are listed";
  if (listed < stated) text.fail(header, mismatch + "; is the file cut short?");
  if (listed > stated) source.warn(warn, header, mismatch);
  std::ranges::sort(entries);
  const auto is_mirrored = [&](auto entry) {
    return std::ranges::binary_search(entries, std::pair(entry.second, entry.first));
  };
  if (!std::ranges::all_of(entries, is_mirrored)) {
    source.warn(warn, header, "the matrix is not symmetric; an entry in either direction is read as an edge");
  }
  return graph;
}

}  // namespace clique
