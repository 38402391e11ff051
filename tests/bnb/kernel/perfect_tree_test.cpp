#include <bnb/bnb.hpp>
#include <bnb/testing/trees.hpp>

#include <doctest/doctest.h>

namespace {

using bnb::testing::PerfectTree;

struct Measured : bnb::Result<PerfectTree> {
  std::uint64_t area = 0;
};

Measured measure(int depth, auto selector) {
  bnb::History<PerfectTree> history;
  Measured run{bnb::solve(PerfectTree{depth}, selector, {.observers = {&history}})};
  REQUIRE(run.status == bnb::Status::optimal);
  REQUIRE(run.objective == depth);
  const auto& points = history.points();
  for (std::size_t at = 0; at + 1 < points.size(); ++at) {
    run.area += (points[at + 1].expanded - points[at].expanded) * (depth - *points[at].bound);
  }
  return run;
}

}  // namespace

TEST_CASE("queues and dive breaks on perfect trees are those of the paper's table") {
  for (unsigned d = 1; d <= 12; ++d) {
    CAPTURE(d);
    const unsigned leaves = 1U << d;
    const auto best = measure(d, bnb::BestFirst{});
    CHECK(best.max_open == leaves);
    CHECK(best.dive_breaks >= 2 * leaves - d - 1);
    CHECK(best.dive_breaks <= 2 * leaves - 2);
    const auto depth = measure(d, bnb::DepthFirst{});
    CHECK(depth.max_open == d + 1);
    CHECK(depth.dive_breaks == leaves);
    const auto deepening = measure(d, bnb::IterativeDeepening{});
    CHECK(deepening.max_open == d + 1);
    CHECK(deepening.dive_breaks == 2 * leaves - 1);
    const auto dive = measure(d, bnb::Dive{});
    CHECK(dive.max_open == leaves / 2 + 1);
    CHECK(dive.dive_breaks == leaves);
    CHECK(dive.area == deepening.area);
  }
}

TEST_CASE("the bound areas at depth 10") {
  CHECK(measure(10, bnb::BestFirst{}).area == 2036);
  CHECK(measure(10, bnb::Dive{}).area == 4017);
  CHECK(measure(10, bnb::IterativeDeepening{}).area == 4017);
  CHECK(measure(10, bnb::DepthFirst{}).area == 16398);
}

TEST_CASE("MC-DIVE is DIVE with a long queue and depth-first with a short one") {
  CHECK(measure(8, bnb::McDive{.queue = 1000}).max_open == 129);
  CHECK(measure(8, bnb::McDive{.queue = 1}).max_open == 9);
  const auto limited = measure(8, bnb::McDive{.queue = 50}).max_open;
  CHECK(limited >= 50);
  CHECK(limited <= 50 + 8);
}
