#pragma once

#include "brute_force.hpp"
#include "milp/model.hpp"

/// Seeded models that strain floating point, and whose answers are known without it.
namespace milp_models {

using bnb::Sense;
using milp::infinity;
using milp::Model;
using milp::Range;

/// A model whose numbers lie far apart, and its least cost, which is found in whole numbers.
class FarApart {
 public:
  enum Kind { wide_costs, close_costs, big_m, tiny_costs };

  /// Integer columns, and rows `terms >= side` in tenths. A continuous column may make up for a row, at a price.
  FarApart(Draw& draw, Kind kind) : sign_(draw(0, 1) == 0 ? 1 : -1), costs_(draw(3, 6)) {
    model.sense = sign_ == 1 ? Sense::minimize : Sense::maximize;
    const Whole huge = std::llround(std::pow(10, draw(8, kind == wide_costs ? 15 : 11)));
    for (Whole& cost : costs_) {
      const bool dear = kind == close_costs || (kind == wide_costs && draw(0, 3) == 0);
      cost = (dear ? 100 * huge : 0) + (dear && kind == wide_costs ? 0 : draw(-300, 900));
      add_column(true, kind == tiny_costs ? 0 : cost / 100.0, {0, most});
    }
    if (kind == tiny_costs) {  // a free column adds up the costs in a unit that is `huge` times as small
      milp::Row sum{{{add_column(false, 0.01 / huge, {}), -1}}, {0, 0}};
      for (int column = 0; column < std::ssize(costs_); ++column) {
        if (costs_[column] != 0) sum.terms.push_back({column, 1.0 * costs_[column] * huge});
      }
      model.rows.push_back(sum);
    }
    const Whole price = std::min<Whole>(huge, 100'000'000'000'000);  // all costs then add up within 63 bits
    for (int rows = draw(1, 4); rows > 0; --rows) add_row(draw, kind == big_m ? huge : 0, draw(0, 1) * price);
  }

  std::optional<double> optimum() const {
    std::optional<Whole> least;
    for (int code = 0; code < std::pow(most + 1, costs_.size()); ++code) {
      const auto cost = cost_of(code);
      if (cost && (!least || *cost < *least)) least = cost;
    }
    return least ? std::optional(static_cast<double>(sign_ * *least / 100.0L)) : std::nullopt;
  }

  Model model;

 private:
  using Whole = std::int64_t;
  static constexpr int most = 2;
  struct Demand {
    std::vector<Whole> tenths;
    Whole side, price;  // without a price it must be met
  };

  int add_column(bool integer, double cost, Range range) {
    model.columns.push_back({"x" + std::to_string(model.columns.size()), integer, sign_ * cost});
    model.box.push_back(range);
    return model.columns.size() - 1;
  }

  void add_row(Draw& draw, Whole big, Whole price) {
    Demand demand{{}, draw(-20, 30), price};
    milp::Row& row = model.rows.emplace_back();
    for (int column = 0; column < std::ssize(costs_); ++column) {
      const Whole tenths = big > 0 && draw(0, 3) == 0 ? big * draw(-9, 9) : draw(-20, 40);
      demand.tenths.push_back(tenths);
      demand.side += tenths * draw(0, 1);
      if (tenths != 0) row.terms.push_back({column, tenths / 10.0});
    }
    if (big > 0) demand.price = std::min<Whole>(price, 3);
    row.range.lower = demand.side / 10.0;
    if (price > 0) row.terms.push_back({add_column(false, demand.price, {0, infinity}), 1});
    demands_.push_back(demand);
  }

  /// In hundredths, of the point whose values are the digits of `code`.
  std::optional<Whole> cost_of(int code) const {
    const auto times_point = [&](const std::vector<Whole>& numbers) {
      Whole sum = 0, digits = code;
      for (const Whole number : numbers) sum += number * (std::exchange(digits, digits / (most + 1)) % (most + 1));
      return sum;
    };
    Whole cost = times_point(costs_);
    for (const Demand& demand : demands_) {
      const Whole missing = std::max<Whole>(0, demand.side - times_point(demand.tenths));
      if (missing > 0 && demand.price == 0) return std::nullopt;
      cost += 10 * missing * demand.price;
    }
    return cost;
  }

  int sign_;
  std::vector<Whole> costs_;  // in hundredths
  std::vector<Demand> demands_;
};

/// Rows that hold at a point and along a ray from it, on which the objective gains. No column has two ends.
inline Model with_ray(Draw& draw) {
  Model model{draw(0, 1) == 0 ? Sense::minimize : Sense::maximize, 0, {}, {}, {}};
  std::vector<int> point, ray;
  for (int column = 0, columns = draw(2, 4); column < columns; ++column) {
    point.push_back(draw(-9, 9));
    ray.push_back(column == 0 ? 1 : draw(-2, 2));
    const double gain = model.sense == Sense::minimize ? -ray.back() : ray.back();
    model.columns.push_back({"x" + std::to_string(column), draw(0, 7) > 0, gain * draw(1, 5)});
    const Range one_end = ray.back() < 0 ? Range{-infinity, 9} : Range{-9, infinity};
    model.box.push_back(draw(0, 1) == 0 ? Range{} : one_end);
  }
  for (int rows = draw(1, 3); rows > 0; --rows) {
    milp::Row& row = model.rows.emplace_back();
    double along = 0, sum = 0;
    for (int column = std::ssize(ray) - 1; column >= 0; --column) {
      const double coefficient = column == 0 ? -along : 2 * draw(-4, 4);
      along += coefficient * ray[column];
      sum += coefficient * point[column];
      if (coefficient != 0) row.terms.push_back({column, coefficient});
    }
    row.range = std::array<Range, 3>{{{sum, sum}, {sum - 1, sum + 1}, {-infinity, sum + 1}}}[draw(0, 2)];
  }
  return model;
}

}  // namespace milp_models
