// Holds certificates against optima that are known apart, whatever cuts their making short.
#include <bnb/cbs/certify.hpp>
#include <bnb/mapf/certificate/format.hpp>

#include "trial.hpp"

namespace bnb::cbs::test {
namespace {

namespace proof = mapf::detail::proof;

/// Sanitizers get fewer, as in the differential test.
int instances(int usual) { return std::getenv("BNB_INSTANCES") ? usual / 8 : usual; }

/// In place of a time limit, so that the tests repeat.
CertifyOptions within_asks(std::int64_t asks) {
  return {.stop = [asks]() mutable { return --asks < 0; }};
}

/// Tiny instances in graphs that no edge joins. Some need a tree, and for those the partition pays.
Composed side_by_side(Random& random) {
  std::vector<std::string> names;
  std::vector<mapf::Graph::Edge> edges;
  std::vector<mapf::Task> tasks;
  mapf::Plan plan;
  for (int parts = 0; parts < 6;) {
    const mapf::Instance part = mapf::test::tiny_instance(16 * random.below(1000) + random.below(2));
    const auto best = mapf::test::solve_part(part);
    if (!best || std::ranges::any_of(*best, &mapf::Path::empty)) continue;
    ++parts;
    const auto shift = static_cast<mapf::Vertex>(names.size());
    for (mapf::Vertex from = 0; from < part.graph.size(); ++from) {
      names.push_back(std::to_string(shift + from));
      for (const mapf::Vertex to : part.graph.successors(from)) edges.emplace_back(shift + from, shift + to);
    }
    for (mapf::Path path : *best) {
      for (mapf::Vertex& vertex : path) vertex += shift;
      tasks.push_back({path.front(), path.back()});
      plan.push_back(path);
    }
  }
  return {{mapf::Graph::named(names, edges), tasks}, plan};
}

void judge(const mapf::Instance& instance, const Certificate& made, Cost optimum) {
  const mapf::Verification verdict = mapf::verify_certificate(instance, made.text);
  REQUIRE(verdict.fault.value_or("") == "");
  REQUIRE(verdict.bound == made.bound);
  REQUIRE(verdict.objective == made.objective);
  REQUIRE(!mapf::first_fault(instance, made.plan));
  REQUIRE(mapf::sum_of_costs(made.plan) == made.objective);
  REQUIRE(made.bound <= optimum);
}

}  // namespace

TEST_CASE("from any plan, certifying finds and proves the brute-force optimum") {
  int tried = 0;
  int proven = 0;
  int improved = 0;
  for (int seed = 0; seed < instances(400); ++seed) {
    CAPTURE(seed);
    mapf::Instance instance = mapf::test::tiny_instance(seed);
    if (seed % 3 == 2) instance.at_goal = mapf::AtGoal::disappear;
    mapf::Plan plan = mapf::test::first_plan(instance, mapf::GoalDistances(instance));
    if (plan.empty()) continue;
    plan[0].push_back(plan[0].back());
    const Cost optimum = mapf::test::optimum(instance).value();
    const Certificate made = certify(Cbs(instance), plan, within_asks(500));
    judge(instance, made, optimum);
    ++tried;
    proven += made.bound == made.objective;
    improved += made.objective < mapf::sum_of_costs(plan);
  }
  CHECK(proven > 0.9 * tried);
  CHECK(improved > 0.1 * tried);
}

TEST_CASE("a certificate is true wherever a stop or a failed allocation ends its making") {
  std::map<std::string, int> seen{{"optimal", 0}, {"parted", 0}, {"split", 0}, {"stopped", 0}, {"failed", 0}};
  for (int seed = 0; seed < instances(48); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Composed known = seed % 2 == 0 ? side_by_side(random) : mapf::test::composed_instance(random);
    if (!known.feasible()) continue;
    const Cost optimum = mapf::sum_of_costs(known.plan);
    const mapf::Plan first = mapf::test::first_plan(known.instance, mapf::GoalDistances(known.instance));
    for (int trial = 0; trial < 8; ++trial) {
      CAPTURE(trial);
      const Cbs problem(known.instance);
      mapf::Plan plan = trial % 2 == 0 || first.empty() ? known.plan : first;
      CertifyOptions options = within_asks(trial == 1 ? any_magnitude(1000, random) : 1000);
      if (trial % 4 == 0) options.target = optimum - trial / 4;
      std::optional<Certificate> made;
      if (trial > 1) failing_allocator::arm(any_magnitude(1000, random) * (1 + random.below(300)));
      try {
        made = certify(problem, std::move(plan), options);
      } catch (const std::bad_alloc&) {  // there was no room for the text
        REQUIRE(failing_allocator::disarm());
        continue;
      }
      const bool failed = failing_allocator::disarm();
      judge(known.instance, *made, optimum);
      const auto groups = proof::read(made->text, "made").groups;
      seen["optimal"] += made->bound == optimum;
      seen["parted"] += groups.size() > 1;
      seen["split"] += std::ranges::any_of(groups, [](const proof::Group& group) { return group.tree.size() > 1; });
      seen[failed ? "failed" : "stopped"] += made->bound < optimum;
    }
  }
  for (const auto& [kind, count] : seen) {
    std::printf("%9d certificates %s\n", count, kind.c_str());
    // The few instances of a short run need not have every kind.
    if (instances(48) == 48) CHECK_MESSAGE(count > 0, "no certificate was ", kind);
  }
}

TEST_CASE("certifying refuses an invalid plan, and one past the horizon") {
  const Cbs problem({mapf::grid_from_rows({"..."}), {{0, 2}}});
  CHECK_THROWS_AS(certify(problem, {{0, 2}}), std::invalid_argument);
  mapf::Path late(mapf::certificate_horizon, 0);
  late.insert(late.end(), {1, 2});
  CHECK_THROWS_AS(certify(problem, {late}), std::length_error);
  late.erase(late.begin());
  judge(problem.instance(), certify(problem, {late}), 2);
}

}  // namespace bnb::cbs::test
