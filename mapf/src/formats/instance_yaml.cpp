// The YAML of libMultiRobotPlanning and its descendants: agents, and a grid or a roadmap.
#include <bnb/mapf/edge_data.hpp>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "format.hpp"
#include "grid.hpp"
#include "yaml.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;
using Value = Yaml::Value;

Place place_of(const Value& value, std::string_view what) {
  if (value.is_mapping() && value.entries(what).size() == 2) {
    return {value.at("x", what).integer("x"), value.at("y", what).integer("y")};
  }
  const auto pair = value.is_list() ? value.items(what) : std::vector<Value>{};
  if (pair.size() != 2) value.refuse(what, "two whole numbers, as in [3, 4]");
  return {pair[0].integer("x"), pair[1].integer("y")};
}

std::optional<Point> point_of(const Value& value) {
  const auto pair = value.is_list() ? value.items({}) : std::vector<Value>{};
  if (pair.size() < 2 || !pair[0].is_scalar() || !pair[1].is_scalar()) return std::nullopt;
  const auto x = parse_real(pair[0].text({}));
  const auto y = parse_real(pair[1].text({}));
  return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

/// Whether the edges are drawn equally long, to within the rounding of their ends.
bool evenly_long(const std::vector<Graph::Edge>& edges, const std::vector<Point>& positions) {
  constexpr double tolerance = 0.01;
  double first = 0;
  return std::ranges::all_of(edges, [&](const Graph::Edge& edge) {
    const Point from = positions[edge.first];
    const Point to = positions[edge.second];
    const double length = std::hypot(to.x - from.x, to.y - from.y);
    if (first == 0) first = length;
    return edge.first == edge.second || std::abs(length - first) <= tolerance * first;
  });
}

class InstanceReader {
 public:
  InstanceReader(std::string_view file, const MapOptions& options) : file_(file), options_(options) {}

  InstanceFile read(const Value& root, Agent most) {
    refuse_unless_empty(root, "dynamic_obstacles", "obstacles that move");
    refuse_unless_empty(root, "tasks", "a stream of tasks, as in lifelong pickup and delivery");
    note_other_keys(root, "the file", {"map", "roadmap", "agents"});
    const auto map = root.find("map", "the file");
    const auto roadmap = root.find("roadmap", "the file");
    if (map.has_value() == roadmap.has_value()) root.fail("an instance needs either a 'map' or a 'roadmap'");
    InstanceFile result{{map ? read_grid(*map) : read_roadmap(*roadmap), {}}};
    if (most > 0) read_agents(root.at("agents", "the file"), most, result);
    result.quoted_numbers = quoted_;
    if (!other_keys_.empty()) {
      std::string keys;
      for (const std::string& key : other_keys_) keys += (keys.empty() ? "" : ", ") + key;
      warn(other_line_, "ignored, as no part of this problem: " + keys);
    }
    return result;
  }

 private:
  void warn(std::size_t line, std::string cause) const {
    Source({}, file_).warn(options_.warn, line, std::move(cause));
  }

  static void refuse_unless_empty(const Value& mapping, std::string_view key, std::string_view meaning) {
    const auto value = mapping.find(key, "an instance's part");
    if (!value || value->empty()) return;
    value->fail(excerpt(key) + " makes this another problem, with " + std::string(meaning));
  }

  /// A descendant's own keys may change the problem, so the user hears of the first few.
  void note_other_keys(const Value& mapping, std::string_view what, Words known) {
    for (const auto& [key, value] : mapping.entries(what)) {
      if (value.empty() || other_keys_.size() == 5 || among(key.text("a key"), known)) continue;
      if (other_keys_.empty()) other_line_ = key.line();
      const std::string name = excerpt(key.text("a key"));
      if (std::ranges::count(other_keys_, name) == 0) other_keys_.push_back(name);
    }
  }

  Graph read_grid(const Value& map) {
    note_other_keys(map, "'map'", {"dimensions", "obstacles"});
    refuse_unless_empty(map, "dynamic_obstacles", "obstacles that move");
    const Value dimensions = map.at("dimensions", "'map'");
    const auto [width, height] = place_of(dimensions, "'dimensions'");
    if (const auto fault = size_fault({width, height})) dimensions.fail(*fault);
    std::vector<bool> free(width * height, true);
    bool all_inside = true;
    const auto obstacles = map.find("obstacles", "'map'");
    for (const Value& obstacle : obstacles ? obstacles->items("'obstacles'") : std::vector<Value>{}) {
      const Place place = place_of(obstacle, "an obstacle");
      if (place.x >= 0 && place.y >= 0 && place.x < width && place.y < height) {
        free[place.y * width + place.x] = false;
      } else if (std::exchange(all_inside, false)) {
        warn(obstacle.line(), "the obstacle " + place.name() +
                                  " is outside the map, and any such is ignored; 'dimensions' are [width, height]");
      }
    }
    return Graph::grid(static_cast<int>(width), static_cast<int>(height), free);
  }

  Graph read_roadmap(const Value& roadmap) {
    const auto what = "'roadmap'";
    refuse_unless_empty(roadmap, "conflicts", "conflicts between edges that share no vertex");
    if (const auto waits = roadmap.find("allow_wait_actions", what); waits && !waits->boolean("'allow_wait_actions'")) {
      waits->fail("'allow_wait_actions' is false, which makes this another problem; here agents may always wait");
    }
    note_other_keys(roadmap, what, {"undirected", "allow_wait_actions", "vertices", "edges"});
    const bool undirected = roadmap.at("undirected", what).boolean("'undirected'");

    std::vector<std::string> names;
    std::unordered_map<std::string_view, Vertex> index;
    const auto vertex = [&](const Value& name) {
      const auto [entry, added] = index.try_emplace(name.text("a vertex"), static_cast<Vertex>(names.size()));
      if (added && names.size() == max_cells) name.fail("more vertices than the limit of " + to_string(max_cells));
      if (added && (entry->first.empty() || entry->first.find_first_of("\t\r\n") != std::string_view::npos)) {
        name.fail("the name " + excerpt(entry->first) + " is empty, or holds a tab or line end");
      }
      if (added) names.emplace_back(entry->first);
      quoted_.vertices |= name.is_quoted_number();
      return entry->second;
    };
    std::vector<Point> positions;
    if (const auto vertices = roadmap.find("vertices", what); vertices && vertices->is_mapping()) {
      for (const auto& [name, place] : vertices->entries("'vertices'")) {
        const auto point = point_of(place);
        if (vertex(name) == std::ssize(positions) && point) positions.push_back(*point);
      }
    } else if (vertices) {
      for (const Value& name : vertices->items("'vertices'")) vertex(name);
    }
    std::vector<Graph::Edge> edges;
    for (const Value& edge : roadmap.at("edges", what).items("'edges'")) {
      const auto parts = edge.is_list() ? edge.items({}) : std::vector<Value>{};
      if (parts.size() != 2 && (parts.size() != 3 || !parts[2].is_scalar())) edge.refuse("an edge", "[from, to]");
      if (parts.size() == 3 && !options_.unit_edges && parse_real(parts[2].text({})) != 1.0) {
        edge.fail(length_refusal({}, parts[2].text({})));
      }
      const Vertex from = vertex(parts[0]);
      const Vertex to = vertex(parts[1]);
      edges.emplace_back(from, to);
      if (undirected) edges.emplace_back(to, from);
    }
    if (names.empty()) roadmap.fail("the roadmap is empty: it has no vertices");
    if (positions.size() != names.size()) positions.clear();
    // Some versions of libMultiRobotPlanning charge an edge its length in the plane.
    if (!options_.unit_edges && !positions.empty() && !evenly_long(edges, positions)) {
      warn(roadmap.at("vertices", what).line(),
           "the distances between the vertices are ignored, and every edge takes one step; --unit-edges confirms that");
    }
    return Graph::named(std::move(names), std::move(edges), std::move(positions));
  }

  void read_agents(const Value& list, Agent most, InstanceFile& result) {
    const Graph& graph = result.instance.graph;
    const auto vertex = [&](const Value& name, std::string_view what) {
      const Vertex found = graph.vertex_named(name.text(what));
      if (found == no_vertex) name.fail("the roadmap has no vertex " + excerpt(name.text(what)));
      return found;
    };
    GridTasks on_grid(graph, file_);
    std::unordered_set<std::string> names;
    std::size_t repeated_line = 0;
    const std::vector<Value> agents = list.items("'agents'");
    if (std::min<std::size_t>(agents.size(), most) > max_agents)
      list.fail("more agents than the limit of " + to_string(max_agents));
    for (Agent number = 0; number < most && number < std::ssize(agents); ++number) {
      const Value& agent = agents[number];
      const std::string what = "agent " + to_string(number);
      if (const auto goals = agent.find("potentialGoals", what)) {
        goals->fail(
            "'potentialGoals' makes this another problem, that of assigning goals; here each agent has one 'goal'");
      }
      note_other_keys(agent, what, {"name", "start", "goal"});
      const Value start = agent.at("start", what);
      const Value goal = agent.at("goal", what);
      if (graph.is_grid()) {
        const Place from = place_of(start, "a start");
        on_grid.add(from, place_of(goal, "a goal"), (from.on(graph) == no_vertex ? start : goal).line());
      } else {
        result.instance.tasks.push_back({vertex(start, "a start"), vertex(goal, "a goal")});
      }
      const auto name = agent.find("name", what);
      quoted_.agents |= name && name->is_quoted_number();
      result.agent_names.push_back(name && !name->empty() ? std::string(name->text("'name'"))
                                                          : "agent" + to_string(number));
      if (!names.insert(result.agent_names.back()).second && repeated_line == 0) repeated_line = agent.line();
    }
    if (graph.is_grid())
      result.instance.tasks = std::move(on_grid).finish("a place is [x, y], and 'dimensions' [width, height]");
    if (repeated_line == 0) return;
    warn(repeated_line, "two agents have one name, so a schedule calls them agent0, agent1 and so on");
    result.agent_names.clear();
  }

  std::string_view file_;
  const MapOptions& options_;
  std::vector<std::string> other_keys_;
  std::size_t other_line_ = 0;
  QuotedNumbers quoted_;
};

InstanceFile read(std::string_view text, std::string_view file, Agent most, const MapOptions& options) {
  return InstanceReader(file, options).read(Yaml(text, file).root(), most);
}

bool recognises(const Opening& opening) {
  if (!opens_like_yaml(opening)) return false;
  const auto has = [&](std::string_view key) { return opening.has_key(key); };
  return opening.line == "agents:" || std::ranges::any_of(Words{"dimensions", "roadmap", "obstacles", "start"}, has);
}

}  // namespace

const Format yaml_instance{.holds = Holds::instance, .recognises = recognises, .read_instance = read};

}  // namespace bnb::mapf::detail
