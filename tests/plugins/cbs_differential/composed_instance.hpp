#pragma once

#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/validate.hpp>

#include "mapf/planners/instances.hpp"
#include "plugins/cbs/drawn_closures.hpp"
#include "plugins/cbs/oracle.hpp"

// Instances that are too large for brute force, and whose optimum is known all the same. Each is made of parts, whose
// agents are solved on the whole graph with all others taken away. The parts' optima add up to a bound, so where their
// plans together are valid, that plan is optimal.
namespace bnb::mapf::test {

struct Composed {
  Instance instance;
  /// An optimal plan for each part; an empty path for the agents of a part that has no plan.
  Plan plan;

  bool feasible() const { return std::ranges::none_of(plan, &Path::empty); }

  /// The cost of some plan for these agents alone, which is the optimum if they are all. Nothing if none is known.
  std::optional<Cost> known_cost(std::span<const Agent> agents) const {
    Cost cost = 0;
    for (const Agent agent : agents) {
      if (plan[agent].empty()) return std::nullopt;
      cost += arrival(plan[agent]);
    }
    return cost;
  }
};

struct Part {
  std::vector<std::string> rows;
  int agents;
};

inline Part room(int width, int height, double walls, int agents, Random& random) {
  Part part{std::vector(height, std::string(width, '.')), agents};
  for (std::string& row : part.rows) {
    for (int x = 1; x < width; ++x) row[x] = random.chance(walls) ? '@' : '.';
  }
  return part;
}

/// Two rooms, and two or three corridors between them.
inline Part corridors(Random& random) {
  const int length = 1 + random.below(3);
  const int doors = 2 + random.below(2);
  Part part{{}, 3 + random.below(3)};
  for (int y = 0; y < 2 * doors - 1; ++y) part.rows.push_back('.' + std::string(length, y % 2 == 0 ? '.' : '@') + "..");
  return part;
}

/// A lane with one bay, in which passing costs far more than the distances.
inline Part lane(Random& random) {
  const int length = 4 + random.below(5);
  Part part{{std::string(length, '.'), '.' + std::string(length - 1, '@')}, 2 + random.below(2)};
  part.rows[1][2 + random.below(length - 3)] = '.';
  return part;
}

inline Part small_part(Random& random) {
  const int kind = random.below(3);
  if (kind < 2) return kind == 0 ? corridors(random) : lane(random);
  const int width = 3 + random.below(2);
  const int height = 2 + random.below(2);
  return room(width, height, 0.1, 3 + random.below(3), random);
}

/// Makes some edges one-way.
inline Graph with_one_way_edges(const Graph& grid, Random& random) {
  std::vector<std::string> names;
  std::vector<Graph::Edge> edges;
  for (Vertex from = 0; from < grid.size(); ++from) {
    names.push_back(std::to_string(from));
    for (const Vertex to : grid.successors(from)) {
      const int way = random.below(12);
      if (from < to && way != 0) edges.emplace_back(from, to);
      if (from < to && way != 1) edges.emplace_back(to, from);
    }
  }
  return Graph::named(names, edges);
}

/// Empty paths if there is no plan, and nothing if it cannot tell. Brute force solves up to five agents. A hall has
/// more, and is left to the tree alone, which cbs_test.cpp holds against brute force.
inline std::optional<Plan> solve_part(const Instance& part) {
  if (part.agents() <= 5) {
    Oracle oracle(part);
    const std::optional<Plan> plan = oracle.solve(200'000);
    if (!plan && oracle.gave_up()) return std::nullopt;
    return plan.value_or(Plan(part.agents()));
  }
  cbs::Config tree = cbs::Config::paper();
  tree.target = tree.wdg = tree.lookahead = true;
  const auto result = cbs::solve(part, {.node_limit = 600}, tree);
  return result.status == Status::optimal ? result.solution : std::nullopt;
}

/// The parts lie one below the other. A wall is between two of them, or a passage so long that they are far apart.
/// With `closed`, each part gets closures, which hold for the agents of all parts.
inline std::optional<Composed> try_composing(Random& random, bool closed) {
  constexpr std::size_t width = 8;
  constexpr int passage = 5;
  std::vector<Part> parts;
  if (random.chance(0.5)) parts.push_back(room(6, 6, 0.08, 10 + random.below(9), random));
  for (int count = random.below(3) + (parts.empty() ? 2 : 0); count > 0; --count) parts.push_back(small_part(random));
  random.shuffle(parts);
  std::vector<std::string> rows;
  std::vector<int> tops;
  for (const Part& part : parts) {
    if (!rows.empty()) random.chance(0.5) ? rows.resize(rows.size() + passage, ".") : rows.push_back("@");
    tops.push_back(std::ssize(rows));
    rows.insert(rows.end(), part.rows.begin(), part.rows.end());
  }
  for (std::string& row : rows) row.resize(width, '@');
  const Graph grid = grid_from_rows(rows);
  const Instance empty{random.chance(0.3) ? with_one_way_edges(grid, random) : grid,
                       {},
                       random.chance(0.2) ? AtGoal::disappear : AtGoal::stay};

  Composed whole{empty, {}};
  std::vector<Instance> instances;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    std::vector<Vertex> starts;
    for (Vertex vertex = 0; vertex < grid.size(); ++vertex) {
      const int y = grid.cell(vertex).y - tops[index];
      if (y >= 0 && y < std::ssize(parts[index].rows)) starts.push_back(vertex);
    }
    std::vector<Vertex> goals = starts;
    random.shuffle(starts);
    random.shuffle(goals);
    Instance part = empty;
    for (std::size_t at = 0; at < starts.size() && part.agents() < parts[index].agents; ++at) {
      if (distances_to(part.graph, goals[at])[starts[at]] != unreachable) part.tasks.push_back({starts[at], goals[at]});
    }
    if (closed) {
      const auto [blocked, obstacles] = drawn_closures(part, starts, 8, random);
      std::ranges::copy(blocked, std::back_inserter(whole.instance.closures.blocked));
      std::ranges::copy(obstacles, std::back_inserter(whole.instance.closures.obstacles));
    }
    instances.push_back(part);
  }
  std::vector<std::pair<Task, Path>> agents;
  for (Instance& part : instances) {
    part.closures = whole.instance.closures;
    const std::optional<Plan> plan = solve_part(part);
    if (!plan) return std::nullopt;
    for (Agent agent = 0; agent < part.agents(); ++agent) agents.emplace_back(part.tasks[agent], (*plan)[agent]);
  }
  random.shuffle(agents);
  for (const auto& [task, path] : agents) {
    whole.instance.tasks.push_back(task);
    whole.plan.push_back(path);
  }
  // Parts without a plan are common, and only a few are kept.
  const bool kept = whole.feasible() ? !first_fault(whole.instance, whole.plan) : random.chance(0.15);
  return kept ? std::optional(whole) : std::nullopt;
}

inline Composed composed_instance(Random& random, bool closed = false) {
  for (;;) {
    if (std::optional<Composed> composed = try_composing(random, closed)) return *composed;
  }
}

}  // namespace bnb::mapf::test
