#include <bnb/cbs/cbs.hpp>
#include <bnb/testing/any_selector.hpp>
#include "plugins/cbs/families.hpp"

#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <mutex>
#include <thread>

namespace bnb::cbs {
namespace {

using testing::AnySelector;

/// Notes the threads on which nodes are expanded.
struct ThreadCount : Observer<Cbs> {
  mutable std::mutex mutex;
  mutable std::set<std::thread::id> seen;

  Interests interests() const override { return {.inspection = true}; }
  void inspect_branching(const Branching<Cbs>& /*branching*/) const override {
    {
      const std::lock_guard lock(mutex);
      seen.insert(std::this_thread::get_id());
      if (seen.size() >= 8) return;
    }
    std::this_thread::sleep_for(std::chrono::microseconds(200));  // lets the other threads onto the few cores
  }
};

}  // namespace

TEST_CASE("with 2 and 8 threads every selector gives the serial optimum, also when stopped at random") {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena arena(8);
  ThreadCount threads;
  mapf::test::Random random(1);
  int proven = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const mapf::Instance instance = mapf::test::busy_instance(seed, seed % 2 == 0 ? 11 : 18);
    const Result<Cbs> serial = AnySelector::all()[0].solve(Cbs(instance), {.node_limit = 3000});
    if (serial.status != Status::optimal) continue;
    Config config = seed % 2 == 0 ? Config::paper() : Config::fast();
    config.warm_start = FirstPlanner::lacam;
    const Cbs problem(instance, config);
    for (const AnySelector& selector : AnySelector::all()) {
      for (const int workers : {2, 8}) {
        for (const bool stopped : {false, true}) {
          INFO(seed, ' ', selector.name(), ' ', workers, ' ', stopped);
          Options<Cbs> options{.node_limit = 1500, .threads = workers, .witnesses = {*serial.solution}};
          if (stopped) options.time_limit = Seconds(random.below(4000) * 1e-6);
          if (workers == 8) options.observers = {&threads};
          Result<Cbs> result;
          arena.execute([&] { result = selector.solve(problem, options); });
          CHECK(result.bound.value() <= serial.objective.value());
          if (result.status == Status::optimal) CHECK(result.objective == serial.objective);
          proven += !stopped && result.status == Status::optimal;
        }
      }
    }
  }
  CHECK(proven >= 50);
  CHECK(threads.seen.size() >= 8);
}

TEST_CASE("workers whose shared caches are emptied again and again give the serial optimum") {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 4);
  const Cbs problem(mapf::test::busy_instance(3, 24));
  const Result<Cbs> serial = AnySelector::all()[0].solve(problem);
  // Memory seems to run short now and then, and each time the caches are asked to shrink.
  std::atomic<int> looks = 0;
  const Options<Cbs> options{
      .memory_limit = 1'000'000'000, .threads = 4, .witnesses = {*serial.solution}, .memory_in_use = [&] {
        return ++looks % 3 == 0 ? 850'000'000 : 0;
      }};
  tbb::task_arena(4).execute(
      [&] { CHECK(AnySelector::all()[3].solve(problem, options).objective == serial.objective); });
  CHECK(serial.expanded > 100);
}

TEST_CASE("a deterministic run is the same on any number of real threads") {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 4);
  const Cbs problem(mapf::test::busy_instance(3, 26));
  std::vector<Result<Cbs>> results;
  for (const int real : {1, 2, 4}) {
    tbb::task_arena(real).execute([&] {
      results.push_back(AnySelector::all()[3].solve(problem, {.node_limit = 600, .threads = 4, .deterministic = true}));
    });
    CHECK(static_cast<const Counters&>(results.back()) == results.front());
    CHECK(results.back().solution == results.front().solution);
    CHECK(results.back().bound == results.front().bound);
  }
  CHECK(results.front().expanded > 100);
}

}  // namespace bnb::cbs
