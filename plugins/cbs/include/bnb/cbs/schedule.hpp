#pragma once

#include <span>
#include <string_view>

namespace bnb::cbs {

/// How the work is shared between the tree and the methods beside it. None of this changes the optimum.
///
/// Each that applies gets work in proportion to (gain + hope) / gap. The gap runs from its own bound to the best plan,
/// and the gain is what that has lately fallen by. The hope keeps one that has gained nothing at work; the tree's is
/// one unit of cost. Set members by name; later releases add new ones at the end.
struct Schedule {
  /// The tree's work before any method begins, in units of about 10 ns. Easy instances end within it.
  double head_start = 100'000;
  /// Gains fade with this power of the total work. With 3, one from before the last fifth of the run counts half.
  double fading = 3;
  /// The hope of a method that only seeks plans.
  double plan_hope = 0.1;
  /// That of one that bounds groups of agents.
  double group_hope = 0.5;
  /// That of the prices and their tree, which gain seldom, but close most of the hard instances.
  double price_hope = 20;
  /// Each hopes for at least this share of the gap.
  double least_hope = 0.003;
  /// A method that is on trial hopes for at least this share.
  double trial_hope = 0.1;
  /// Its trial lasts for this work for each step of the shortest paths, and until it has finished a first round.
  double trial_work = 20;
  /// A method that is slow to start has its whole hope only once the search has done this work for each of those steps.
  /// A short run thus goes to those that gain at once.
  double patience = 2000;
  /// A crowd, which no tree will prove, has at least so many agents, and a gap above this share of the bound.
  double crowd_agents = 150;
  double crowd_gap = 0.04;
  /// Branch and price begins within this gap, or within this share of the plan's cost.
  double branching_gap = 50;
  double branching_share = 0.01;
};

/// One member of Schedule, for programs that list or vary them.
struct ScheduleParameter {
  std::string_view name;
  std::string_view description;
  double Schedule::*value;
  double least;
  double most;
};

/// One for each member of Schedule, in its order.
std::span<const ScheduleParameter> schedule_parameters();

}  // namespace bnb::cbs
