// The example's learning selector beside DIVE and best-first, on problems that played no part in its design.
// Everything is counted, not timed, so the figures are the same on every machine.
#include <bnb/cbs/cbs.hpp>
#include <bnb/knapsack/problem.hpp>
#include <bnb/mapf/generate.hpp>

#include "../../docs/examples/salesman/salesman.hpp"
#include "../../docs/examples/selectors/learning_dive.hpp"
#include "plugins/knapsack/instances.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <random>

namespace {

constexpr std::array names{"best-first", "dive", "learning"};

struct Contender {
  std::size_t kind;
  double* work;
  LearningDive learner = {};

  bnb::Handle select(const auto& open) {
    return kind == 0 ? bnb::BestFirst{}.select(open) : kind == 1 ? bnb::Dive{}.select(open) : learner.select(open);
  }
  void observe(const auto& outcome) {
    *work += static_cast<double>(outcome.work);
    learner.observe(outcome);
  }
};

/// Prints geometric means over those of 40 seeds that best-first solves in 100 to 3,000 nodes. A dive without
/// an incumbent need not end, so the others stop at three times best-first's nodes, and count as they stand.
template <class Make>
void compare(const char* family, Make make) {
  std::array<std::array<double, 4>, names.size()> logs{};
  std::array<int, names.size()> unfinished{};
  int instances = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const auto problem = make(seed);
    std::uint64_t limit = 3000;
    for (std::size_t kind = 0; kind < names.size(); ++kind) {
      double work = 0;
      const auto result = bnb::solve(problem, Contender{kind, &work}, {.node_limit = limit});
      if (kind == 0 && (result.status != bnb::Status::optimal || result.expanded < 100)) break;
      if (kind == 0) ++instances, limit = 3 * result.expanded;
      unfinished[kind] += result.status != bnb::Status::optimal;
      logs[kind][0] += std::log(result.expanded);
      logs[kind][1] += std::log(work);
      logs[kind][2] += std::log(result.max_open);
      logs[kind][3] += std::log(1 + (result.first_incumbent ? result.first_incumbent->expanded : result.expanded));
    }
  }
  for (std::size_t kind = 0; kind < names.size(); ++kind) {
    const auto mean = [&](int column) { return std::exp(logs[kind][column] / instances); };
    std::printf(
        "%-9s (%d) %-10s  nodes %6.0f  work %9.0f  largest queue %6.0f  first solution at %5.0f  unfinished %d\n",
        family, instances, names[kind], mean(0), mean(1), mean(2), mean(3) - 1, unfinished[kind]);
  }
}

}  // namespace

int main() {
  compare("knapsack",
          [](int seed) { return bnb::knapsack::Knapsack(knapsacks::draw(knapsacks::Kind::weak, 200, seed, 1000)); });
  compare("salesman", [](int seed) {
    std::mt19937 random(seed);
    Salesman problem;
    while (problem.cities.size() < 14) {
      const double x = random() % 1000;
      problem.cities.emplace_back(x, random() % 1000);
    }
    return problem;
  });
  compare("CBS", [](int seed) {
    std::mt19937 random(seed);
    std::vector<bool> free;
    while (free.size() < 400) free.push_back(random() % 100 >= 10);
    const auto graph = bnb::mapf::Graph::grid(20, 20, free);
    return bnb::cbs::Cbs(bnb::mapf::generate_instance(graph, 26, seed), bnb::cbs::Config::paper());
  });
}
