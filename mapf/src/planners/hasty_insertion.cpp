#include "hasty_insertion.hpp"

namespace bnb::mapf::detail {

// On a map that is not packed, an agent needs one or two tries.
HastyInsertion::HastyInsertion(const Instance& instance, const GoalDistances& distances, Replanner& replanner,
                               std::vector<Agent>& waiting)
    : instance_(instance),
      replanner_(replanner),
      waiting_(waiting),
      walls_(instance, distances),
      displaced_(instance.agents()),
      tries_left_(4 * std::int64_t{instance.agents()} + 64) {}

bool HastyInsertion::begin_move(int failures, Meter& meter) {
  constexpr int most_failures = 24;
  constexpr Time lateness_a_failure = 16;
  if (failures == most_failures || --tries_left_ < 0) return false;
  if (displaced_[waiting_.back()] >= 2 && failures == 0 && replanner_.random().chance(0.5))
    untie(waiting_.back(), meter);
  const Agent agent = waiting_.back();
  const Time lateness = lateness_a_failure * failures;
  if (failures >= 3) replanner_.keep_horizon_ahead(lateness / 2, meter);
  for (const Agent wall : walls_.run(replanner_, agent, lateness, meter)) displace(wall, meter);
  if (failures > 0) displace_visitor(agent, failures % 2 == 1, meter);
  replanner_.begin(replanner_.router().horizon(), 1);
  replanner_.lift(agent, meter);
  return true;
}

void HastyInsertion::displace(Agent other, Meter& meter) {
  replanner_.take_out(other, meter);
  waiting_.insert(waiting_.end() - 1, other);
  ++displaced_[other];
}

/// An agent may have no way out of the traffic that passes its start, or no place to wait until that has passed its
/// goal.
void HastyInsertion::displace_visitor(Agent agent, bool of_goal, Meter& meter) {
  const auto [start, goal] = instance_.tasks[agent];
  visitors_.clear();
  replanner_.router().visitors(of_goal ? goal : start, of_goal ? replanner_.distance(agent) : 0, visitors_);
  if (!visitors_.empty()) displace(of_goal ? visitors_.back() : visitors_.front(), meter);
}

/// A few agents with goals close together can take turns at displacing each other. This takes out all that rest on a
/// random walk from the agent's goal, and draws which of them goes first.
void HastyInsertion::untie(Agent agent, Meter& meter) {
  constexpr int walk_steps = 128;
  const Graph& graph = instance_.graph;
  const Router& router = replanner_.router();
  Random& random = replanner_.random();
  const std::size_t first = waiting_.size() - 1;
  Vertex at = instance_.tasks[agent].goal;
  for (int step = 0; step < walk_steps && !graph.predecessors(at).empty(); ++step) {
    at = graph.predecessors(at)[random.below(graph.predecessors(at).size())];
    if (const Agent other = router.occupant(at, router.horizon()); other != no_agent) displace(other, meter);
  }
  meter.add(2 * Work{walk_steps});
  for (std::size_t place = first; place < waiting_.size(); ++place) {
    displaced_[waiting_[place]] = 0;
    std::swap(waiting_[place], waiting_[first + random.below(place + 1 - first)]);
  }
}

}  // namespace bnb::mapf::detail
