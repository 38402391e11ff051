#pragma once

#include <bnb/cbs/schedule.hpp>

#include <cstdint>
#include <span>
#include <string_view>

namespace bnb::cbs {

/// The planner that gives the first incumbent. To start from a plan of your own, use Options::warm_start.
enum class FirstPlanner : std::uint8_t { none, pibt, lacam };

/// The techniques in use. None changes the optimum, and each works without the others. See `techniques()`.
/// Start from a preset and set members by name; later releases add new ones at the end.
struct Config {
  bool bypass = true;
  bool target = true;
  bool corridor = true;
  bool rectangle = true;
  bool mutex = true;
  bool disjoint = true;
  bool wdg = true;
  bool clusters = true;
  bool lookahead = true;
  bool components = true;
  bool joint_search = true;
  bool improve = true;
  bool lagrangian = true;
  FirstPlanner warm_start = FirstPlanner::lacam;
  bool guidance = true;
  bool bottlenecks = true;
  bool branch_and_price = true;
  Schedule schedule = {};

  /// The best configuration that has been measured.
  static Config fast() { return {}; }
  /// The DIVE paper's solver: cardinal conflicts first, bypass, the greedy-matching bound, and no warm start.
  static Config paper();
};

/// One switch of Config, for programs that list or ablate them.
struct Technique {
  std::string_view name;
  std::string_view description;
  bool Config::*enabled;
};

/// One for each flag of Config, in its order.
std::span<const Technique> techniques();

}  // namespace bnb::cbs
