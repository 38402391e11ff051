// Links: knapsack text
#include <bnb/knapsack/problem.hpp>
#include <bnb/knapsack/read.hpp>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  for (const auto which : {std::optional<int>(), std::optional(2)}) {
    try {
      const bnb::knapsack::Knapsack problem(bnb::knapsack::read_instance(bnb::app::Text::decode(bytes, "fuzz"), which));
      const auto result = bnb::solve(problem, bnb::DepthFirst{}, {.node_limit = 100});
      require(problem.verify(*result.solution) == result.objective && result.bound >= result.objective);
    } catch (const bnb::app::InputError&) {
      continue;
    }
  }
}
