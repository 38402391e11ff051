#include <bnb/testing/conformance.hpp>

#include "salesman.hpp"

#include <iostream>
#include <random>

int main() {
  std::mt19937 random(1);
  for (int trial = 0; trial < 24; ++trial) {
    Salesman problem;
    while (std::ssize(problem.cities) <= trial % 8) problem.cities.emplace_back(random() % 100, random() % 100);

    std::vector<int> tour(problem.cities.size());
    std::iota(tour.begin(), tour.end(), 0);
    std::vector<int> best = tour;
    while (std::next_permutation(tour.begin() + 1, tour.end())) {
      if (problem.verify(tour) < problem.verify(best)) best = tour;
    }

    const auto agreed = bnb::testing::check_problem(problem, {.witnesses = {best}});
    if (std::abs(agreed.optimum.value() - problem.verify(best).value()) > Salesman::tolerance) {
      std::cerr << "trial " << trial << ": brute force finds another optimum\n";
      return 1;
    }
  }
  std::cout << "Every selector agrees with brute force.\n";
}
