#include "assignment.hpp"

#include <bnb/mapf/map_file.hpp>

#include <iostream>

int main() {
  using namespace std::chrono_literals;

  const auto graph = bnb::mapf::grid_from_rows({"..@...", "......", "..@..."});
  const auto at = [&](int x, int y) { return graph.vertex_at({x, y}); };
  const Assignment problem{graph, {at(0, 0), at(0, 2), at(1, 1)}, {at(3, 1), at(5, 0), at(4, 2)}};

  const auto result = bnb::solve(problem, bnb::BestFirst{}, {.time_limit = 10s});
  std::cout << to_string(result.status) << ' ' << *result.objective << '\n';
  for (const auto& path : *result.solution)
    std::cout << graph.name(path[0]) << " to " << graph.name(path.back()) << '\n';
}
