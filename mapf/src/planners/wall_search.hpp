#pragma once

#include "replanner.hpp"

namespace bnb::mapf::detail {

/// Agents that have arrived stay for ever, so in narrow aisles they can wall off another's goal. This finds those that
/// had best arrive later: it searches for a way on which passing one costs the delay that this would cause it. It sees
/// no moving agents, and so takes a small part of the time of a router's search that fails.
class WallSearch {
 public:
  WallSearch(const Instance& instance, const GoalDistances& distances) : instance_(instance), distances_(distances) {}

  /// Those on the best way of an agent that is out, if it loses `lateness` steps to the traffic. Each time that an
  /// agent has been named makes it dearer to pass, so that two do not take turns for ever.
  const std::vector<Agent>& run(const Replanner& replanner, Agent agent, Time lateness, Meter& meter);
  std::size_t bytes() const { return bytes_of(labels_, touched_, queue_, named_, walls_); }

 private:
  struct Label {
    Cost cost = -1;
    Time time = 0;
    Vertex parent = no_vertex;
    Agent wall = no_agent;
  };
  struct Entry {
    Cost estimate;
    Distance left;
    Vertex vertex;
    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  const Instance& instance_;
  const GoalDistances& distances_;
  std::vector<Label> labels_;
  std::vector<Vertex> touched_;
  std::vector<Entry> queue_;
  std::vector<int> named_;
  std::vector<Agent> walls_;
};

}  // namespace bnb::mapf::detail
