// How long CBS goes without a look at its limits, and what it keeps across a checkpoint.
#include <bnb/checkpoint/checkpoint.hpp>
#include <bnb/mapf/generate.hpp>
#include <bnb/mapf/validate.hpp>

#include "bnb/text/scratch_folder.hpp"
#include "trial.hpp"

namespace bnb::cbs::test {
namespace {

using mapf::Work;

/// A square with pillars at some of the cells that are odd both ways, so that it stays connected.
mapf::Instance among_pillars(int side, int agents, std::uint64_t seed) {
  Random random(seed);
  std::vector<bool> free(static_cast<std::size_t>(side) * side);
  for (std::size_t cell = 0; cell < free.size(); ++cell)
    free[cell] = cell % side % 2 == 0 || cell / side % 2 == 0 || random.chance(0.3);
  return mapf::generate_instance(mapf::Graph::grid(side, side, free), agents, seed);
}

}  // namespace

TEST_CASE("no method of CBS does much counted work between two looks at the limits") {
  std::map<std::string_view, Work> longest;
  for (const auto& [side, agents, crowd] : {std::tuple(8, 9, 150), std::tuple(24, 45, 150), std::tuple(64, 400, 0)}) {
    Config config;
    config.schedule.crowd_agents = crowd;
    const Cbs problem(among_pillars(side, agents, 1), config);
    std::atomic<bool> cancel = false;
    int slices = 0;
    detail::Probe& probe = detail::ProblemState::of(problem).probe;
    probe.pacing = {.forced_share = 0.9, .splits_before_joint_search = 1};
    probe.on_longest_stretch = [&](std::string_view method, Work work) {
      longest[method] = std::max(longest[method], work);
      cancel = ++slices >= 400;
    };
    bnb::solve(problem, BestFirst{}, {.cancel = &cancel});
  }
  for (const Method& method : methods) {
    CAPTURE(method.name);
    CHECK((longest[method.name] > 0) == method.runs_in_slices);
    CHECK(longest[method.name] <= 300'000);  // about 3 ms
  }
}

TEST_CASE("distances ask for a stop however large the map, and agree in any room") {
  const mapf::Instance instance = among_pillars(200, 40, 2);
  const std::size_t vertices = instance.graph.size();
  const mapf::GoalDistances plain(instance);
  // Enough for all tables, for a group's lanes, and for neither.
  for (const std::size_t room : {100 * vertices, 79 * vertices, 30 * vertices}) {
    CAPTURE(room);
    Work stretch = 0;
    Work longest = 0;
    const mapf::detail::MeteredStop stop{[&] { return stretch = 0, false; },
                                         [&](Work work) { longest = std::max(longest, stretch += work); }};
    const auto made = mapf::GoalDistances::compute(instance, stop, room).value();
    CHECK((longest > 0 && longest < 20'000));
    CHECK(made.lazy() == (room < 80 * vertices));
    CHECK(made.bytes() <= room);
    int wrong = 0;
    for (Agent agent = 0; agent < instance.agents(); ++agent) {
      wrong += made.length(agent) != plain.length(agent);
      for (mapf::Vertex from = agent; from < instance.graph.size(); from += 7) {
        for (const mapf::Vertex to : instance.graph.successors(from))
          wrong += made.slope(agent, from, to) != plain.slope(agent, from, to);
      }
    }
    CHECK(wrong == 0);
    for (int asks : {1, 5, 20})
      CHECK(!mapf::GoalDistances::compute(
          instance, [&] { return --asks < 0; }, room));
  }
}

TEST_CASE("CBS finds a plan in less memory than its tables take, and refuses at once where nothing fits") {
  const mapf::Instance instance = among_pillars(128, 300, 3);
  const Cbs problem(instance);
  const std::size_t limit = std::size_t{2} * 300 * instance.graph.size() / 2;
  const auto result = bnb::solve(problem, BestFirst{}, {.memory_limit = limit});
  CHECK((result.stop == Stop::memory && !mapf::first_fault(instance, result.solution.value())));
  CHECK(detail::ProblemState::of(problem).tables->bytes() < limit);
  CHECK(solve(instance, {.memory_limit = limit / 20}).stop == Stop::memory);
}

TEST_CASE("branch and price goes on from a checkpoint, though the stop has ended its nested search") {
  const ScratchFolder folder;
  const mapf::Instance instance = among_pillars(9, 17, 5);
  Config config = Config::paper();
  config.warm_start = FirstPlanner::lacam;
  config.lagrangian = config.branch_and_price = true;
  const auto run = [&](int slices) {
    const Cbs problem(instance, config);
    std::atomic<bool> cancel = false;
    detail::Probe& probe = detail::ProblemState::of(problem).probe;
    probe.pacing.forced_share = 0.99;
    probe.on_slice = [&](std::string_view method) { cancel = method == "branch-and-price" && --slices < 0; };
    const auto result =
        bnb::solve(problem, BestFirst{}, {.cancel = &cancel, .checkpoint = Checkpoint{folder / "saved"}});
    return std::pair(result, detail::ProblemState::of(problem).triggers[detail::Trigger::resumed_priced_tree]);
  };
  const std::optional<Cost> optimum = solve(instance).objective;
  int legs = 0;
  for (Result<Cbs> part; part.status != Status::optimal; ++legs) {
    std::uint64_t resumed_trees = 0;
    std::tie(part, resumed_trees) = run(1);
    REQUIRE((resumed_trees == (legs > 0) && legs < 30));
    CHECK((part.bound <= optimum && part.objective >= optimum));
  }
  CHECK(legs >= 4);
}

}  // namespace bnb::cbs::test
