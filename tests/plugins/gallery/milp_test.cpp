#include "brute_force.hpp"
#include "each_failure.hpp"
#include "milp/problem.hpp"
#include "milp_models.hpp"

namespace {

using bnb::Sense;
using milp::Box;
using milp::infinity;
using milp::Milp;
using milp::Model;
using milp::Range;
using milp_models::FarApart;
using milp_models::with_ray;

/// All columns are integer but perhaps the last. Most rows hold at one point, so that most models have solutions.
Model random_model(Draw& draw, int columns, bool mixed) {
  Model model{draw(0, 1) == 0 ? Sense::minimize : Sense::maximize, draw(-8, 8) / 4.0, {}, {}, {}};
  const double unit = std::array{1.0, 3.0, 0.37}[draw(0, 2)];
  std::vector<int> point;
  for (int column = 0; column < columns; ++column) {
    model.columns.push_back({"x" + std::to_string(column), !mixed || column + 1 < columns, unit * draw(-9, 9)});
    const int lower = draw(-2, 1), upper = lower + draw(0, 4);
    model.box.push_back({lower - draw(0, 1) / 2.0, 1.0 * upper});
    point.push_back(draw(lower, upper));
  }
  for (int rows = draw(0, 5); rows > 0; --rows) {
    milp::Row& row = model.rows.emplace_back();
    double sum = draw(0, 7) == 0 ? draw(-9, 9) : 0;
    for (int column = 0; column < columns; ++column) {
      const double coefficient = draw(-12, 12) * (draw(0, 9) == 0 ? 50 : 0.5);
      if (coefficient == 0 || draw(0, 4) == 0) continue;
      row.terms.push_back({column, coefficient});
      sum += coefficient * point[column];
    }
    const double lower = sum - draw(0, 9) / 2.0, upper = sum + draw(0, 9) / 2.0;
    row.range = std::array<Range, 6>{{{lower, infinity},
                                      {-infinity, upper},
                                      {lower, infinity},
                                      {-infinity, upper},
                                      {lower, upper},
                                      {sum, sum}}}[draw(0, 5)];
  }
  return model;
}

/// Tries every value of the integer columns, and both ends of what the rows then leave a continuous last one.
void enumerate(const Model& model, std::vector<double> point, Enumeration<Milp>& all) {
  const int column = point.size();
  if (column < std::ssize(model.columns) && model.columns[column].integer) {
    point.push_back(std::ceil(model.box[column].lower));
    for (; point.back() <= model.box[column].upper; ++point.back()) enumerate(model, point, all);
    return;
  }
  Range left = column < std::ssize(model.box) ? model.box[column] : Range{0, 0};
  for (const milp::Row& row : model.rows) {
    double sum = 0, own = 0;
    for (const auto& term : row.terms) {
      term.column == column ? own = term.coefficient : sum += term.coefficient * point[term.column];
    }
    if (own == 0 && (sum < row.range.lower || sum > row.range.upper)) return;
    if (own == 0) continue;
    const double a = (row.range.lower - sum) / own, b = (row.range.upper - sum) / own;
    left = {std::max(left.lower, std::min(a, b)), std::min(left.upper, std::max(a, b))};
  }
  if (left.lower > left.upper) return;
  for (const double end : {left.lower, left.upper}) {
    point.resize(column);
    point.resize(model.columns.size(), end);
    double value = model.constant;
    for (std::size_t at = 0; at < point.size(); ++at) value += model.columns[at].cost * point[at];
    all[point] = value;
  }
}

/// The fewest points that meet all lines of the affine geometry over three elements, as in MIPLIB's stein27.
Model steiner(int points) {
  Model model;
  for (int a = 0; a < points; ++a) {
    model.columns.push_back({std::to_string(a), true, 1});
    model.box.push_back({0, 1});
    for (int b = 0; b < a; ++b) {
      int c = 0;
      for (int digit = 1; digit < points; digit *= 3) c += (6 - a / digit % 3 - b / digit % 3) % 3 * digit;
      if (c < b) model.rows.push_back({{{a, 1}, {b, 1}, {c, 1}}, {1, infinity}});
    }
  }
  return model;
}

bnb::Result<Milp> solve(const Model& model, const bnb::Options<Milp>& options = {}) {
  return bnb::testing::AnySelector::all()[5].solve(Milp(model), options);
}

}  // namespace

TEST_CASE("milp: small programs of both senses agree with brute force") {
  int infeasible = 0;
  for (int round = 0; round < 300; ++round) {
    CAPTURE(round);
    Draw draw(round);
    const Model model = random_model(draw, draw(1, 7), round % 3 == 0);
    Enumeration<Milp> all;
    enumerate(model, {}, all);
    infeasible += all.empty();
    check_against(Milp(model), all, round, model.sense);
  }
  CHECK(infeasible > 10);
  CHECK(infeasible < 150);
}

TEST_CASE("milp: an unbounded relaxation makes the program unbounded only if it has a solution") {
  for (const Sense sense : {Sense::minimize, Sense::maximize}) {
    for (const double side : {8, 7}) {  // 3x + 5y is 8 at (1, 1), and never 7
      const Model model{sense,
                        0,
                        {{"x", true, 0}, {"y", true, 0}, {"z", false, 1}},
                        {{0, infinity}, {0, infinity}, {}},
                        {{{{0, 3}, {1, 5}}, {side, side}}}};
      for (const auto& selector : bnb::testing::AnySelector::all()) {
        const auto result = selector.solve(Milp(model), {.threads = sense == Sense::minimize ? 1 : 3, .check = true});
        CHECK(result.status == (side == 8 ? bnb::Status::unbounded : bnb::Status::infeasible));
      }
    }
  }
}

TEST_CASE("milp: a tiny fraction beside a large coefficient is not taken for zero") {
  // Opening costs 10, and the relaxation gets away with a hundred-millionth of it.
  const Model model{Sense::minimize,
                    0,
                    {{"open", true, 10}, {"made", false, 1}, {"bought", false, 5}},
                    {{0, 1}, {0, infinity}, {0, infinity}},
                    {{{{0, -1e8}, {1, 1}}, {-infinity, 0}}, {{{1, 1}, {2, 1}}, {1, infinity}}}};
  check_against(Milp(model), {{{0, 0, 1}, 5}, {{1, 1, 0}, 11}}, 0);
}

TEST_CASE("milp: a huge cost does not hide the difference between small ones") {
  for (const bool integer : {false, true}) {
    const Model model{Sense::minimize,
                      0,
                      {{"x", integer, 20}, {"y", integer, 1}, {"s", integer, 1e12}},
                      {{0, infinity}, {0, infinity}, {0, infinity}},
                      {{{{0, 1}, {1, 1}, {2, 1}}, {1, infinity}}}};
    check_against(Milp(model), {{{0, 1, 0}, 1}}, 0);
  }
}

TEST_CASE("milp: programs whose numbers lie far apart agree with whole arithmetic") {
  const auto selectors = bnb::testing::AnySelector::all();
  for (const auto kind : {FarApart::wide_costs, FarApart::close_costs, FarApart::big_m, FarApart::tiny_costs}) {
    for (int round = 0; round < 400; ++round) {
      CAPTURE(kind);
      CAPTURE(round);
      Draw draw(round);
      const FarApart drawn(draw, kind);
      const auto optimum = drawn.optimum();
      const auto result = selectors[round % selectors.size()].solve(Milp(drawn.model), {.node_limit = 10'000});
      CHECK(result.status == (optimum ? bnb::Status::optimal : bnb::Status::infeasible));
      if (!optimum || !result.objective) continue;
      CHECK(std::abs(*result.objective - *optimum) <= 1e-6 + 2e-15 * std::abs(*optimum));
    }
  }
}

TEST_CASE("milp: a failed allocation gives no false bound, also where nodes are solved exactly") {
  int cut_short = 0, after_exact_solves = 0;
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    Draw draw(round);
    const FarApart drawn(draw, static_cast<FarApart::Kind>(round % 4));
    const auto optimum = drawn.optimum();
    if (!optimum) continue;
    const double slack = 1e-6 + 2e-15 * std::abs(*optimum);
    const auto run = [&] { return solve(drawn.model); };
    with_each_failure(run, [&](const bnb::Result<Milp>& result) {
      CHECK(result.status != bnb::Status::infeasible);
      CHECK(result.status != bnb::Status::unbounded);
      if (result.status == bnb::Status::optimal) CHECK(std::abs(result.objective.value() - *optimum) <= slack);
      if (result.stop != bnb::Stop::memory || !result.bound) return;
      CHECK(drawn.model.sign() * (*result.bound - *optimum) <= slack);
      ++cut_short;
      after_exact_solves += result.counters.contains("exact_solves");
    });
  }
  CHECK(cut_short > 1000);
  CHECK(after_exact_solves > 100);
}

TEST_CASE("milp: a failed allocation gives an unbounded program no other verdict") {
  int cut_short = 0;
  for (int round = 0; round < 10; ++round) {
    CAPTURE(round);
    Draw draw(round);
    const Model model = with_ray(draw);
    const auto run = [&] { return solve(model, {.node_limit = 20'000}); };
    with_each_failure(run, [&](const bnb::Result<Milp>& result) {
      CHECK((result.status == bnb::Status::unbounded || result.stop == bnb::Stop::memory));
      CHECK((result.status == bnb::Status::unbounded || result.status == bnb::Status::unknown));
      CHECK(model.sign() * result.bound.value_or(-model.sign() * infinity) == -infinity);
      cut_short += result.stop == bnb::Stop::memory;
    });
  }
  CHECK(cut_short > 100);
}

TEST_CASE("milp: the exact relaxation keeps the file's decimals, however many") {
  const auto least = [](const Model& model) {
    return milp::ExactRelaxation(model).solve(model.box, true, [] { return false; }).bound.cost;
  };
  Model model{Sense::minimize, 0, {{"x", false, 1e12}, {"y", false, 0}}, {{0, 0.1}, {0, 0.2}}, {}};
  model.rows = {{{{0, 1}, {1, 1}}, {0.3, 0.3}}};
  CHECK(std::abs(least(model) - 1e11) < 1e-3);
  model.rows[0].range = {0.200000000001, infinity};
  CHECK(std::abs(least(model) - 1) < 1e-9);
  model.rows[0].range = {0.300000000001, infinity};
  CHECK(least(model) == infinity);
  model.rows[0].range = {0.1 + 0.2, 0.1 + 0.2};  // a little more than 0.3, but only by rounding
  CHECK(std::abs(least(model) - 1e11) < 0.1);
}

TEST_CASE("milp: any multipliers give a bound that holds") {
  for (int round = 0; round < 300; ++round) {
    CAPTURE(round);
    Draw draw(round);
    Model model = random_model(draw, draw(1, 4), round % 2 == 0);
    model.constant = 0;
    Enumeration<Milp> all;
    enumerate(model, {}, all);
    std::vector<double> costs;
    for (const auto& column : model.columns) costs.push_back(column.cost);
    std::vector<long double> multipliers(model.rows.size());
    for (long double& multiplier : multipliers) multiplier = draw(-20, 20) / 30.0;
    const auto [least, rates] = milp::safe_bound(model, model.box, costs, multipliers);
    for (const auto& [point, cost] : all) {
      const int column = draw(0, std::ssize(point) - 1);
      const double end = rates.at(column) > 0 ? model.box[column].lower : model.box[column].upper;
      CHECK(least + rates[column] * (point[column] - end) <= cost + 1e-12);
    }
  }
}

TEST_CASE("milp: a large coefficient does not excuse the rest of its row") {
  const Model model{Sense::maximize,
                    0,
                    {{"on", true, 100}, {"x", false, 1}},
                    {{0, 1}, {0, 10}},
                    {{{{0, 1e13}, {1, 1}}, {-infinity, 1e13 + 3}}}};
  CHECK(!model.allows(std::vector{1.0, 4.0}));
  CHECK(solve(model).objective == 103);
}

TEST_CASE("milp: a reduced coefficient keeps every solution") {
  const Model model{Sense::maximize,
                    0,
                    {{"on", true, -1}, {"x", false, 1}},
                    {{0, 1}, {0, 10.1}},
                    {{{{0, -3e11}, {1, 1}}, {-infinity, 0}}}};
  check_against(Milp(model), {{{1, 10.1}, 9.1}}, 0, Sense::maximize);
}

TEST_CASE("milp: a ray counts however little it gains, and not if only rounding makes it gain") {
  // x = y = z may grow without end.
  Model model{Sense::minimize,
              0,
              {{"x", false, -0.1}, {"y", false, -0.2}, {"z", true, 0.3}, {"s", false, 1e9}},
              Box(4, {0, infinity}),
              {{{{0, 1}, {2, -1}, {3, -1}}, {0, 0}}, {{{1, 1}, {2, -1}}, {0, 0}}}};
  CHECK(solve(model).objective == 0);
  model.columns[2].cost = 0.299999999999;
  CHECK(solve(model).status == bnb::Status::unbounded);
}

TEST_CASE("milp: every selector finds a point on an integer ray") {
  for (int round = 0; round < 150; ++round) {
    CAPTURE(round);
    Draw draw(round);
    const Milp problem(with_ray(draw));
    const bnb::Options<Milp> options{.node_limit = 20'000, .threads = round % 4 == 3 ? 3 : 1, .check = true};
    for (const auto& selector : bnb::testing::AnySelector::all()) {
      CHECK(selector.solve(problem, options).status == bnb::Status::unbounded);
    }
  }
}

TEST_CASE("milp: a ray that passes no integer point gives no verdict") {
  // One row makes x even, and the other odd.
  const Model model{Sense::minimize,
                    0,
                    {{"x", true, -1}, {"y", true, 0}, {"z", true, 0}},
                    Box(3),
                    {{{{0, 1}, {1, -2}}, {0, 0}}, {{{0, 1}, {2, -2}}, {1, 1}}}};
  for (const auto& selector : bnb::testing::AnySelector::all()) {
    const auto result = selector.solve(Milp(model), {.node_limit = 500, .check = true});
    CHECK(result.status == bnb::Status::unknown);
    CHECK(result.bound == -infinity);
  }
}

TEST_CASE("milp: a gap prunes, and the simplex iterations are counted") {
  const auto exact = solve(steiner(27));
  CHECK(exact.objective == 18);
  CHECK(exact.counters.at("simplex_iterations") > exact.expanded);
  const auto near = solve(steiner(27), {.absolute_gap = 4});
  CHECK(near.bound.value() <= 18);
  CHECK(near.objective.value() - *near.bound <= 4);
  CHECK(near.expanded < exact.expanded / 2);
}
