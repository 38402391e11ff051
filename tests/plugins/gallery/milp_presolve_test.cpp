#include <numeric>

#include "brute_force.hpp"
#include "each_failure.hpp"
#include "milp/problem.hpp"

namespace {

using milp::infinity;
using milp::Milp;
using milp::Model;

bnb::Result<Milp> solve_checked(const Model& model) {
  return bnb::testing::AnySelector::all()[0].solve(Milp(model), {.node_limit = 100'000, .check = true});
}

}  // namespace

TEST_CASE("milp: ax - by + f lies in a range for some whole x, y >= 0 exactly if Bezout's identity says so") {
  int infeasible = 0, cut_short = 0;
  for (int round = 0; round < 200; ++round) {
    CAPTURE(round);
    Draw draw(round);
    const int factor = draw(1, 6), a = factor * draw(1, 5), b = factor * draw(1, 5), fixed = draw(0, 3);
    const int lower = draw(-20, 20), upper = lower + draw(0, 1);
    const double scale = std::array{1, 10, 100}[round % 3];
    const milp::Row row{{{0, a / scale}, {1, -b / scale}, {2, 1 / scale}}, {lower / scale, upper / scale}};
    Model model{bnb::Sense::minimize,
                0,
                {{"x", true, 1}, {"y", true, 1}, {"f", round % 2 == 0, 0}},
                {{0, infinity}, {0, infinity}, {1.0 * fixed, 1.0 * fixed}},
                {row}};
    if (round % 6 == 3)
      model.rows = {{row.terms, {row.range.lower, infinity}}, {row.terms, {-infinity, row.range.upper}}};
    std::optional<int> least;
    for (int x = 0; x < 60; ++x) {
      for (int y = 0; y < 60; ++y) {
        const int sum = a * x - b * y + fixed;
        if (sum >= lower && sum <= upper) least = std::min(least.value_or(x + y), x + y);
      }
    }
    const int divisor = std::gcd(a, b);
    REQUIRE(least.has_value() == ((lower - fixed) % divisor == 0 || (upper - fixed) % divisor == 0));
    infeasible += !least;
    const auto result = solve_checked(model);
    CHECK(result.status == (least ? bnb::Status::optimal : bnb::Status::infeasible));
    CHECK(result.objective == least);
    if (round >= 30) continue;
    const auto solve = [&] { return solve_checked(model); };
    with_each_failure(solve, [&](const bnb::Result<Milp>& failed) {
      if (failed.stop == bnb::Stop::memory) {
        ++cut_short;
      } else {
        CHECK(failed.status == result.status);
        CHECK(failed.objective == least);
      }
      if (least) CHECK(failed.status != bnb::Status::infeasible);
      if (least) CHECK(failed.bound.value_or(0) <= *least);
    });
  }
  CHECK(infeasible > 40);
  CHECK(cut_short > 100);
}

TEST_CASE("milp: the ranges that presolve implies leave no trace in a solution") {
  for (int round = 0; round < 300; ++round) {
    CAPTURE(round);
    Draw draw(round);
    // A demand is met from the cheapest sources first.
    const double unit = std::array{1, 10, 1000, 100'000}[round % 4];
    double left = unit * draw(1, 40);
    Model model{bnb::Sense::minimize, 0, {}, {}, {{{}, {left, round % 3 == 0 ? left : infinity}}}};
    std::vector<double> expected;
    for (int column = 0, columns = draw(2, 4); column < columns; ++column) {
      model.columns.push_back({std::to_string(column), false, 100.0 * column + draw(1, 99)});
      model.box.push_back({0, column + 1 < columns ? unit * draw(1, 20) : infinity});
      model.rows[0].terms.push_back({column, 1});
      expected.push_back(std::min(left, model.box.back().upper));
      left -= expected.back();
    }
    CHECK(solve_checked(model).solution == expected);
  }
}
