#include <doctest/doctest.h>

#include <bnb/mapf/lns.hpp>
#include <bnb/mapf/repair.hpp>
#include <bnb/mapf/validate.hpp>

#include "instances.hpp"
#include "planners/router.hpp"

namespace bnb::mapf::test {
namespace {

using detail::Repair;

/// The earliest arrival of one agent among the other paths of a plan, by sets of vertices. It follows its own until
/// `begun`.
std::optional<Time> earliest_arrival(const Instance& instance, const Plan& plan, Agent agent, Time begun, Time limit) {
  const Vertex start = plan[agent][begun];
  const Vertex goal = instance.tasks[agent].goal;
  const auto clear = [&](Vertex from, Vertex to, Time time) {
    for (Agent other = 0; other < plan.size(); ++other) {
      if (other == agent) continue;
      const Vertex there = position_at(plan[other], time);
      if (there == to || (there == from && position_at(plan[other], time - 1) == to)) return false;
    }
    return true;
  };
  Time free_from = makespan(plan) + 1;
  while (free_from > 1 && clear(goal, goal, free_from - 1)) --free_from;
  if (start == goal && free_from == 1) return 0;
  std::set<Vertex> reached{start};
  for (Time time = begun + 1; time <= limit; ++time) {
    for (const Vertex from : std::exchange(reached, {})) {
      if (clear(from, from, time)) reached.insert(from);
      for (const Vertex to : instance.graph.successors(from)) {
        if (clear(from, to, time)) reached.insert(to);
      }
    }
    if (time >= free_from && reached.contains(goal)) return time;
  }
  return std::nullopt;
}

Plan shortest_paths(const Instance& instance, const GoalDistances& distances) {
  Plan plan;
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto distance = [&](Vertex vertex) { return distances.of(agent)[vertex]; };
    Path& path = plan.emplace_back(1, instance.tasks[agent].start);
    while (distance(path.back()) > 0)
      path.push_back(std::ranges::min(instance.graph.successors(path.back()), {}, distance));
  }
  return plan;
}

}  // namespace

TEST_CASE("both routers find the earliest arrival among other paths") {
  // Rows of one, two and three words, with and without spare bits, and more than one block of rows.
  const std::vector<std::pair<int, int>> shapes{{5, 5}, {32, 3}, {33, 3}, {64, 2}, {70, 3}, {4, 30}, {1, 12}, {0, 0}};
  int found = 0;
  int refused = 0;
  const StopRequested never;
  for (int seed = 0; seed < 96; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const auto [width, height] = shapes[seed % shapes.size()];
    const Graph graph = width > 0 ? random_grid(width, height, 0.05, random) : random_digraph(30, 0, random);
    const Instance instance = with_agents(graph, width == 1 ? 2 : 8, random);
    const GoalDistances distances(instance);
    Lacam lacam(instance, distances);
    lacam.run(100'000);
    Plan plan = lacam.plan();
    if (plan.empty()) continue;
    const bool bits = width > 0 && seed / shapes.size() % 2 == 0;
    const auto router = bits ? detail::make_bit_router(instance, distances, makespan(plan) + 2)
                             : detail::make_interval_router(instance, distances);
    REQUIRE(router);
    detail::Meter meter(plenty, never);
    for (Agent agent = 0; agent < instance.agents(); ++agent) router->add(agent, plan[agent], meter);
    for (int round = 0; round < 16; ++round) {
      const Agent agent = random.below(plan.size());
      const Time limit = std::max(0, arrival(plan[agent]) + 1 - random.below(4));
      router->remove(agent, plan[agent], meter);
      const auto to_goal = std::ranges::find(plan[agent], plan[agent].back()) - plan[agent].begin();
      const Time begun = round % 2 == 0 ? 0 : random.below(to_goal);
      const Path beginning(plan[agent].begin(), plan[agent].begin() + begun + 1);
      const auto expected = earliest_arrival(instance, plan, agent, begun, limit);
      Path path;
      REQUIRE(router->find(agent, beginning, limit, random, meter, path) == expected.has_value());
      if (expected) {
        CHECK(path.size() == *expected + 1);
        CHECK(std::ranges::mismatch(beginning, path).in1 == beginning.end());
        plan[agent] = path;
        REQUIRE_FALSE(first_fault(instance, plan));
      }
      ++(expected ? found : refused);
      router->add(agent, plan[agent], meter);
    }
  }
  CHECK(found > 400);
  CHECK(refused > 200);
}

TEST_CASE("LNS and repair give valid plans, most of them optimal, on tiny instances") {
  int feasible = 0;
  int improved = 0;
  int optimal = 0;
  int conflicted = 0;
  int repaired = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_instance(seed);
    if (instance.tasks.empty()) continue;
    const GoalDistances distances(instance);
    const auto best = optimum(instance);
    const Plan draft = shortest_paths(instance, distances);
    Repair repair(instance, distances);
    repair.start(draft, 1000);
    CHECK(repair.run(plenty) < plenty);
    if (!repair.plan().empty()) CHECK_FALSE(first_fault(instance, repair.plan()));
    if (!best) continue;
    ++feasible;
    if (first_fault(instance, draft)) {
      ++conflicted;
      repaired += !repair.plan().empty();
    }
    repair.start(draft, *best);
    repair.run(plenty);
    CHECK(repair.plan().empty());

    const Plan first = first_plan(instance, distances);
    Lns lns(instance, distances);
    REQUIRE(lns.offer(first));
    lns.run(30'000);
    CHECK_FALSE(first_fault(instance, lns.best()));
    CHECK(lns.best_cost() == sum_of_costs(lns.best()));
    improved += lns.best_cost() < sum_of_costs(first);
    optimal += lns.best_cost() == *best;
  }
  CHECK(improved > 20);
  CHECK(optimal > 0.85 * feasible);
  CHECK(repaired > 0.7 * conflicted);
}

TEST_CASE("LNS repeats for a seed however it is sliced, and takes only better plans") {
  Random random(2);
  for (const Graph& graph : {random_grid(16, 16, 0.1, random), random_digraph(200, 0, random)}) {
    const Instance instance = with_agents(graph, 40, random);
    const GoalDistances distances(instance);
    const Plan first = first_plan(instance, distances);
    REQUIRE_FALSE(first.empty());
    Lns sliced(instance, distances, {.seed = 5});
    CHECK(sliced.run(plenty) == 0);
    sliced.offer(first);
    CHECK(sliced.run(plenty, [] { return true; }) == 0);
    Work total = 0;
    while (total < 500'000) total += sliced.run(77);

    Lns whole(instance, distances, {.seed = 5});
    whole.offer(first);
    CHECK(whole.run(total) == total);
    CHECK(whole.best() == sliced.best());
    CHECK(whole.best_cost() < sum_of_costs(first));
    CHECK_FALSE(whole.offer(first));

    // Offers and stops may come in the middle of loading, of a move or of a search.
    for (const Work before : {1, 300, 2000, 5000}) {
      Lns late(instance, distances);
      late.offer(first);
      late.run(before);
      CHECK(late.offer(whole.best()));
      for (int polls = 0; polls < 20;) late.run(plenty, [&] { return ++polls % 2 == 0; });
      CHECK(late.best_cost() <= whole.best_cost());
      CHECK_FALSE(first_fault(instance, late.best()));
    }
  }
}

TEST_CASE("one repairer serves many drafts, also after an attempt was dropped") {
  Random random(3);
  for (const Graph& graph : {random_grid(20, 20, 0.1, random), random_digraph(400, 0, random)}) {
    const Instance instance = with_agents(graph, graph.is_grid() ? 25 : 10, random);
    const GoalDistances distances(instance);
    const Plan shortest = shortest_paths(instance, distances);
    const Plan valid = first_plan(instance, distances);
    REQUIRE(first_fault(instance, shortest));
    Repair repair(instance, distances);
    for (int round = 0; round < 20; ++round) {
      Plan draft = valid;
      for (Agent agent = 0; agent < instance.agents(); ++agent) {
        if (random.chance(0.8)) draft[agent] = shortest[agent];
      }
      repair.start(shortest, 1'000'000);
      repair.run(100 * round);
      repair.start(draft, 2 * sum_of_costs(valid));
      repair.run(plenty);
      CHECK_FALSE(first_fault(instance, repair.plan()));
    }
  }
}

}  // namespace bnb::mapf::test
