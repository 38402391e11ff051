#pragma once

#include "wall_search.hpp"

namespace bnb::mapf::detail {

/// Gives the agents that are out of a Replanner any path, one by one. Whoever is in the way is taken out, to be planned
/// later, and nothing is ever undone.
class HastyInsertion {
 public:
  /// `waiting` is a stack of the agents that are out. The replanner is to be loaded before the first `begin_move`.
  HastyInsertion(const Instance& instance, const GoalDistances& distances, Replanner& replanner,
                 std::vector<Agent>& waiting);

  /// Works on the top agent, which has had so many tries in a row. False once it has given up.
  bool begin_move(int failures, Meter& meter);
  std::size_t bytes() const { return walls_.bytes() + bytes_of(displaced_, visitors_); }

 private:
  void displace(Agent other, Meter& meter);
  void displace_visitor(Agent agent, bool of_goal, Meter& meter);
  void untie(Agent agent, Meter& meter);

  const Instance& instance_;
  Replanner& replanner_;
  std::vector<Agent>& waiting_;
  WallSearch walls_;
  /// How often each agent has been.
  std::vector<int> displaced_;
  std::vector<Agent> visitors_;
  std::int64_t tries_left_;
};

}  // namespace bnb::mapf::detail
