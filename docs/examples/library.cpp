#include <bnb/cbs/cbs.hpp>
#include <bnb/cbs/certify.hpp>
#include <bnb/cbs/planner.hpp>
#include <bnb/mapf/map_file.hpp>

#include <iostream>
#include <tuple>

int main() {
  using namespace std::chrono_literals;

  const auto graph = bnb::mapf::grid_from_rows({".....", "@@.@@"});
  const auto left = graph.vertex_at({0, 0});
  const auto right = graph.vertex_at({4, 0});
  const bnb::mapf::Instance instance{graph, {{left, right}, {right, left}}};

  const auto result = bnb::cbs::solve(instance, {.time_limit = 10s});
  std::cout << to_string(result.status) << ' ' << *result.objective << '\n';  // optimal 11

  auto fewest_conflicts = bnb::by_key([](const auto& n) { return std::tuple{n.node.conflict_count(), n.bound}; });
  const auto again = bnb::solve(bnb::cbs::Cbs(instance), fewest_conflicts, {.check = true});
  std::cout << to_string(again.status) << ' ' << *again.objective << '\n';

  const auto proof = bnb::cbs::certify(bnb::cbs::Cbs(instance), *result.solution, {.time_limit = 10s});
  const auto verdict = bnb::mapf::verify_certificate(instance, proof.text);  // verdict.bound is 11
  std::cout << verdict.fault.value_or("verified") << ' ' << verdict.bound << '\n';

  const bnb::cbs::Planner planner(graph);
  const bnb::mapf::Plan draft{result.solution->front(), {}};  // the second robot has no path yet
  const auto next = planner.solve(instance.tasks, draft, {.time_limit = 1s});
  std::cout << to_string(next.status) << ' ' << *next.objective << '\n';
}
