#include <bnb/mapf/map_file.hpp>
#include <bnb/testing/any_selector.hpp>
#include "state.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs::detail {
namespace {

/// Two agents pass each other by a bay at the cost 5 + 6, and a third takes one step in a room of its own. The
/// Expansion is that of a search in which nothing else happens.
struct Passing {
  Passing() {
    worker->on_progress = [] {};
    worker->dual_bound = [this] { return worker->floor(); };
  }

  void learn_optimum() { out.solution(solve(problem.instance()).solution.value(), 12); }
  void state(const std::vector<GroupBound>& groups) { bounds.state("clusters", groups, distances, out); }

  const Cbs problem{{mapf::grid_from_rows({".....@..", "@@.@@@@@"}), {{0, 4}, {4, 0}, {5, 6}}}};
  const mapf::GoalDistances distances{problem.instance()};
  GlobalBounds& bounds = ProblemState::of(problem).bounds;
  const std::unique_ptr<bnb::detail::AnyProblem<Cost>> adapted = bnb::detail::adapt(problem, BestFirst{});
  const bnb::detail::Settings<Cost> settings = {};
  const std::unique_ptr<bnb::detail::AnyWorker<Cost>> worker = adapted->make_worker(settings, nullptr, 0);
  Expansion<Cbs> out{static_cast<bnb::detail::Workspace<Cbs>&>(*worker)};
  const std::vector<Agent> pair{0, 1};
  const std::vector<Agent> third{2};
};

}  // namespace

TEST_CASE_FIXTURE(Passing, "the bounds of disjoint groups add up, with the distances of the other agents") {
  state({});
  CHECK(out.dual_bound() == 4 + 4 + 1);
  learn_optimum();
  state({{pair, 11}});
  CHECK(out.dual_bound() == 12);
  CHECK_THROWS_WITH(state({{third, 1}, {pair, 0}, {third, 0}}),
                    "internal error in 'clusters': its bound counts agent 2 twice");
}

TEST_CASE_FIXTURE(Passing, "a bound above a valid plan's cost is an error, and never reaches the kernel") {
  learn_optimum();
  CHECK_THROWS_WITH(bounds.state("lagrangian", 13, out), doctest::Contains("in 'lagrangian'"));
  CHECK_THROWS_WITH(bounds.state("warm-start", no_plan, out), doctest::Contains("have no plan"));
  // The sum would pass.
  CHECK_THROWS_WITH(state({{pair, 8}, {third, 2}}),
                    doctest::Contains("cost 2 or more, but in a valid plan they cost 1"));
  CHECK(!out.dual_bound());
}

TEST_CASE_FIXTURE(Passing, "a plan that refutes an earlier bound ends the solve, also without the checker") {
  state({{pair, 12}});
  CHECK_THROWS_WITH_AS(testing::AnySelector::all()[0].solve(problem),
                       doctest::Contains("in 'clusters': it states that 3 agents cost 13"), Aborted<Cbs>);
}

TEST_CASE_FIXTURE(Passing, "a plan below a bound that came from elsewhere is an error too") {
  out.global_bound(13);
  CHECK_THROWS_WITH(bounds.note_plan(12, out), doctest::Contains("below the bound 13"));
}

TEST_CASE_FIXTURE(Passing, "a warm start that is no valid plan refutes no bound") {
  out.solution({{0}, {4}, {5}}, 20);
  state({{pair, 11}});
  CHECK(out.dual_bound() == 12);
}

}  // namespace bnb::cbs::detail
