#include "joint_step.hpp"

#include <algorithm>
#include <numeric>

namespace bnb::mapf::detail {

bool tasks_are_sound(const Instance& instance, const GoalDistances& distances, const ClosureTable& closures) {
  std::vector<bool> is_start(instance.graph.size());
  std::vector<bool> is_goal(instance.graph.size());
  for (Agent agent = 0; agent < instance.agents(); ++agent) {
    const auto [start, goal] = instance.tasks[agent];
    if (is_start[start] || is_goal[goal] || distances.length(agent) < 0) return false;
    if (closures.is_closed(start, 0) || closures.earliest_finish(goal) == never) return false;
    is_start[start] = true;
    is_goal[goal] = instance.stays();
  }
  return true;
}

std::vector<Agent> farthest_first(const Instance& instance, const GoalDistances& distances) {
  std::vector<Agent> order(instance.agents());
  std::iota(order.begin(), order.end(), 0);
  const auto distance = [&](Agent agent) {
    // The starts may be other than those for which the distances were made.
    const Distance left = distances.lazy() ? farthest : distances.of(agent)[instance.tasks[agent].start];
    return left == farthest ? distances.length(agent) : left;
  };
  std::sort(order.begin(), order.end(),
            [&](Agent a, Agent b) { return std::pair(distance(b), a) < std::pair(distance(a), b); });
  return order;
}

Agent reorder(const Instance& instance, std::span<const Vertex> positions, std::span<const Agent> before,
              std::span<Agent> after) {
  const auto away = [&](Agent agent) { return positions[agent] != instance.tasks[agent].goal; };
  const auto rest = std::copy_if(before.begin(), before.end(), after.begin(), away);
  std::remove_copy_if(before.begin(), before.end(), rest, away);
  return static_cast<Agent>(rest - after.begin());
}

Plan plan_through(const std::vector<const Vertex*>& positions, Agent agents) {
  Plan plan(agents);
  for (Agent agent = 0; agent < agents; ++agent) {
    auto length = positions.size();
    while (length > 1 && positions[length - 2][agent] == positions.back()[agent]) --length;
    plan[agent].resize(length);
    for (std::size_t time = 0; time < length; ++time) plan[agent][time] = positions[time][agent];
  }
  return plan;
}

JointStep::JointStep(const Instance& instance, const GoalDistances& distances, Rule rule, const Signposts* signposts)
    : instance_(instance),
      closures_(instance),
      traps_(instance.graph, closures_),
      detours_(instance, distances, closures_),
      signposts_(signposts),
      refined_(rule == Rule::refined),
      swaps_(refined_ && instance.graph.undirected()),
      here_(instance.graph.size(), no_agent),
      next_(instance.graph.size(), no_agent) {
  for (const Task& task : instance.tasks) {
    earliest_finish_ = std::max(earliest_finish_, closures_.earliest_finish(task.goal));
  }
}

Time JointStep::longest_delay() const {
  Cost longest = earliest_finish_;
  for (Agent agent = 0; agent < instance_.agents(); ++agent) {
    longest = std::max(longest, detours_.extra(agent, instance_.tasks[agent].start));
  }
  return static_cast<Time>(std::min<Cost>(longest, closures_.last_change()));
}

bool JointStep::take(std::span<const Vertex> from, Time time, std::span<const Agent> order,
                     std::span<const Vertex> forced, Random& random, Meter& meter) {
  from_ = from;
  arrival_ = time + 1;
  to_.assign(from.size(), no_vertex);
  for (Agent agent = 0; agent < from.size(); ++agent) {
    if (gone(agent)) {
      to_[agent] = from[agent];
    } else {
      here_[from[agent]] = agent;
    }
  }
  work_ = 3 + static_cast<Work>(from.size());

  bool possible = true;
  for (std::size_t rank = 0; possible && rank < order.size(); ++rank) {
    const Agent agent = order[rank];
    if (rank == forced.size() && !closures_.empty()) possible = evade_closures(order.subspan(rank), random);
    if (!possible || gone(agent)) continue;
    if (rank < forced.size()) {
      possible = force(agent, forced[rank]);
    } else if (to_[agent] == no_vertex) {
      const bool rests = from[agent] == instance_.tasks[agent].goal && next_[from[agent]] == no_agent;
      if (rests) {
        claim(agent, from[agent]);
      } else {
        // An agent that nobody pushes can at least wait, unless a forced move has taken its place.
        possible = push(agent, random);
      }
    }
  }
  possible = possible && (closures_.empty() || keeps_closures());

  for (const Vertex vertex : from) here_[vertex] = no_agent;
  for (const Vertex vertex : claimed_) next_[vertex] = no_agent;
  claimed_.clear();
  meter.add(work_);
  return possible;
}

/// Whether the vertex is closed or a trap when the step ends. An agent that is in a trap already, or is about to
/// disappear, takes any open one.
bool JointStep::is_unsafe(Agent agent, Vertex target) const {
  if (closures_.empty() || !traps_.is_unsafe(target, arrival_)) return false;
  const bool ends = !instance_.stays() && target == instance_.tasks[agent].goal;
  return !(ends || traps_.is_unsafe(from_[agent], arrival_ - 1)) || closures_.is_closed(target, arrival_);
}

/// Those who cannot stay where they are go first, as if an agent of the highest priority pushed them.
bool JointStep::evade_closures(std::span<const Agent> agents, Random& random) {
  work_ += 2 * std::ssize(agents);
  return std::ranges::all_of(agents, [&](Agent agent) {
    return to_[agent] != no_vertex || !is_unsafe(agent, from_[agent]) || push(agent, random);
  });
}

/// An agent that is pushed and finds no way stays, even on a vertex that closes.
bool JointStep::keeps_closures() const {
  for (Agent agent = 0; agent < from_.size(); ++agent) {
    if (!gone(agent) && !closures_.allows(from_[agent], to_[agent], arrival_)) return false;
  }
  return true;
}

void JointStep::claim(Agent agent, Vertex target) {
  to_[agent] = target;
  next_[target] = agent;
  claimed_.push_back(target);
}

bool JointStep::blocked(Agent agent, Vertex target) const {
  const Agent other = here_[target];
  return next_[target] != no_agent || (other != no_agent && other != agent && to_[other] == from_[agent]);
}

bool JointStep::force(Agent agent, Vertex target) {
  if (blocked(agent, target)) return false;
  claim(agent, target);
  return true;
}

// The chain is an explicit stack, since it may hold every agent.
bool JointStep::push(Agent root, Random& random) {
  enlist(root, random);
  while (!chain_.empty()) {
    Link& link = chain_.back();
    if (link.first + link.tried == choices_.size()) {
      // It stays, and takes its vertex back from the agent that pushed it, which then tries its next choice.
      claim(link.agent, from_[link.agent]);
      choices_.resize(link.first);
      chain_.pop_back();
      continue;
    }
    const Vertex target = choices_[link.first + link.tried++].vertex;
    if (blocked(link.agent, target)) continue;
    claim(link.agent, target);
    if (const Agent other = here_[target]; other != no_agent && to_[other] == no_vertex) {
      enlist(other, random);
      continue;
    }
    for (; !chain_.empty(); chain_.pop_back()) {
      const auto [agent, pulled, first, tried] = chain_.back();
      if (tried == 1 && pulled != no_agent && to_[pulled] == no_vertex && !is_unsafe(pulled, from_[agent]))
        force(pulled, from_[agent]);
    }
    choices_.clear();
    return true;
  }
  return false;
}

void JointStep::enlist(Agent agent, Random& random) {
  const Vertex at = from_[agent];
  const unsigned signs = signs_at(agent, at);
  const auto first = static_cast<int>(choices_.size());
  const auto offer = [&](Vertex target, bool signed_for) {
    int slope = target == at ? 0 : detours_.slope(agent, at, target);
    if (slope == unreachable) return;
    if (!closures_.empty() && (is_unsafe(agent, target) || closures_.bans_move(at, target, arrival_))) return;
    if (signs != 0 && target != at) slope = signed_for ? -1 : slope + 2;
    const std::uint64_t nuisance = refined_ ? hindrance(agent, target) : here_[target] != no_agent;
    choices_.push_back({static_cast<std::uint64_t>(slope + 1) << 40 | nuisance << 24 | random.bits() >> 40, target});
    work_ += refined_ ? 2 : 1;
  };
  offer(at, false);
  unsigned rest = signs;
  for (const Vertex target : instance_.graph.successors(at)) offer(target, (std::exchange(rest, rest >> 1) & 1) != 0);
  std::sort(choices_.begin() + first, choices_.end(),
            [](Choice a, Choice b) { return std::pair(a.rank, a.vertex) < std::pair(b.rank, b.vertex); });
  const Agent pulled = swaps_ && first < choices_.size() ? swap_partner(agent, choices_[first].vertex) : no_agent;
  if (pulled != no_agent) std::reverse(choices_.begin() + first, choices_.end());
  chain_.push_back({agent, pulled, first, 0});
}

bool JointStep::advances(Agent agent, Vertex from, Vertex to) const {
  const unsigned signs = signs_at(agent, from);
  if (signs == 0) return detours_.slope(agent, from, to) < 0;
  const auto successors = instance_.graph.successors(from);
  const auto index = std::ranges::find(successors, to) - successors.begin();
  return index < Signposts::most_ways && (signs >> index & 1) != 0;
}

/// Worst is to move further along the way of the agent that pushes this one; then, to push another off its goal or
/// its route. Without routes that second part makes the last agents in narrow aisles take longer.
int JointStep::hindrance(Agent agent, Vertex target) const {
  const Agent pusher = next_[from_[agent]];
  const bool ahead = pusher != no_agent && target != from_[agent] && advances(pusher, from_[agent], target);
  const Agent other = here_[target];
  if (other == no_agent || !signposts_) return 4 * ahead;
  return 4 * ahead + (instance_.tasks[other].goal == target) + (to_[other] == no_vertex);
}

/// The agent that this one should lead backwards to a junction, where the two can change places.
Agent JointStep::swap_partner(Agent agent, Vertex wanted) {
  const Vertex at = from_[agent];
  if (wanted == at) return no_agent;
  const Agent ahead = here_[wanted];
  if (ahead != no_agent && to_[ahead] == no_vertex && must_swap(agent, ahead, at, wanted) && can_swap(wanted, at)) {
    return ahead;
  }
  // At the junction: step aside for a follower that must get in first.
  for (const Vertex neighbour : instance_.graph.successors(at)) {
    const Agent follower = here_[neighbour];
    if (follower == no_agent || neighbour == wanted) continue;
    if (must_swap(follower, agent, at, wanted) && can_swap(wanted, at)) return follower;
  }
  return no_agent;
}

JointStep::Exits JointStep::exits(Vertex behind, Vertex at) {
  Exits found;
  for (const Vertex vertex : instance_.graph.successors(at)) {
    const Agent resident = here_[vertex];
    const bool filled_dead_end = resident != no_agent && instance_.tasks[resident].goal == vertex &&
                                 instance_.graph.successors(vertex).size() == 1;
    if (vertex != behind && !filled_dead_end && !closures_.is_closed(vertex, arrival_))
      found = {found.count + 1, vertex};
  }
  ++work_;
  return found;
}

/// Whether pushing on would end, before any junction, with the two still in each other's way.
bool JointStep::must_swap(Agent pusher, Agent puller, Vertex behind, Vertex ahead) {
  while (advances(pusher, behind, ahead)) {
    const Exits ways = exits(behind, ahead);
    if (ways.count >= 2) return false;
    if (ways.count == 0) break;
    behind = std::exchange(ahead, ways.last);
  }
  return advances(puller, ahead, behind) &&
         (behind == instance_.tasks[pusher].goal ? instance_.stays() : advances(pusher, behind, ahead));
}

/// Whether going on from `behind` through `ahead` leads to a junction.
bool JointStep::can_swap(Vertex behind, Vertex ahead) {
  const Vertex origin = behind;
  for (Vertex steps = 0; ahead != origin && steps < instance_.graph.size(); ++steps) {
    const Exits ways = exits(behind, ahead);
    if (ways.count != 1) return ways.count >= 2;
    behind = std::exchange(ahead, ways.last);
  }
  return false;
}

}  // namespace bnb::mapf::detail
