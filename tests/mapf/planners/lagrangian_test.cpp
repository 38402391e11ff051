#include <doctest/doctest.h>

#include <bnb/mapf/lagrangian.hpp>
#include <bnb/mapf/lns.hpp>
#include <bnb/mapf/validate.hpp>

#include "instances.hpp"

namespace bnb::mapf::test {
namespace {

using detail::Constraint;
using detail::LagrangianBound;

/// Goes on where the bound has settled.
Work run(LagrangianBound& bound, Work budget) {
  Work work = 0;
  while (work < budget && !bound.finished()) work += bound.run(budget - work);
  return work;
}

}  // namespace

TEST_CASE("the bound never passes the optimum, and mostly reaches it") {
  int delayed = 0;
  int reached = 0;
  for (int seed = 0; seed < 1000; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_instance(seed);
    const GoalDistances distances(instance);
    LagrangianBound bound(instance, distances, {.audits = true});
    REQUIRE(bound.bound() == sum_of_distances(instance, distances));
    // It is told of no plan, since it would stop at that plan's cost.
    run(bound, 100'000);
    REQUIRE(bound.audited_bound() == bound.bound());
    const auto best = optimum(instance);
    if (!best || *best == sum_of_distances(instance, distances)) {
      if (best) REQUIRE(bound.bound() == *best);
      continue;
    }
    REQUIRE(bound.bound() <= *best);
    ++delayed;
    reached += bound.bound() == *best;
  }
  CHECK(delayed > 250);
  CHECK(reached > 0.6 * delayed);
}

TEST_CASE("the audit ends where the prices prove more than an offered plan costs") {
  int capped = 0;
  for (int seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_instance(seed);
    const GoalDistances distances(instance);
    const Plan plan = first_plan(instance, distances);
    if (plan.empty() || instance.agents() < 2) continue;
    LagrangianBound bound(instance, distances, {.audits = true});
    bound.offer(plan);
    // The first agent is far too late, or has no path at all.
    std::vector<detail::Decision> decisions{{0, Constraint::finish_after(30)}};
    if (seed % 3 == 0) decisions.push_back({0, Constraint::finish_by(20)});
    bound.restrict_to(decisions);
    run(bound, 100'000);
    CHECK(bound.audited_bound() == bound.bound());
    capped += bound.bound() == sum_of_costs(plan) && bound.bound() > sum_of_distances(instance, distances);
  }
  CHECK(capped > 20);
}

TEST_CASE("splitting on the relaxation finds the brute-force optimum, and each bound passes its audit") {
  std::map<Constraint::Kind, int> splits;
  int solved = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    Instance instance = tiny_instance(seed);
    if (seed % 3 == 2) instance.at_goal = AtGoal::disappear;
    const GoalDistances distances(instance);
    const auto best = optimum(instance);
    if (!best || instance.agents() < 2) continue;
    LagrangianBound bound(instance, distances, {.audits = true});
    std::multimap<Cost, std::vector<detail::Decision>> open{{0, {}}};
    for (int nodes = 0; nodes < 50; ++nodes) {
      const auto decisions = open.extract(open.begin()).mapped();
      bound.restrict_to(decisions);
      while (!bound.settled() && bound.bound() <= *best) bound.run(1000);
      REQUIRE(bound.audited_bound() == bound.bound());
      if (bound.bound() == *best && !first_fault(instance, bound.draft()) && sum_of_costs(bound.draft()) == *best) {
        ++solved;
        break;
      }
      const std::vector<detail::Split> ways = bound.splits();
      if (bound.bound() <= *best && ways.empty()) open.emplace(bound.bound(), decisions);
      if (bound.bound() <= *best && !ways.empty()) {
        ++splits[ways[0].sides[0].kind];
        for (const Constraint& side : ways[0].sides) {
          open.emplace(bound.bound(), decisions)->second.push_back({ways[0].agent, side});
        }
      }
      REQUIRE(!open.empty());  // the optimum is in one of them
    }
  }
  CHECK(solved > 1000);
  CHECK(splits[Constraint::Kind::finish_by] > 100);
  CHECK(splits[Constraint::Kind::visit] > 20);
}

TEST_CASE("on a crowded grid the bound closes most of the gap, however it is sliced or stopped") {
  Random random(4);
  const Instance instance = with_agents(random_grid(12, 12, 0.15, random), 28, random);
  const GoalDistances distances(instance);
  Lns lns(instance, distances);
  lns.offer(first_plan(instance, distances));
  lns.run(2'000'000);
  const Cost floor = sum_of_distances(instance, distances);
  REQUIRE(lns.best_cost() > floor + 10);

  LagrangianBound sliced(instance, distances);
  Work total = 0;
  for (Cost last = floor; total < 2'000'000 && !sliced.finished(); last = sliced.bound()) {
    total += sliced.run(500);
    REQUIRE(sliced.bound() >= last);
  }
  LagrangianBound whole(instance, distances);
  run(whole, total);
  CHECK(whole.bound() == sliced.bound());
  CHECK(whole.draft() == sliced.draft());
  CHECK(whole.draft().size() == instance.tasks.size());
  CHECK(whole.bound() <= lns.best_cost());
  CHECK(whole.bound() > (floor + lns.best_cost()) / 2);

  LagrangianBound stopped(instance, distances);
  stopped.offer(lns.best());
  for (int polls = 0; polls < 600 && !stopped.finished();) stopped.run(plenty, [&] { return ++polls % 3 == 0; });
  CHECK(stopped.bound() <= lns.best_cost());
  CHECK(stopped.bound() > floor);

  LagrangianBound cramped(instance, distances, {.max_bytes = 1000});
  CHECK(run(cramped, plenty) < total);
  CHECK(cramped.finished());
  CHECK(cramped.bytes() < 10'000);
  CHECK(cramped.bound() <= lns.best_cost());
}

}  // namespace bnb::mapf::test
