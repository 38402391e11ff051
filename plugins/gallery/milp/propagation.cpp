#include "propagation.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "divisors.hpp"

namespace milp {
namespace {

Range range_of(const Term& term, const Box& box) {
  const double a = term.coefficient * box[term.column].lower, b = term.coefficient * box[term.column].upper;
  return {std::min(a, b), std::max(a, b)};
}

/// The least and the greatest value of a row within a box, with the infinite terms counted apart.
struct Activity {
  Activity(const Row& row, const Box& box) : terms(row.terms.size()) {
    for (const Term& term : row.terms) {
      const auto [lower, upper] = range_of(term, box);
      lower == -infinity ? ++open_below : (finite.lower += lower, size += std::abs(lower));
      upper == infinity ? ++open_above : (finite.upper += upper, size += std::abs(upper));
      widest = std::max(widest, upper - lower);
    }
    for (const double side : {row.range.lower, row.range.upper}) size += std::isinf(side) ? 0 : std::abs(side);
  }

  /// Of the row without one of its terms.
  Range without(Range term = {0, 0}) const {
    const bool below = term.lower == -infinity, above = term.upper == infinity;
    return {open_below > int{below} ? -infinity : finite.lower - (below ? 0 : term.lower),
            open_above > int{above} ? infinity : finite.upper - (above ? 0 : term.upper)};
  }
  /// Covers a rounding for each term, and a few for reading the numbers and for what `implied` does with the sum.
  double rounding() const { return (terms + 4) * DBL_EPSILON * size; }

  int terms;
  Range finite{0, 0};
  int open_below = 0, open_above = 0;
  double size = 0, widest = 0;
};

/// The values that the row leaves a term's column.
Range implied(const Row& row, const Activity& activity, const Term& term, const Box& box, double slack) {
  const Range others = activity.without(range_of(term, box));
  const double a = (row.range.lower - others.upper - slack) / term.coefficient;
  const double b = (row.range.upper - others.lower + slack) / term.coefficient;
  return {std::min(a, b), std::max(a, b)};
}

/// Whether no sum of the row's terms at the ends of their ranges has a rounding error.
bool adds_exactly(const Row& row, const Activity& activity, const Box& box) {
  constexpr double exact_below = 0x1p52;  // a double holds every whole number to twice this
  return activity.size < exact_below && is_whole(row.range.upper) &&
         std::ranges::all_of(row.terms, [&](const Term& term) {
           return is_whole(term.coefficient) && is_whole(box[term.column].lower) && is_whole(box[term.column].upper);
         });
}

/// In a row `terms <= upper`, a coefficient of an integer column need not exceed the most by which the row can be
/// broken: one step from its worst value, the row holds anyway. Whatever is rounded errs towards a weaker row.
void reduce_coefficients(Row& row, const Model& model, const Box& box) {
  const Activity activity(row, box);
  const bool exact = adds_exactly(row, activity, box);
  const double excess = activity.without().upper - row.range.upper + (exact ? 0 : activity.rounding());
  if (excess < 1e-3) return;  // a smaller coefficient would vanish in the tolerance
  for (auto& [column, coefficient] : row.terms) {
    if (!model.columns[column].integer || std::abs(coefficient) <= excess) continue;
    const double worst = coefficient > 0 ? box[column].upper : box[column].lower;
    const double error = 2 * DBL_EPSILON * (std::abs(row.range.upper) + std::abs(coefficient * worst));
    row.range.upper -= (coefficient - std::copysign(excess, coefficient)) * worst;
    if (!exact && worst != 0) row.range.upper += error;
    coefficient = std::copysign(excess, coefficient);
  }
}

/// A box that holds all solutions, with ranges for continuous columns too.
Box implied_box(const Model& model) {
  constexpr int rounds = 4;  // ranges may shrink for ever, and most of the gain comes first
  Box box = model.box;
  for (int round = 0; round < rounds; ++round) {
    for (const Row& row : model.rows) {
      const Activity activity(row, box);
      for (const Term& term : row.terms) {
        if (model.columns[term.column].integer) continue;
        const Range left = implied(row, activity, term, box, activity.rounding());
        Range& range = box[term.column];
        if (left.lower > range.lower + 1e-3 && left.lower <= range.upper) range.lower = left.lower;
        if (left.upper < range.upper - 1e-3 && left.upper >= range.lower) range.upper = left.upper;
      }
    }
  }
  return box;
}

/// Moves the implied ends outwards. The simplex method would take one that is a rounding error from its row for the
/// row itself, and end at a point that misses it. It also starts from such an end, and keeps what the sums with it
/// lose. So each becomes a multiple of a power of two, whose few binary digits leave whole numbers whole.
Box loosened(Box implied, const Box& stated) {
  const auto above = [](double end) {
    if (std::isinf(end)) return end;
    const double margin = 100 * feasibility * (1 + std::abs(end));  // well beyond its tolerance
    const double unit = std::ldexp(1, std::ilogb(margin));
    return std::ceil((end + margin) / unit) * unit;
  };
  for (std::size_t column = 0; column < implied.size(); ++column) {
    auto& [lower, upper] = implied[column];
    lower = std::max(stated[column].lower, -above(-lower));
    upper = std::min(stated[column].upper, above(upper));
  }
  return implied;
}

}  // namespace

Propagator::Propagator(const Model& model) : rows_of_(model.columns.size()) {
  for (int row = 0; row < std::ssize(model.rows); ++row) {
    for (const Term& term : model.rows[row].terms) rows_of_[term.column].push_back(row);
  }
}

bool Propagator::narrow(const Model& model, Box& box, std::vector<int>& changed) const {
  std::vector<int> queue;
  std::vector<bool> queued(model.rows.size());
  const auto wake = [&](int column) {
    for (const int row : rows_of_[column]) {
      if (!queued[row]) queue.push_back(row);
      queued[row] = true;
    }
  };
  for (const int column : changed) wake(column);
  // Wide ranges may shrink by one at a time, so the work has a limit.
  for (std::size_t done = 0; done < std::min(queue.size(), 10 * model.rows.size()); ++done) {
    const Row& row = model.rows[queue[done]];
    const Activity activity(row, box);
    const Range reach = activity.without();
    const double slack = feasibility + activity.rounding();
    const double room = std::min(row.range.upper - activity.finite.lower + (activity.open_below > 1 ? infinity : 0),
                                 activity.finite.upper - row.range.lower + (activity.open_above > 1 ? infinity : 0));
    if (reach.lower > row.range.upper + slack || reach.upper < row.range.lower - slack) return false;
    for (const Term& term : std::span(row.terms).first(room < activity.widest ? row.terms.size() : 0)) {
      Range& range = box[term.column];
      if (!model.columns[term.column].integer || range.lower == range.upper) continue;
      const Range left = implied(row, activity, term, box, slack);
      // Bounds of a billion or more would do the simplex method more harm than good.
      const bool rises = left.lower > range.lower && std::abs(left.lower) < 1e9;
      const bool falls = left.upper < range.upper && std::abs(left.upper) < 1e9;
      if (rises) range.lower = std::ceil(left.lower);
      if (falls) range.upper = std::floor(left.upper);
      if (range.lower > range.upper) return false;
      if (!rises && !falls) continue;
      changed.push_back(term.column);
      wake(term.column);
    }
    queued[queue[done]] = false;
  }
  return true;
}

Model presolve(Model model) {
  const auto without_solution = [&] {
    model.box[0] = {1, 0};
    return model;
  };
  for (int column = 0; column < std::ssize(model.columns); ++column) {
    Range& range = model.box[column];
    if (model.sense == bnb::Sense::maximize) model.columns[column].cost *= -1;
    if (model.columns[column].integer)
      range = {std::ceil(range.lower - feasibility), std::floor(range.upper + feasibility)};
    if (range.lower > range.upper) return without_solution();
  }
  model.sense = bnb::Sense::minimize;
  model.constant = 0;
  std::vector<int> all(model.columns.size());
  std::iota(all.begin(), all.end(), 0);
  if (!Propagator(model).narrow(model, model.box, all)) return without_solution();

  // A reduced row is only as strong as the old one within the box that it was reduced for.
  const Box box = implied_box(model);
  model.box = loosened(box, model.box);
  std::erase_if(model.rows, [&](const Row& row) {
    const Range reach = Activity(row, model.box).without();
    return reach.lower >= row.range.lower && reach.upper <= row.range.upper;
  });
  for (Row& row : model.rows) {
    if (!round_to_divisor(row, model)) return without_solution();
    if (row.range.upper == infinity) {
      row.range = {-infinity, -row.range.lower};
      for (Term& term : row.terms) term.coefficient *= -1;
    }
    if (row.range.lower == -infinity) reduce_coefficients(row, model, box);
  }
  return model;
}

double cost_step(const Model& model) {
  std::int64_t step = 0;
  for (const Column& column : model.columns) {
    if (column.cost == 0) continue;
    if (!column.integer || column.cost != std::round(column.cost) || std::abs(column.cost) > 1e15) return 0;
    step = std::gcd(step, std::llround(column.cost));
  }
  return static_cast<double>(step);
}

}  // namespace milp
