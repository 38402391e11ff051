#include "instance_table.hpp"

#include "../../system/terminal.hpp"
#include "../statistics/sample.hpp"

#include <algorithm>
#include <cmath>

namespace bnb::app::report {
namespace {

using Cell = Table::Cell;

std::string limit_of(const Run& run) {
  if (run.failed()) return run.was_made() ? "error" : "not reached";
  if (run.stop == "time") return "time limit";
  if (run.stop == "given_up") return "gave up";
  if (run.stop == "nodes") return "node limit";
  return run.stop == "memory" ? "memory limit" : "cut off";
}

std::vector<Cell> cells_of(const Scores& scores, std::size_t instance) {
  const Study& study = scores.study();
  std::vector<Cell> cells(study.variants.size(), Cell{"-"});
  std::vector<std::size_t> rivals;
  double best = HUGE_VAL;
  for (std::size_t variant = 0; variant < cells.size(); ++variant) {
    const auto seeds = study.runs_of(instance, variant);
    if (seeds.empty()) continue;
    Cell& cell = cells[variant] = ending_of(seeds);
    const auto value = scores.value(instance, variant);
    // An unsolved run's seconds are only a penalty, but its integrals are real.
    if (!cell.text.empty() && (!value || scores.measure().name == "seconds")) continue;
    if (!cell.text.empty()) cell.aside = cell.aside.empty() ? cell.text : cell.text + "; " + cell.aside;
    cell.text = value ? rounded(*value) : "solved";
    if (!value) continue;
    if (const auto [least, largest] = scores.range(instance, variant); cell.aside.empty() && least < largest) {
      cell.aside = rounded(least) + " to " + rounded(largest);
    }
    rivals.push_back(variant);
    best = std::min(best, *value);
  }
  for (const std::size_t variant : rivals)
    cells[variant].best = cells.size() > 1 && cells[variant].text == rounded(best);
  return cells;
}

}  // namespace

Cell ending_of(std::span<const Run> seeds) {
  Cell cell;
  std::vector<double> gaps;
  bool any_solution = false;
  for (const Run& run : seeds) {
    if (run.proven()) continue;
    if (!run.solved()) cell.text = limit_of(run);
    if (run.failed()) continue;
    gaps.push_back(run.end.gap().value_or(HUGE_VAL));
    any_solution = any_solution || run.end.objective;
  }
  if (const auto solved = std::ranges::count_if(seeds, &Run::solved); solved > 0 && !cell.text.empty()) {
    cell.text = std::to_string(solved) + " of " + std::to_string(seeds.size()) + " solved";
  }
  if (gaps.empty()) return cell;
  const double gap = median_of(std::move(gaps));
  cell.aside = std::isfinite(gap) ? "gap " + percent(gap) : any_solution ? "gap unknown" : "no solution";
  return cell;
}

std::string best_of(const Study& study, std::size_t instance) {
  const auto ended = [&](Run::Status status) {
    return std::ranges::count(study.runs_on(instance), status, &Run::status) > 0;
  };
  if (ended(Run::Status::unbounded)) return "unbounded";
  if (const auto best = study.instances[instance].best) return objective_text(*best);
  return ended(Run::Status::infeasible) ? "infeasible" : "-";
}

Table instance_table(const Scores& scores, std::size_t most) {
  const Study& study = scores.study();
  Table table{scores.measure().title + " by instance",
              "The least value of a row is bold. A run that is not solved shows what ended it, and its gap. Seeds show "
              "their shifted geometric mean and their range.",
              1,
              {"Instance", "Best objective"},
              {},
              2};
  for (const Variant& variant : study.variants) table.columns.push_back(variant.name);
  for (std::size_t instance = 0; instance < std::min(most, study.instances.size()); ++instance) {
    auto& row = table.rows.emplace_back(cells_of(scores, instance));
    row.insert(row.begin(), {{study.instances[instance].name}, {best_of(study, instance)}});
  }
  if (most < study.instances.size()) {
    table.note += " These are the first " + detail::grouped(most) + " of " + detail::grouped(study.instances.size()) +
                  " instances; --instances N shows more.";
  }
  return table;
}

}  // namespace bnb::app::report
