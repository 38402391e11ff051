#include "assignment.hpp"

#include <bnb/mapf/validate.hpp>
#include "plugins/cbs/families.hpp"
#include "plugins/cbs/oracle.hpp"

#include <doctest/doctest.h>

namespace bnb::mapf::test {
namespace {

/// Brute force for each permutation of the goals.
std::optional<Cost> best_of_all_permutations(Assignment problem) {
  std::optional<Cost> best;
  std::ranges::sort(problem.goals);
  do {
    Instance instance{problem.graph, {}};
    for (const Vertex start : problem.starts) instance.tasks.push_back({start, problem.goals[instance.agents()]});
    const std::optional<Plan> plan = Oracle(instance).solve();
    if (plan && (!best || sum_of_costs(*plan) < *best)) best = sum_of_costs(*plan);
  } while (std::ranges::next_permutation(problem.goals).found);
  return best;
}

/// The robots are on one side of a door and the goals on the other, or all are anywhere on a directed graph.
Assignment drawn_problem(int seed) {
  Random random(seed);
  const bool has_door = seed % 2 == 0;
  const Graph graph = has_door ? grid_from_rows({"..@..", ".....", "..@.."}) : random_digraph(8, 0.2, random);
  std::vector<Vertex> starts;
  std::vector<Vertex> goals;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (!has_door || graph.cell(vertex).x < 2) starts.push_back(vertex);
    if (!has_door || graph.cell(vertex).x >= 2) goals.push_back(vertex);
  }
  const int robots = 2 + random.below(3);
  for (auto* places : {&starts, &goals}) {
    random.shuffle(*places);
    places->resize(robots);
  }
  return {graph, starts, goals};
}

void require_valid(const Assignment& problem, const Plan& plan, Cost cost) {
  Instance chosen{problem.graph, {}};
  std::vector<Vertex> ends;
  for (const Path& path : plan) {
    ends.push_back(path.back());
    chosen.tasks.push_back({problem.starts.at(chosen.agents()), path.back()});
  }
  REQUIRE(std::ranges::is_permutation(ends, problem.goals));
  REQUIRE(!first_fault(chosen, plan));
  REQUIRE(sum_of_costs(plan) == cost);
}

}  // namespace

TEST_CASE("the example chooses the best goals, and claims no more than it knows when its solves are cut short") {
  int infeasible = 0;
  int unproven = 0;
  for (int seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Assignment problem = drawn_problem(seed);
    const std::optional<Cost> best = best_of_all_permutations(problem);
    infeasible += !best;
    for (const std::uint64_t nodes : {100'000, 2, 0}) {
      CAPTURE(nodes);
      problem.each_solve.node_limit = nodes;
      const auto result = solve(problem, BestFirst{}, {.time_limit = Seconds(60), .check = true});
      const bool proven = result.status == Status::optimal || result.status == Status::infeasible;
      REQUIRE((proven || nodes <= 2));
      unproven += !proven;
      if (proven) REQUIRE(result.objective == best);
      if (best) REQUIRE(result.bound.value() <= *best);
      if (result.solution) require_valid(problem, *result.solution, *result.objective);
    }
  }
  CHECK(infeasible > 0);
  CHECK(unproven > 10);
}

}  // namespace bnb::mapf::test
