#pragma once

#include <cstdint>
#include <string_view>

namespace bnb {

enum class Sense : std::uint8_t { minimize, maximize };

/// What a solve has proven. `cutoff`: no solution beats Options::cutoff, though there may be worse ones.
enum class Status : std::uint8_t { optimal, feasible, infeasible, unknown, unbounded, cutoff };

/// Why a solve ended. `given_up`: only nodes that the plugin gave up are left. `paused`: a Search can go on.
enum class Stop : std::uint8_t { exhausted, time, nodes, gap, memory, interrupt, given_up, paused };

constexpr std::string_view to_string(Sense sense) { return sense == Sense::minimize ? "minimize" : "maximize"; }

constexpr std::string_view to_string(Status status) {
  constexpr std::string_view names[] = {"optimal", "feasible", "infeasible", "unknown", "unbounded", "cutoff"};
  return names[static_cast<int>(status)];
}

constexpr std::string_view to_string(Stop stop) {
  constexpr std::string_view names[] = {"exhausted", "time",      "nodes",    "gap",
                                        "memory",    "interrupt", "given_up", "paused"};
  return names[static_cast<int>(stop)];
}

}  // namespace bnb
