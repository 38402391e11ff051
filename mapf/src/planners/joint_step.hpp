#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/search/closure_table.hpp>

#include "../meter.hpp"
#include "../random.hpp"
#include "detours.hpp"
#include "signposts.hpp"
#include "traps.hpp"

namespace bnb::mapf::detail {

/// Whether the starts differ, no two agents are to stay on one goal, and each agent alone can reach its goal; and
/// no start is closed at time 0, and no goal on which an agent is to stay is taken for ever.
bool tasks_are_sound(const Instance& instance, const GoalDistances& distances, const ClosureTable& closures);

/// The agents by falling distance from start to goal, which is PIBT's first order of priority.
std::vector<Agent> farthest_first(const Instance& instance, const GoalDistances& distances);

/// Writes the priorities after a step: agents on their goals go last, and the rest keep their order.
/// Returns how many are off their goals.
Agent reorder(const Instance& instance, std::span<const Vertex> positions, std::span<const Agent> before,
              std::span<Agent> after);

/// One path an agent, cut at its arrival, from everyone's positions at each time.
Plan plan_through(const std::vector<const Vertex*>& positions, Agent agents);

/// One step of PIBT: a collision-free move for all agents, each as near its goal as those before it allow.
class JointStep {
 public:
  /// `plain` is the original rule. `refined` adds the swap operation of LaCAM*, by which two agents back out of a
  /// corridor to pass each other, and breaks ties by hindrance (Okumura and Nagai).
  enum class Rule { plain, refined };

  JointStep(const Instance& instance, const GoalDistances& distances, Rule rule, const Signposts* signposts = nullptr);
  JointStep(const JointStep&) = delete;

  const ClosureTable& closures() const { return closures_; }
  /// The time from which the closures let every agent end on its goal.
  Time earliest_finish() const { return earliest_finish_; }
  /// Until it is ready, each call of `prepare` does a little of what closures need before the first step.
  bool ready() const { return detours_.complete(); }
  void prepare(Meter& meter) { detours_.advance(meter); }
  /// Once ready: about the most time that an agent loses to closures.
  Time longest_delay() const;

  /// Moves on from `from` at `time`, the first agents of `order` to the vertices in `forced`. Without those it fails
  /// only if an agent does not get out of a closure's way; with one for each agent, only if they collide or a closure
  /// bans one.
  bool take(std::span<const Vertex> from, Time time, std::span<const Agent> order, std::span<const Vertex> forced,
            Random& random, Meter& meter);
  /// Everyone's positions after a step that succeeded.
  std::span<const Vertex> result() const { return to_; }
  std::size_t bytes() const {
    return bytes_of(here_, next_, to_, claimed_, choices_, chain_) + closures_.bytes() + traps_.bytes() +
           detours_.bytes();
  }

 private:
  struct Choice {
    std::uint64_t rank;
    Vertex vertex;
  };
  /// An agent in the chain of inherited priority. Its choices run from `first` to the end of `choices_`.
  struct Link {
    Agent agent;
    Agent pulled;
    int first;
    int tried;
  };
  /// The ways on from a vertex, for an agent that backs through it.
  struct Exits {
    int count = 0;
    Vertex last = no_vertex;
  };

  /// Positions go on naming the goal of an agent that has disappeared, or is about to.
  bool gone(Agent agent) const { return !instance_.stays() && from_[agent] == instance_.tasks[agent].goal; }
  bool is_unsafe(Agent agent, Vertex target) const;
  bool evade_closures(std::span<const Agent> agents, Random& random);
  bool keeps_closures() const;
  bool force(Agent agent, Vertex target);
  bool push(Agent root, Random& random);
  void enlist(Agent agent, Random& random);
  void claim(Agent agent, Vertex target);
  bool blocked(Agent agent, Vertex target) const;
  unsigned signs_at(Agent agent, Vertex vertex) const { return signposts_ ? signposts_->at(agent, vertex) : 0; }
  /// Whether the edge leads the agent towards its goal.
  bool advances(Agent agent, Vertex from, Vertex to) const;
  int hindrance(Agent agent, Vertex target) const;
  Agent swap_partner(Agent agent, Vertex wanted);
  bool must_swap(Agent pusher, Agent puller, Vertex behind, Vertex ahead);
  bool can_swap(Vertex behind, Vertex ahead);
  Exits exits(Vertex behind, Vertex at);

  const Instance& instance_;
  ClosureTable closures_;
  Traps traps_;
  Detours detours_;
  Time earliest_finish_ = 0;
  const Signposts* signposts_;
  bool refined_;
  bool swaps_;
  std::span<const Vertex> from_;
  Time arrival_ = 0;         // the time at which the step ends
  std::vector<Agent> here_;  // by vertex; all `no_agent` between steps, as is `next_`
  std::vector<Agent> next_;
  std::vector<Vertex> to_;
  std::vector<Vertex> claimed_;
  std::vector<Choice> choices_;
  std::vector<Link> chain_;
  Work work_ = 0;
};

}  // namespace bnb::mapf::detail
