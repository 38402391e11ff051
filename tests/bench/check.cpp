// usage: bench-check
// What the checker costs: processor time on CBS and on a tree whose nodes cost next to nothing, and memory.

#include <bnb/bnb.hpp>
#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/generate.hpp>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <functional>
#include <random>
#include <stdexcept>
#include <vector>

namespace {

using namespace bnb;

/// The least processor time of each job. They take turns, so that a slow spell of the machine falls on all.
std::vector<double> least_seconds(const std::vector<std::function<void()>>& jobs) {
  std::vector<double> least(jobs.size(), 1e9);
  for (int round = 0; round < 7; ++round) {
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      const std::clock_t began = std::clock();
      jobs[job]();
      least[job] = std::min(least[job], static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC);
    }
  }
  return least;
}

/// Feeds a machine like the checker's, whose record can then be measured.
template <class P>
struct Gauge : Observer<P> {
  detail::check::Machine<typename P::Value> machine;

  Interests interests() const override { return {.events = true}; }
  void event(const Event<typename P::Value>& event, const typename P::Node* /*node*/) override { machine.feed(event); }
};

template <class P, class S>
void print_memory(const char* title, const P& problem, S selector, Options<P> options) {
  Gauge<P> gauge;
  options.observers = {&gauge};
  const auto result = bnb::solve(problem, selector, options);
  std::printf("%-28s %9ju generated, at most %7ju open, %7zu recorded in %9zu bytes\n", title,
              std::uintmax_t{result.generated}, std::uintmax_t{result.max_open}, gauge.machine.nodes().peak(),
              gauge.machine.nodes().bytes());
}

/// A complete binary tree without solutions.
struct Bare {
  using Value = std::int64_t;
  using Node = int;
  using Solution = int;
  int height;

  void root(Expansion<Bare>& out) const { out.child(0, 0); }
  void expand(const Node& depth, Expansion<Bare>& out) const {
    if (depth == height) return;
    out.child(depth + 1, out.bound());
    out.child(depth + 1, out.bound() + 1);
  }
};

void bare_tree() {
  const Bare tree{18};
  Result<Bare> checked;
  const auto seconds = least_seconds({
      [&] { bnb::solve(tree, Dive{}); },
      [&] { checked = bnb::solve(tree, Dive{}, {.check = true}); },
  });
  const double scale = 1e9 / static_cast<double>(checked.expanded);
  std::printf("bare tree, ns a node: %.1f with the checker off, %.1f with it on (%.1f events)\n", seconds[0] * scale,
              seconds[1] * scale, static_cast<double>(*checked.checked) / static_cast<double>(checked.expanded));
  print_memory("bare tree, depth-first", tree, DepthFirst{}, {});
  print_memory("bare tree, dive", tree, Dive{}, {});
}

/// A 32 by 32 grid on which a fifth of the cells are blocked.
mapf::Instance scattered(mapf::Agent agents, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<bool> free(32 * 32);
  for (auto&& cell : free) cell = random() % 5 != 0;
  return mapf::generate_instance(mapf::Graph::grid(32, 32, free), agents, seed);
}

template <class S>
void on_cbs(const char* title, const cbs::Config& config, S selector, std::uint64_t node_limit) {
  constexpr mapf::Agent agents = 45;
  double off = 0;
  double on = 0;
  std::uint64_t expanded = 0;
  std::uint64_t most_generated = 0;
  std::uint64_t hardest_seed = 1;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const mapf::Instance instance = scattered(agents, seed);
    Result<cbs::Cbs> results[2];
    const auto job = [&](bool check) {
      return [&, check] {
        results[check] = bnb::solve(cbs::Cbs(instance, config), selector, {.node_limit = node_limit, .check = check});
      };
    };
    const auto seconds = least_seconds({job(false), job(true)});
    if (results[0].generated != results[1].generated) throw std::logic_error("the checker has changed the search");
    off += seconds[0];
    on += seconds[1];
    expanded += results[0].expanded;
    if (results[0].generated > most_generated) {
      most_generated = results[0].generated;
      hardest_seed = seed;
    }
  }
  std::printf("%-28s %9ju expanded, %.3f s off, %.3f s on: %+.1f%%\n", title, std::uintmax_t{expanded}, off, on,
              100 * (on / off - 1));
  const cbs::Cbs hardest(scattered(agents, hardest_seed), config);
  print_memory("  its largest tree", hardest, selector, {.node_limit = node_limit});
}

}  // namespace

int main() {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  bare_tree();
  on_cbs("CBS paper, best-first", cbs::Config::paper(), BestFirst{}, 5000);
  on_cbs("CBS paper, deepening", cbs::Config::paper(), IterativeDeepening{}, 5000);
  on_cbs("CBS fast, best-first", cbs::Config::fast(), BestFirst{}, 100);
}
