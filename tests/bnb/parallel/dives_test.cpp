#include <bnb/knapsack/problem.hpp>

#include "bnb/scripted.hpp"
#include "plugins/knapsack/instances.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <array>
#include <atomic>
#include <chrono>
#include <mutex>
#include <set>
#include <thread>

using namespace scripted;
using bnb::Stop;
using bnb::knapsack::Knapsack;
using Out = Scripted::Out;

namespace {

/// Runs `body` in an arena of that many threads, however few cores there are.
void on_threads(int count, const std::function<void()>& body) {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena(count).execute(body);
}

class Attendance {
 public:
  std::size_t note() {
    const std::lock_guard lock(mutex_);
    threads_.insert(std::this_thread::get_id());
    return threads_.size();
  }
  std::size_t count() const { return threads_.size(); }

 private:
  std::mutex mutex_;
  std::set<std::thread::id> threads_;
};

/// Uses every hook: dearer bounds, nested solves, a heuristic and a global bound.
struct Busy {
  Scripted inner{hard(0, 10)};
  Scripted tree;
  std::vector<std::optional<Scripted::Value>> best = tree.best_below();

  explicit Busy(int seed, int nodes = 1000) : tree(hard(seed, nodes)) {
    tree.on_tighten = [this](int node, Out& out) {
      if (node % 50 == 0) out.solve(inner, dive);
      if (out.stop_requested()) return std::optional<Scripted::Value>();
      return node % 7 == 6 ? best[node] : out.bound();
    };
    tree.on_expand = [](int node, Out& out) { return out.charge(node % 3), !out.stop_requested(); };
    tree.on_improve = [this](Out& out) {
      const int guess = (out.scratch().last += 1 + out.worker()) % static_cast<int>(best.size());
      if (const auto value = tree.verify(guess)) out.solution(guess, *value);
      out.global_bound(std::min<Scripted::Value>(*tree.optimum(), 1000 + guess / 10));
      out.charge(5);
    };
  }
};

Knapsack knapsack(int seed) { return Knapsack(knapsacks::draw(knapsacks::Kind(seed % 3), 22, seed)); }

/// Sets the flag after some microseconds, from a thread of its own.
std::jthread cancel_after(std::atomic<bool>& flag, std::uint64_t microseconds) {
  return std::jthread([&flag, microseconds] {
    std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
    flag = true;
  });
}

template <class P>
void check_stopped_at_random(const P& problem, const typename P::Solution& optimal, std::mt19937& random, int threads) {
  for (const auto& selector : AnySelector::all()) {
    INFO(selector.name(), " on ", threads);
    std::atomic<bool> cancel = false;
    bnb::Options<P> options{.threads = threads, .deterministic = random() % 2 == 0, .witnesses = {optimal}};
    std::jthread timer;
    const unsigned way = random() % 3;
    if (way == 0) options.node_limit = random() % 300;
    if (way == 1) options.time_limit = std::chrono::microseconds(random() % 1000);
    if (way == 2) options.cancel = &cancel, timer = cancel_after(cancel, random() % 1000);
    const auto result = selector.solve(problem, options);
    check_claims(problem, result, problem.verify(optimal));
    CHECK(result.checked > 0);
    if (result.stop != Stop::exhausted) CHECK(result.stop == std::array{Stop::nodes, Stop::time, Stop::interrupt}[way]);
    if (result.stop == Stop::nodes) CHECK(result.expanded == options.node_limit);
  }
}

template <class P>
void check_repeats(const P& problem) {
  for (const auto& selector : AnySelector::all()) {
    for (const auto limit : {std::optional<std::uint64_t>(150), std::optional<std::uint64_t>()}) {
      INFO(selector.name());
      std::vector<bnb::Result<P>> results;
      for (const int arena : {1, 2, 8}) {
        on_threads(arena, [&] {
          results.push_back(selector.solve(problem, {.node_limit = limit, .threads = 4, .deterministic = true}));
        });
        CHECK(static_cast<const bnb::Counters&>(results.back()) == results.front());
        CHECK(results.back().solution == results.front().solution);
        CHECK(results.back().bound == results.front().bound);
      }
    }
  }
}

}  // namespace

TEST_CASE("eight workers run on eight threads") {
  Scripted tree({.nodes = 60'000, .leaf_solutions = 0});
  Attendance attendance;
  std::atomic<bool> all_came = false;
  tree.on_expand = [&](int, Out&) {
    if (attendance.note() == 8) all_came = true;
    if (!all_came) std::this_thread::sleep_for(std::chrono::milliseconds(1));  // leaves the cores to the others
    return true;
  };
  on_threads(8, [&] { CHECK(dive.solve(tree, {.threads = 8, .check = true}).expanded == 60'000); });
  CHECK(attendance.count() >= 8);
}

TEST_CASE("every selector gives the serial optimum under the checker") {
  for (const int threads : {2, 8}) {
    on_threads(threads, [&] {
      for (int seed = 0; seed < 8; ++seed) {
        CAPTURE(seed);
        const bool deterministic = seed % 2 == 0;
        const Busy busy(seed);
        const auto on_tree = bnb::testing::check_problem(
            busy.tree,
            {.threads = threads, .deterministic = deterministic, .witnesses = busy.tree.optimal_solutions()});
        CHECK(on_tree.optimum == busy.tree.optimum());
        const Knapsack problem = knapsack(seed);
        const auto best = knapsacks::best_packing(problem.instance());
        const auto packed = bnb::testing::check_problem(
            problem, {.threads = threads, .deterministic = deterministic, .witnesses = {best.items}});
        CHECK(packed.optimum == best.profit);
        CHECK(on_tree.undecided + packed.undecided == 0);
      }
    });
  }
}

TEST_CASE("stopped at a random moment, every claim holds") {
  std::mt19937 random(1);
  for (const int threads : {2, 8}) {
    on_threads(threads, [&] {
      for (int seed = 0; seed < 12; ++seed) {
        const Busy busy(seed, 3000);
        check_stopped_at_random(busy.tree, busy.tree.optimal_solutions()[0], random, threads);
        const Knapsack problem(knapsacks::draw(knapsacks::Kind::strong, 30, seed));
        check_stopped_at_random(problem, knapsacks::best_packing(problem.instance()).items, random, threads);
      }
    });
  }
}

TEST_CASE("deterministic mode repeats, however many threads really run") {
  for (int seed = 0; seed < 3; ++seed) {
    check_repeats(Busy(seed).tree);
    check_repeats(knapsack(seed));
  }
}

TEST_CASE("each worker has its own scratch state, and dive breaks are counted for each") {
  Scripted tree(hard(1, 5000));
  std::atomic<std::uint64_t> breaks = 0;
  std::atomic<int> fresh = 0, foreign = 0;
  std::array<std::atomic<int>, 4> last_of{-1, -1, -1, -1};
  bnb::Zones<Scripted> zones;
  tree.on_expand = [&](int node, Out& out) {
    const int last = last_of[out.worker()].exchange(node);
    const int kept = std::exchange(out.scratch().last, node);
    fresh += kept == -1;
    foreign += kept != -1 && kept != last;
    breaks += node == 0 || last != tree.vertices()[node].parent;
    return true;
  };
  on_threads(4, [&] {
    const auto result = dive.solve(tree, {.threads = 4, .observers = {&zones}});
    CHECK(result.dive_breaks == breaks.load());
    CHECK(foreign.load() == 0);
    CHECK(fresh.load() <= 4 * result.threads);  // a thread that joins late takes its workers with new scratch state
    CHECK(zones.counts()->dual + zones.counts()->optimal + zones.counts()->primal == result.expanded);
    CHECK(zones.counts()->dual == std::count_if(tree.vertices().begin(), tree.vertices().end(),
                                                [&](const auto& vertex) { return vertex.bound < tree.optimum(); }));
  });
}

TEST_CASE("a solve stays within the caller's arena, and leaves the global limit alone") {
  Scripted tree(hard(2, 5000));
  Attendance attendance;
  std::atomic<bool> outside = false;
  tree.on_expand = [&](int, Out&) {
    attendance.note();
    const auto allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    if (allowed != 8 || tbb::this_task_arena::current_thread_index() != 0) outside = true;
    return true;
  };
  on_threads(1, [&] { CHECK(dive.solve(tree, {.threads = 6}).objective == tree.optimum()); });
  CHECK(attendance.count() == 1);
  CHECK_FALSE(outside);
}

TEST_CASE("a solve ends although the caller's task group is cancelled") {
  const Scripted tree(hard(3));
  on_threads(1, [&] {
    tbb::task_group group;
    group.run_and_wait([&] {
      group.cancel();
      CHECK(dive.solve(tree, {.time_limit = bnb::Seconds(60), .threads = 2}).stop == Stop::exhausted);
    });
  });
}

TEST_CASE("an exception on one worker ends them all, and the incumbent survives") {
  for (const int threads : {2, 8}) {
    Scripted tree(hard(4, 5000));
    std::atomic<bool> thrown = false;
    tree.on_expand = [&](int, Out& out) {
      if (out.incumbent() && out.worker() == threads - 1 && !thrown.exchange(true)) throw std::domain_error("boom");
      return true;
    };
    on_threads(threads, [&] {
      try {
        dive.solve(tree, {.threads = threads, .check = true});
        FAIL("the solve went through");
      } catch (const bnb::Aborted<Scripted>& error) {
        CHECK_THROWS_AS(std::rethrow_exception(error.cause()), std::domain_error);
        CHECK(tree.verify(*error.result().solution) == error.result().objective);
        CHECK_FALSE(error.result().bound);
      }
    });
  }
}

TEST_CASE("the memory limit holds for the workers together") {
  Scripted tree({.nodes = 60'000, .leaf_solutions = 0.01, .most_slack = 100'000});
  tree.node_size = 1000;
  const std::size_t limit = best_first.solve(tree).max_open * 1000 / 2;
  on_threads(4, [&] {
    const auto result = best_first.solve(tree, {.memory_limit = limit, .threads = 4, .deterministic = true});
    CHECK(result.status == bnb::Status::optimal);
    CHECK(result.max_open * 1000 < limit);
  });
}
