// A scenario for a graph: two node ids a line, or a table whose titles name a start and a goal.
#include "scenario_table.hpp"

namespace bnb::mapf::detail {
namespace {

constexpr auto npos = std::string_view::npos;

Vertex node_named(const Graph& graph, std::string_view id) {
  if (const bool quoted = id.size() > 2 && id.front() == '"' && id.back() == '"'; quoted) {
    const Vertex vertex = graph.vertex_named(undouble_quotes(id.substr(1, id.size() - 2)));
    if (vertex != no_vertex) return vertex;
  }
  return graph.vertex_named(id);
}

/// Ids may hold separators, as NetworkX's "(0, 1)" does, so the line is cut wherever that leaves two known ids.
std::optional<Task> parse_node_pair(const Source& source, const Graph& graph) {
  const auto line = strip(source.line(), any_separator);
  std::optional<Task> found;
  for (auto cut = line.find_first_of(any_separator); cut != npos;) {
    const auto resume = line.find_first_not_of(any_separator, cut);
    const Task task{node_named(graph, line.substr(0, cut)), node_named(graph, line.substr(resume))};
    if (task.start != no_vertex && task.goal != no_vertex) {
      if (found)
        source.fail(excerpt(line) + " can be cut into two node ids in several ways; put them in double quotes");
      found = task;
    }
    cut = line.find_first_of(any_separator, resume);
  }
  return found;
}

[[noreturn]] void refuse_node_pair(const Source& source, const Graph& graph) {
  for (const std::string_view separators : {std::string_view("\t"), any_separator}) {
    const Fields ids = split_quoted(source.line(), separators);
    if (ids.size() != 2) continue;
    for (const auto id : ids) {
      if (graph.vertex_named(id) == no_vertex) source.fail("the graph has no node with the id " + excerpt(id));
    }
  }
  source.fail("a scenario for a graph has two of its node ids a line, start and goal, not " + excerpt(source.line()));
}

Task titled_task(const Table& table, const Titles& titles, const Graph& graph) {
  table.expect_row();
  const auto node = [&](Titles::Column column) {
    // The table takes an id that begins with '#' for a comment.
    const std::size_t hashes =
        table.is_comment() && titles.place(column) == 0 ? table.line().find_first_not_of('#') : 0;
    const std::string id = std::string(table.line().substr(0, hashes)).append(table.cell(titles.place(column)));
    const Vertex vertex = graph.vertex_named(id);
    if (vertex == no_vertex) table.fail("the graph has no node with the id " + excerpt(id));
    return vertex;
  };
  return {node(Titles::start), node(Titles::goal)};
}

bool is_node(const Graph& graph, std::string_view word) { return graph.vertex_named(word) != no_vertex; }

/// Whether a line that is no pair of ids is a remark, rather than a pair with a slip in it.
bool is_aside(const ScenarioLines& lines, const Graph& graph) {
  const Fields words = split_quoted(lines.table.line(), any_separator);
  return (words.empty() || !is_node(graph, words[0])) && lines.is_remark();
}

/// No agent may pass for a caption, so its lines must not start or end with a node.
void skip_caption_of_words(ScenarioLines& lines, const Graph& graph) {
  ScenarioLines below = lines;
  below.skip_caption();
  for (Source at = lines.table; at.number() < below.table.number() && at.next_line();) {
    const Fields words = split_quoted(at.line(), any_separator);
    const bool like_pair = words.size() == 2 && (is_node(graph, words[0]) || is_node(graph, words[1]));
    if (like_pair || parse_node_pair(at, graph)) return;
  }
  lines = std::move(below);
}

}  // namespace

bool starts_with_node_pair(Source source, const Graph& graph) {
  ScenarioLines lines(source, {});
  return lines.advance() && parse_node_pair(lines.table, graph);
}

std::vector<Task> read_node_tasks(Source source, const Graph& graph, const ScenarioOptions& options) {
  ScenarioLines lines(source, options.warn);
  const Table& table = lines.table;
  skip_caption_of_words(lines, graph);
  std::vector<Task> tasks;
  while (std::ssize(tasks) != options.agents && lines.advance()) {
    const auto task = lines.is_reordered() ? std::nullopt : parse_node_pair(table, graph);
    if (!task) {
      const bool aside = is_aside(lines, graph);
      const bool may_be_titles = !lines.is_reordered() || (lines.titles_are_comment && !lines.begun);
      if ((may_be_titles && lines.take_titles(Titles::start)) || aside) continue;
      if (!lines.is_reordered()) refuse_node_pair(table, graph);
    }
    lines.begun = true;
    if (tasks.size() == max_agents) table.fail("more agents than the limit of " + std::to_string(max_agents));
    tasks.push_back(task ? *task : titled_task(table, *lines.titles, graph));
  }
  return tasks;
}

}  // namespace bnb::mapf::detail
