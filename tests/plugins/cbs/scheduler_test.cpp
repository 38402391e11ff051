#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/generate.hpp>
#include "families.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs {
namespace {

using mapf::Cost;

mapf::Instance scattered(int agents, int seed) {
  mapf::test::Random random(seed);
  std::vector<bool> free;
  for (int cell = 0; cell < 24 * 24; ++cell) free.push_back(cell % 2 == 0 || cell / 24 % 2 == 0 || random.chance(0.3));
  return mapf::generate_instance(mapf::Graph::grid(24, 24, free), agents, seed);
}

/// The sum of the counters whose names end so.
Cost total(const Result<Cbs>& result, std::string_view ending) {
  Cost sum = 0;
  for (const auto& [name, count] : result.counters) sum += name.ends_with(ending) ? static_cast<Cost>(count) : 0;
  return sum;
}

Result<Cbs> after_work(const Cbs& problem, std::uint64_t work) {
  Search search(problem, BestFirst{});
  return search.advance({.work = work});
}

}  // namespace

TEST_CASE("the methods' gains add up to what the search has gained") {
  for (int seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    const Cbs problem(scattered(50 + 10 * seed, seed));
    const Result<Cbs> result = after_work(problem, 1'500'000);
    CHECK(result.first_incumbent->objective.value() - total(result, ".plan-gain") == result.objective);
    const mapf::GoalDistances distances(problem.instance());
    Cost shortest = 0;
    for (mapf::Agent agent = 0; agent < problem.instance().agents(); ++agent) shortest += distances.length(agent);
    // The tree's last turn is not yet in them.
    CHECK(shortest + total(result, ".bound-gain") <= result.bound);
    CHECK(total(result, ".bound-gain") > 0);
    CHECK(total(result, ".work") >= (result.stop == Stop::paused ? 1'400'000 : 1));
  }
  CHECK(solve(scattered(8, 0), {}, Config::paper()).counters.empty());
}

TEST_CASE("while the plan is what is wrong, most of the work goes to the plan") {
  const Result<Cbs> result = after_work(Cbs(scattered(130, 1)), 2'000'000);
  CHECK(total(result, "neighbourhoods.work") + total(result, "draft.work") > total(result, ".work") / 2);
}

TEST_CASE("a search that is asked for a gap reaches it as soon as one that is not") {
  for (int seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    const mapf::Instance instance = scattered(90, seed);
    const auto at_gap = [](const Progress<Cost>& now) {
      return now.gap().value_or(1) <= 0.06 ? std::optional(Stop::gap) : std::nullopt;
    };
    const Result<Cbs> unasked = solve(instance, {.stopping_rule = at_gap});
    const Result<Cbs> asked = solve(instance, {.gap = 0.06});
    CHECK(asked.stop == Stop::gap);
    CHECK(total(asked, ".work") <= total(unasked, ".work") * 11 / 10);
  }
}

TEST_CASE("a root that gets its paths in steps begins each pass without the last one's constraints") {
  Config config = Config::paper();
  config.improve = true;
  config.warm_start = FirstPlanner::lacam;
  config.schedule = {
      .head_start = 0, .plan_hope = 1e-3, .least_hope = 0, .trial_hope = 0, .crowd_agents = 0, .crowd_gap = 1e3};
  int proven = 0;
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const mapf::Instance instance = mapf::test::busy_instance(seed, 10);
    const Result<Cbs> known = solve(instance, {.node_limit = 1000});
    if (known.status != Status::optimal) continue;
    const Result<Cbs> result =
        bnb::solve(Cbs(instance, config), Beam{}, {.node_limit = 1000, .check = true, .witnesses = {*known.solution}});
    CHECK(result.bound <= known.objective);
    proven += result.status == Status::optimal;
  }
  CHECK(proven > 15);
}

TEST_CASE("the schedule moves the work, and is refused out of its range") {
  const mapf::Instance instance = scattered(70, 2);
  Config config;
  config.schedule.head_start = 1e9;
  const Result<Cbs> tree_alone = after_work(Cbs(instance, config), 500'000);
  CHECK(total(tree_alone, ".work") == total(tree_alone, "tree.work") + total(tree_alone, "warm-start.work"));

  for (const ScheduleParameter& parameter : schedule_parameters()) {
    CAPTURE(parameter.name);
    for (const double wrong : {parameter.least - 1, 2 * parameter.most, std::nan("")}) {
      config = {};
      config.schedule.*parameter.value = wrong;
      CHECK_THROWS_AS(Cbs(instance, config), std::invalid_argument);
    }
    for (const double extreme : {parameter.least, parameter.most}) {
      config = {};
      config.schedule.*parameter.value = extreme;
      CHECK(solve(scattered(24, 3), {}, config).objective == solve(scattered(24, 3)).objective);
    }
  }
  static_assert(sizeof(Schedule) % sizeof(double) == 0);
  CHECK(schedule_parameters().size() == sizeof(Schedule) / sizeof(double));
}

}  // namespace bnb::cbs
