#include <bnb/testing/conformance.hpp>

#include "costly_jumps.hpp"
#include "salesman/salesman.hpp"
#include "selectors/learning_dive.hpp"
#include "selectors/selectors.hpp"

#include <doctest/doctest.h>

namespace {

template <class Selector>
double work_of(const CostlyJumps& tree, Selector&& selector) {
  std::uint64_t work = 0;
  CHECK(bnb::solve(tree, Metered<std::remove_reference_t<Selector>>{&selector, &work}).objective == tree.optimum);
  return static_cast<double>(work);
}

}  // namespace

TEST_CASE("the example selectors conform") {
  bnb::testing::check_selector(Impatient{});
  bnb::testing::check_selector(SolutionFirst{});
  bnb::testing::check_selector(LearningDive{});
  const Salesman square{{{0, 0}, {2, 2}, {0, 1}, {2, 0}, {1, 2}, {0, 2}, {1, 0}}};
  CHECK(bnb::testing::check_problem(square, {}, favour_long_paths(0.5)).optimum == 8);
}

TEST_CASE("the learning selector settles on dives where they pay, and on best-first where they do not") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const bool dives_pay : {true, false}) {
      INFO("seed ", seed, ", dives pay: ", dives_pay);
      // The two families count work alike, so the costs alone do not tell them apart.
      const CostlyJumps tree{.seed = seed, .jump = 10, .barren = dives_pay ? 0 : 200};
      const double dive = work_of(tree, bnb::Dive{});
      const double best_first = work_of(tree, bnb::BestFirst{});
      const double right = dives_pay ? dive : best_first;
      const double wrong = dives_pay ? best_first : dive;
      REQUIRE(wrong > 1.5 * right);
      LearningDive learner;
      CHECK(work_of(tree, learner) < 1.2 * right);
      CHECK(learner.dives_pay() == dives_pay);
    }
  }
}
