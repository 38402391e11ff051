#include "graph.hpp"

#include <cctype>
#include <optional>
#include <string>

namespace clique {

Graph read_graph(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn) {
  if (is_matrix_market(text)) return read_matrix_market(text, warn);
  std::optional<Graph> graph;
  std::size_t header = 0;
  std::int64_t stated = 0, listed = 0, distinct = 0;
  for (const auto [line, content] : text.lines()) {
    const int kind = std::tolower(static_cast<unsigned char>(content.front()));
    if (kind == 'c' || kind == '#' || kind == '%') continue;
    const auto fields = bnb::app::split(content);
    const auto is = [&](char letter) { return kind == letter && fields[0].size() == 1; };
    if (is('p')) {
      if (graph) text.fail(line, "a second 'p' line; a file holds one graph");
      if (fields.size() != 4 || fields[1] == "cnf" || fields[1] == "sp") {
        text.fail(line, "expected 'p edge VERTICES EDGES', found " + bnb::app::excerpt(content));
      }
      graph.emplace(text.integer(line, fields[2], "the number of vertices", 0, Graph::most_vertices));
      stated = text.integer(line, fields[3], "the number of edges", 0, INT32_MAX);
      header = line;
    } else if (is('n') || (is('e') && fields.size() == 4)) {
      text.fail(line, "a weight; the maximum weight clique is another problem");
    } else if (!graph) {
      text.fail(line, "expected DIMACS's 'p edge VERTICES EDGES' first, found " + bnb::app::excerpt(content));
    } else if (is('e') && fields.size() == 3) {
      const int a = text.integer(line, fields[1], "a vertex", 1, graph->size()) - 1;
      const int b = text.integer(line, fields[2], "a vertex", 1, graph->size()) - 1;
      ++listed;
      distinct += a != b && !graph->adjacent(a, b);
      graph->connect(a, b);
    } else {
      text.fail(line, "expected 'e VERTEX VERTEX', found " + bnb::app::excerpt(content));
    }
  }
  if (!graph) text.fail(0, "no line 'p edge VERTICES EDGES'");
  if (stated != listed && stated != distinct) {
    const auto mismatch = std::to_string(stated) + " edges are stated, but " + std::to_string(listed) + " are listed";
    // Some published files count each edge from both of its ends.
    if (listed < stated && 2 * listed != stated) text.fail(header, mismatch + "; is the file cut short?");
    warn(text.name() + ":" + std::to_string(header) + ": " + mismatch);
  }
  return std::move(*graph);
}

}  // namespace clique
