// Real values in any units.
#include <bnb/check/replay.hpp>
#include <bnb/observe/trace.hpp>
#include <bnb/testing/any_selector.hpp>

#include "bnb/picks.hpp"

#include <doctest/doctest.h>

#include <sstream>

namespace {

using bnb::testing::AnySelector;

const auto usual = bnb::Comparison<double>::within(1e-9);
const AnySelector any_one = AnySelector::all()[3];

bool warns(const bnb::Result<Picks>& result, const char* words) {
  return result.warnings.size() == 1 && result.warnings[0].find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("a relative tolerance gives the optimum in any units, under the checker and in a replay") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const Picks problem(seed, std::pow(seed % 2 == 0 ? 10 : -10, static_cast<int>(seed % 41) - 20));
    std::stringstream trace;
    bnb::TraceWriter<Picks> writer(trace);
    const auto result = AnySelector::all()[seed % 7].solve(
        problem, {.threads = seed % 5 == 0 ? 3 : 1, .witnesses = {problem.best()}, .observers = {&writer}});
    CHECK(result.status == bnb::Status::optimal);
    CHECK(result.objective == doctest::Approx(problem.verify(problem.best()).value()).epsilon(1e-12).scale(0));
    CHECK(result.warnings.empty());
    CHECK(bnb::replay(trace).outcome == bnb::Replay::Outcome::accepted);
  }
}

TEST_CASE("a relative tolerance prunes up to its share, and the checker allows no more") {
  Picks problem(0, 1);
  problem.costs = {{1000, 991}};
  for (const auto& [relative, objective] : {std::pair{0.01, 1000}, std::pair{0.008, 991}}) {
    std::stringstream trace;
    bnb::TraceWriter<Picks> writer(trace);
    const auto comparison = bnb::Comparison<double>::within({.absolute = 1, .relative = relative});
    CHECK(any_one.solve(problem, {.check = true, .comparison = comparison, .observers = {&writer}}).objective ==
          objective);
    if (objective == 991) continue;
    std::string text = trace.str();
    std::istringstream stricter(text.replace(text.find("0.01"), 4, "0.008"));
    CHECK(bnb::replay(stricter).violation.value().rule() == bnb::Rule::prune);
  }
  for (const double relative : {-1e-9, 0.2, double{NAN}}) {
    CHECK_THROWS_AS(any_one.solve(problem, {.comparison = {.relative = relative}}), std::invalid_argument);
  }
}

TEST_CASE("an absolute tolerance that does not suit the values gives a warning") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CHECK(warns(any_one.solve(Picks(seed, 1e-10), {.comparison = usual}), "too coarse"));
    CHECK(warns(any_one.solve(Picks(seed, 1e9), {.comparison = usual}), "too fine"));
    for (const double unit : {1e-3, 1.0, 1e5})
      CHECK(any_one.solve(Picks(seed, unit), {.comparison = usual}).warnings.empty());
  }
  Picks problem(0, 1);
  std::vector<std::string> told;
  const auto solve = [&](std::array<double, 2> costs, const bnb::Comparison<double>& comparison) {
    problem.costs = {costs};
    return any_one.solve(problem, {.comparison = comparison, .on_warning = [&](auto text) { told.push_back(text); }});
  };
  // An objective of 0 says nothing about the units, but the bound that was pruned does.
  const auto zero = solve({0, -5e-10}, usual);
  CHECK(warns(zero, "the tolerance 1e-09 is too coarse for values near 1e-10"));
  CHECK(told == zero.warnings);
  CHECK(solve({3, 1e-17}, usual).warnings.empty());  // a 0 that was rounded
  CHECK(solve({0, 0}, usual).warnings.empty());
  CHECK(solve({1e12, 1e12 - 1}, usual).warnings.empty());  // whole numbers are exact
  CHECK(solve({3, 2}, bnb::Comparison<double>::within(0.5)).warnings.empty());
  CHECK(solve({2e-10, 1e-10}, bnb::Comparison<double>::exact()).warnings.empty());
}

TEST_CASE("the checker names rounding where that is the likely cause") {
  int named = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    const Picks problem(seed, 1e9);
    try {
      any_one.solve(problem, {.witnesses = {problem.best()}, .comparison = usual});
    } catch (const bnb::Violation& violation) {
      const std::string report = violation.what();
      CHECK_MESSAGE(report.find("the likely cause is rounding") < report.find('\n'), report);
      ++named;
    }
  }
  CHECK(named > 5);
  CHECK(bnb::detail::check::rounding_note(1.0, std::optional(1.000001)).empty());
}
