#include <bnb/cbs/schedule.hpp>

namespace bnb::cbs {

std::span<const ScheduleParameter> schedule_parameters() {
  static constexpr ScheduleParameter all[] = {
      {"head-start", "the tree's work before any method begins, in units of about 10 ns", &Schedule::head_start, 0,
       1e15},
      {"fading", "gains fade with this power of the total work", &Schedule::fading, 0, 20},
      {"plan-hope", "the hope of a method that only seeks plans, where the tree's is 1", &Schedule::plan_hope, 1e-3,
       1e3},
      {"group-hope", "the hope of a method that bounds groups of agents", &Schedule::group_hope, 1e-3, 1e3},
      {"price-hope", "the hope of the prices and their tree", &Schedule::price_hope, 1e-3, 1e3},
      {"least-hope", "the share of the gap that each hopes for at least", &Schedule::least_hope, 0, 1},
      {"trial-hope", "the share of the gap that a method hopes for while it is on trial", &Schedule::trial_hope, 0, 1},
      {"trial-work", "the work of a trial, for each step of the shortest paths", &Schedule::trial_work, 0, 1e6},
      {"patience", "the work for each such step after which a method that is slow to start has its whole hope",
       &Schedule::patience, 1, 1e9},
      {"crowd-agents", "the fewest agents that make a crowd", &Schedule::crowd_agents, 0, 1e9},
      {"crowd-gap", "the least gap of a crowd, as a share of the bound", &Schedule::crowd_gap, 0, 1e3},
      {"branching-gap", "branch and price begins within this gap", &Schedule::branching_gap, 0, 1e15},
      {"branching-share", "or within this share of the plan's cost", &Schedule::branching_share, 0, 1},
  };
  return all;
}

}  // namespace bnb::cbs
