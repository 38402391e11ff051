#pragma once

#include <bnb/bnb.hpp>

#include <functional>
#include <queue>
#include <vector>

/// Learns during the solve whether dives pay, in the work that the plugin counts. Needs a numeric Value.
///
/// Taking a child that best-first would not take is a bet. It costs one step inside a dive. It wins if the node had to
/// be expanded anyway, which shows when the dual bound passes it, or if its dive finds a better solution; a win saves
/// a jump to that node later. So the selector dives while  share of bets won * cost of a jump > cost of a step,
/// and otherwise spends only `exploration` of its work on bets, to keep learning.
struct LearningDive {
  double exploration = 0.05;

  struct Mean {
    double sum = 0, count = 0;
    double value() const { return count > 0 ? sum / count : 0; }
  };
  Mean step = {}, jump = {};
  double bets = 0, won = 0, staked = 0;
  bool diving = true, betting = false;
  std::vector<double> this_dive = {};
  std::priority_queue<double, std::vector<double>, std::greater<>> undecided = {};

  bool dives_pay() const { return won * jump.value() > bets * step.value(); }

  bnb::Handle select(const auto& open) {
    const auto cost = [&](bnb::Handle node) {  // lower is better in either sense
      return static_cast<double>(open[node].bound) * (open.sense == bnb::Sense::minimize ? 1 : -1);
    };
    const bnb::Handle best = open.best_bound();
    const bnb::Handle child = open.best_child();
    for (; !undecided.empty() && undecided.top() < cost(best); undecided.pop()) ++won;
    betting = diving && child && cost(child) > cost(best);
    if (betting) this_dive.push_back(cost(child));
    if (diving && child) return child;

    for (const double bet : this_dive) undecided.push(bet);
    this_dive.clear();
    diving = dives_pay() || staked <= exploration * (step.sum + jump.sum);
    return best;
  }

  void observe(const auto& outcome) {
    Mean& kind = outcome.continued_dive ? step : jump;
    kind.sum += outcome.work;
    kind.count += 1;
    if (betting) bets += 1, staked += outcome.work;
    if (outcome.improved_incumbent) won += this_dive.size(), this_dive.clear();
  }
};
