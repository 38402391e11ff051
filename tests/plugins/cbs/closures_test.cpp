#include <bnb/cbs/certify.hpp>
#include <bnb/mapf/closures.hpp>
#include <bnb/mapf/lns.hpp>
#include <bnb/mapf/pibt.hpp>
#include <bnb/mapf/repair.hpp>
#include <bnb/mapf/search/joint_search.hpp>
#include <bnb/mapf/validate.hpp>
#include "drawn_closures.hpp"
#include "families.hpp"
#include "planners/router.hpp"
#include "tally.hpp"

namespace bnb::cbs::test {
namespace {

using mapf::Cost;
using mapf::for_ever;
using mapf::Path;
using mapf::Plan;
using mapf::sum_of_costs;
using mapf::test::Oracle;
using mapf::test::plenty;
using mapf::test::Random;

/// Brute force is slow under sanitizers, so the cases that run under them solve only a few.
constexpr int few = 240;
constexpr int many = 1600;

Instance closed_instance(int seed) {
  Random random(seed);
  Instance instance = mapf::test::small_instance(seed);
  if (seed % 7 < 2) instance = mapf::test::disappearing(instance, seed % 3 == 0);
  return mapf::test::with_closures(instance, seed % 5 == 0 ? 30 : 3 + random.below(10), random);
}

/// Those of the first seeds that brute force decides soon.
template <int seeds>
const std::vector<Known>& closed_instances() {
  static const std::vector<Known> all = [] {
    std::vector<Known> known;
    for (int seed = 0; seed < seeds; ++seed) {
      const Instance instance = closed_instance(seed);
      Oracle oracle(instance);
      auto optimal = oracle.solve(100'000);
      if (optimal || !oracle.gave_up()) known.push_back({instance, std::move(optimal)});
    }
    return known;
  }();
  return all;
}

Tally on_closed_instances(const Config& config, std::uint64_t nodes, detail::Pacing pacing = {}) {
  return tally_on(closed_instances<many>(), config, nodes, pacing);
}

/// One agent from the left end of a lane with a bay to its right end. The bay is vertex 5, below vertex 2.
Instance lane(mapf::Closures closures, mapf::AtGoal at_goal = mapf::AtGoal::stay) {
  return {mapf::grid_from_rows({".....", "@@.@@"}), {{0, 4}}, at_goal, std::move(closures)};
}

Result<Cbs> solved(const Instance& instance, const Config& config = Config::fast()) {
  return solve(instance, {.time_limit = Seconds(60), .check = true}, config);
}

}  // namespace

TEST_CASE("each technique alone keeps the brute-force optimum under closures, and is triggered") {
  const std::vector<std::pair<Config, std::vector<Trigger>>> cases = techniques_alone();
  for (std::size_t index = 0; index < cases.size(); ++index) {
    CAPTURE(index);
    const Tally tally = on_closed_instances(cases[index].first, 40);
    CHECK(tally.decided > tally.runs / 2);
    for (const Trigger trigger : cases[index].second) {
      CAPTURE(static_cast<int>(trigger));
      CHECK(tally.triggers[trigger] >= 10);
    }
  }
}

TEST_CASE("the work beside the tree keeps the brute-force optimum under closures, and is triggered") {
  for (const auto& [enabled, trigger] : {std::pair{&Config::improve, Trigger::improvement},
                                         {&Config::lagrangian, Trigger::lagrangian_bound},
                                         {&Config::bottlenecks, Trigger::bottleneck_bound},
                                         {&Config::clusters, Trigger::cluster_bound},
                                         {&Config::joint_search, Trigger::joint_search}}) {
    CAPTURE(static_cast<int>(trigger));
    Config config = only({enabled});
    config.warm_start = FirstPlanner::lacam;
    if (enabled == &Config::bottlenecks) config.schedule.crowd_agents = 0;
    CHECK(on_closed_instances(config, 10, forced).triggers[trigger] > 0);
  }
}

TEST_CASE("all techniques together decide every small instance under closures") {
  for (const detail::Pacing pacing : {detail::Pacing{}, forced}) {
    const Tally tally = on_closed_instances(Config::fast(), 100'000, pacing);
    CHECK(tally.decided == tally.runs);
  }
  CHECK(std::ranges::count_if(closed_instances<many>(), [](const Known& known) { return !known.optimal; }) > 100);
}

TEST_CASE("any mix of techniques keeps the brute-force optimum under closures") {
  const Tally tally = tally_of_mixes(closed_instances<few>());
  CHECK(tally.decided > tally.runs / 2);
}

TEST_CASE("the planners and the joint search keep closures, and the complete ones agree with brute force") {
  int by_pibt = 0;
  int improved = 0;
  int repaired = 0;
  for (std::size_t index = 0; index < closed_instances<few>().size(); ++index) {
    CAPTURE(index);
    const Instance& instance = closed_instances<few>()[index].instance;
    const std::optional<Plan>& optimal = closed_instances<few>()[index].optimal;
    const auto is_plan = [&](const Plan& plan) {
      if (!plan.empty()) REQUIRE(!mapf::first_fault(instance, plan));
      return !plan.empty();
    };
    const mapf::GoalDistances distances(instance);
    mapf::Pibt pibt(instance, distances, {.max_steps = 50});
    pibt.run(plenty);
    by_pibt += is_plan(pibt.plan());
    mapf::Lacam lacam(instance, distances);
    lacam.run(plenty);
    REQUIRE(is_plan(lacam.plan()) == optimal.has_value());
    REQUIRE(lacam.status() == (optimal ? mapf::Lacam::Status::solved : mapf::Lacam::Status::exhausted));

    std::vector<mapf::Agent> agents(instance.agents());
    std::vector<mapf::Vertex> vertices(instance.graph.size());
    std::iota(agents.begin(), agents.end(), 0);
    std::iota(vertices.begin(), vertices.end(), 0);
    mapf::detail::JointSearch joint(instance, agents, vertices, 1 << 28);
    joint.run(plenty);
    REQUIRE(is_plan(joint.plan()) == optimal.has_value());
    if (!optimal) continue;
    REQUIRE(joint.bound() == sum_of_costs(*optimal));
    REQUIRE(sum_of_costs(joint.plan()) == joint.bound());

    mapf::Lns lns(instance, distances);
    lns.offer(lacam.plan());
    lns.run(20'000);
    improved += is_plan(lns.best()) && lns.best_cost() < sum_of_costs(lacam.plan());
    // A draft that knows nothing of the closures.
    const Plan draft = Oracle({instance.graph, instance.tasks, instance.at_goal}).solve().value();
    mapf::detail::Repair repair(instance, distances);
    repair.start(draft, detail::no_plan);
    repair.run(20'000);
    repaired += is_plan(repair.plan()) && mapf::first_fault(instance, draft);
  }
  CHECK(by_pibt > 40);
  CHECK(improved > 40);
  CHECK(repaired > 40);
}

TEST_CASE("both routers find the earliest path under closures") {
  int without_path = 0;
  for (int seed = 0; seed < many; ++seed) {
    CAPTURE(seed);
    Instance alone = closed_instance(seed);
    alone.tasks.resize(1);
    const std::optional<Plan> best = Oracle(alone).solve();
    without_path += !best;
    const mapf::GoalDistances distances(alone);
    for (const auto& router :
         {mapf::detail::make_bit_router(alone, distances, 30), mapf::detail::make_interval_router(alone, distances)}) {
      if (!router) continue;
      Random random(1);
      const mapf::StopRequested never_stops;
      mapf::detail::Meter meter(plenty, never_stops);
      Path path;
      REQUIRE(router->find(0, Path{alone.tasks[0].start}, router->horizon(), random, meter, path) == best.has_value());
      if (!best) continue;
      REQUIRE(!mapf::first_fault(alone, {path}));
      REQUIRE(std::ssize(path) - 1 == sum_of_costs(*best));
    }
  }
  CHECK(without_path > 20);
}

TEST_CASE("the validator judges random walks as the plain definition of closures does") {
  std::map<mapf::Fault::Kind, int> found;
  Random random(1);
  for (int seed = 0; seed < many; ++seed) {
    CAPTURE(seed);
    Instance alone = closed_instance(seed);
    Path path{alone.tasks[0].start};
    for (int steps = random.below(10); steps > 0; --steps) {
      const auto ways = alone.graph.successors(path.back());
      path.push_back(ways.empty() || random.chance(0.2) ? path.back() : ways[random.below(ways.size())]);
    }
    alone.tasks = {{path.front(), path.back()}};
    std::optional<mapf::Time> first;
    for (mapf::Time time = alone.stays() ? 40 : mapf::arrival(path); time >= 0; --time) {
      const mapf::Vertex from = mapf::position_at(path, std::max(time - 1, 0));
      if (!mapf::test::is_open(alone.closures, from, mapf::position_at(path, time), time)) first = time;
    }
    const auto fault = mapf::first_fault(alone, {path});
    REQUIRE((fault ? std::optional(fault->time) : std::nullopt) == first);
    if (fault) ++found[fault->kind];
  }
  using Kind = mapf::Fault::Kind;
  for (const Kind kind : {Kind::blocked, Kind::obstacle_conflict, Kind::obstacle_swap}) CHECK(found[kind] > 10);
}

TEST_CASE("closures that leave no plan are named under both presets") {
  for (const Config& config : {Config::fast(), Config::paper()}) {
    for (const auto& [closures, reason] : std::vector<std::pair<mapf::Closures, std::string>>{
             {{.blocked = {{0, 0, 0}}}, "the start (0,0) of agent 0 is taken at time 0"},
             {{.blocked = {{4, 50, for_ever}}}, "the goal (4,0) of agent 0 is taken for ever"},
             {{.obstacles = {{3, 4}}}, "the goal (4,0) of agent 0 is taken for ever"},
             {{.blocked = {{3, 3, for_ever}}}, "blocked cells or obstacles keep agent 0 from its goal (4,0)"},
             {{.obstacles = {{1, 0}}}, "blocked cells or obstacles keep agent 0 from its goal (4,0)"}}) {
      const Result<Cbs> result = solved(lane(closures), config);
      CHECK(result.status == Status::infeasible);
      CHECK(result.reason == reason);
    }
    CHECK(solved(lane({.blocked = {{3, 4, for_ever}}}), config).objective == 4);
    CHECK(solved(lane({.blocked = {{4, 5, for_ever}}}, mapf::AtGoal::disappear), config).objective == 4);
  }
}

TEST_CASE("closures may last up to the limit, and are refused beyond it or off the graph") {
  constexpr mapf::Time limit = mapf::max_closure_time;
  CHECK(solved(lane({.blocked = {{4, limit, limit}}})).objective == limit + 1);
  CHECK(solved(lane({.blocked = {{5, limit, for_ever}}})).objective == 4);
  for (const mapf::Closures& closures : std::vector<mapf::Closures>{{.blocked = {{1, 0, limit + 1}}},
                                                                    {.blocked = {{1, for_ever, for_ever}}},
                                                                    {.blocked = {{1, -1, 3}}},
                                                                    {.blocked = {{1, 3, 2}}},
                                                                    {.blocked = {{6, 0, 0}}},
                                                                    {.obstacles = {Path()}},
                                                                    {.obstacles = {{1, 3}}},
                                                                    {.obstacles = {{1, -1}}},
                                                                    {.obstacles = {Path(limit + 2, 5)}}}) {
    CHECK_THROWS_AS(Cbs{lane(closures)}, std::invalid_argument);
  }
}

TEST_CASE("the low level waits beside a patrolling obstacle in work that is linear in the time") {
  constexpr mapf::Time rounds = 5000;
  Instance instance{mapf::grid_from_rows({".....", "....."}), {{0, 4}}};
  instance.closures = {.blocked = {{4, 0, 2 * rounds}}, .obstacles = {Path(2 * rounds, 7)}};
  for (mapf::Time round = 0; round < rounds; ++round) instance.closures.obstacles[0][2 * round] = 6;
  std::uint64_t work = 0;
  mapf::detail::MddSearch search(instance.graph, work, mapf::detail::ClosureTable(instance));
  const detail::Mdd mdd = search.cheapest_paths(instance.tasks[0], mapf::distances_to(instance.graph, 4), {});
  CHECK(mdd.cost == 2 * rounds + 1);
  CHECK(work < 100 * rounds);
  CHECK(!mapf::first_fault(instance, {mapf::detail::PathSearch(instance.graph, work).any(mdd)}));
}

TEST_CASE("closures switch off guidance, branch and price, and certificates") {
  const Cbs problem(lane({.blocked = {{5, 0, 0}}}));
  for (const Technique& technique : techniques()) {
    CHECK(problem.config().*technique.enabled ==
          (technique.name != "guidance" && technique.name != "branch-and-price"));
  }
  const Plan plan{{0, 1, 2, 3, 4}};
  const std::string proof = certify(Cbs(lane({})), plan, {.time_limit = Seconds(60)}).text;
  CHECK_THROWS_WITH(certify(problem, plan), mapf::certificates_lack_closures);
  CHECK_THROWS_WITH(mapf::verify_certificate(problem.instance(), proof), mapf::certificates_lack_closures);
}

TEST_CASE("LaCAM leads a fleet round closed aisles and past other robots in little work") {
  std::vector<std::string> rows;
  for (int y = 0; y < 22; ++y) {
    rows.emplace_back(56, '.');
    for (int x = 6; x < 50 && y % 3 != 0; ++x) rows.back()[x] = x % 11 == 5 ? '.' : '@';
  }
  const mapf::Graph graph = mapf::grid_from_rows(rows);
  for (int seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Instance instance = mapf::test::with_agents(graph, 65, random);
    const auto in_closed_aisle = [&](mapf::Vertex at) { return graph.cell(at).y == 9 && graph.cell(at).x / 11 == 2; };
    std::erase_if(instance.tasks,
                  [&](mapf::Task task) { return in_closed_aisle(task.start) || in_closed_aisle(task.goal); });
    for (int x = 22; x < 27; ++x)
      instance.closures.blocked.push_back({graph.vertex_at({x, 9}), 0, seed % 2 ? 100 : for_ever});
    // The obstacles end on open ground, where they wall no goal in.
    std::ranges::stable_partition(instance.tasks, [&](mapf::Task task) { return graph.cell(task.goal).x >= 5; });
    for (; instance.closures.obstacles.size() < 5; instance.tasks.pop_back()) {
      instance.closures.obstacles.push_back(solved({graph, {instance.tasks.back()}}).solution.value()[0]);
    }
    const mapf::GoalDistances distances(instance);
    mapf::Lacam lacam(instance, distances);
    lacam.run(2'000'000);
    REQUIRE(!mapf::first_fault(instance, lacam.plan()));
    mapf::Lns lns(instance, distances);
    lns.offer(lacam.plan());
    lns.run(1'000'000);
    CHECK(!mapf::first_fault(instance, lns.best()));
    CHECK(lns.best_cost() < sum_of_costs(lacam.plan()));
  }
}

}  // namespace bnb::cbs::test
