#include <bnb/mapf/draft.hpp>

#include <bnb/mapf/search/occupancy.hpp>

#include "../random.hpp"

namespace bnb::mapf::detail {
namespace {

/// A few steps from `start` to a vertex of `path`, and the path from there on; or `start` alone.
Path rejoined(const Graph& graph, Vertex start, const Path& path) {
  constexpr std::size_t most_vertices = 64;  // five steps on open ground
  struct Reached {
    Vertex vertex;
    std::size_t parent;
  };
  if (!path.empty() && path.front() == start) return path;
  std::vector<Reached> reached{{start, 0}};
  for (std::size_t at = 0; at < std::min(reached.size(), most_vertices) && !path.empty(); ++at) {
    if (const auto joins = std::ranges::find(path, reached[at].vertex); joins != path.end()) {
      Path whole;
      for (std::size_t step = at; step != 0;) whole.push_back(reached[step = reached[step].parent].vertex);
      std::ranges::reverse(whole);
      whole.insert(whole.end(), joins, path.end());
      return whole;
    }
    for (const Vertex to : graph.successors(reached[at].vertex)) {
      const bool known = std::ranges::find(reached, to, &Reached::vertex) != reached.end();
      if (!known && reached.size() < most_vertices) reached.push_back({to, at});
    }
  }
  return {start};
}

/// Cuts the path before its first step that is not `allowed`.
void cut_before(Path& path, const auto& allowed) {
  const auto last = std::ranges::adjacent_find(path, [&](Vertex from, Vertex to) { return !allowed(from, to); });
  if (last != path.end()) path.erase(last + 1, path.end());
}

/// Extends the path to the agent's goal by a random shortest one. False if the distances do not tell the way, as on a
/// directed graph beyond `farthest`.
bool descend(const Instance& instance, const GoalDistances& distances, Agent agent, Random& random, Path& path) {
  while (path.back() != instance.tasks[agent].goal) {
    const Vertex at = path.back();
    Vertex next = no_vertex;
    int ways = 0;
    for (const Vertex to : instance.graph.successors(at)) {
      if (distances.slope(agent, at, to) < 0 && random.below(++ways) == 0) next = to;
    }
    if (next == no_vertex) return false;
    path.push_back(next);
  }
  return true;
}

}  // namespace

Draft fit_draft(const Instance& instance, const GoalDistances& distances, const Plan& old, std::uint64_t seed) {
  const Graph& graph = instance.graph;
  Random random(seed);
  Draft draft;
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto [start, goal] = instance.tasks[agent];
    const bool given = agent < std::ssize(old) && !old[agent].empty();
    Path& path = draft.paths.emplace_back(given ? rejoined(graph, start, old[agent]) : Path{start});
    cut_before(path, [&](Vertex from, Vertex to) { return from == to || graph.has_edge(from, to); });
    const bool arrives = path.back() == goal;
    draft.kept.push_back(given && arrives && old[agent].front() == start);
    if (!arrives) cut_before(path, [&](Vertex from, Vertex to) { return distances.slope(agent, from, to) < 0; });
    if (!descend(instance, distances, agent, random, path)) return {};
  }
  return draft;
}

// No two old paths collide, and no two new ones, so each conflict has an agent that can still change.
Plan with_fewest_changes(const Instance& instance, const Plan& old, const Plan& better) {
  if (old.size() != better.size()) return better;  // nobody has validated a warm start
  Occupancy occupancy(instance.graph.size(), instance.agents(), instance.at_goal);
  Plan mixed(old.size());
  std::vector<char> changed(old.size());
  std::vector<Agent> unchecked;
  const auto take = [&](Agent agent, bool changes) {
    const Path& path = changes ? better[agent] : old[agent];
    mixed[agent].assign(path.begin(), path.begin() + arrival(path) + 1);
    occupancy.replace(agent, mixed[agent]);
    changed[agent] = changes;
    if (changes) unchecked.push_back(agent);
  };
  for (Agent agent = 0; agent < instance.agents(); ++agent) take(agent, arrival(better[agent]) < arrival(old[agent]));
  std::vector<Conflict> conflicts;
  while (!unchecked.empty()) {
    conflicts.clear();
    occupancy.add_conflicts(unchecked.back(), conflicts);
    unchecked.pop_back();
    for (const Conflict& conflict : conflicts) {
      for (const Agent agent : {conflict.a, conflict.b}) {
        if (changed[agent] == 0) take(agent, true);
      }
    }
  }
  return mixed;
}

}  // namespace bnb::mapf::detail
