#pragma once

#include "router.hpp"

namespace bnb::mapf::detail {

/// A plan whose paths are taken out and put back a few at a time. The paths that are in never collide.
///
/// A move is `begin`, some `lift`s, then `advance` until it has kept the new paths or restored the old.
class Replanner {
 public:
  enum class Outcome { under_way, kept, undone };

  Replanner(const Instance& instance, const GoalDistances& distances, std::uint64_t seed);

  /// From now on an agent pays for leaving the first steps of its path in `old`, if that leads from its start to its
  /// goal. The price counts against the allowance of a move, and not in `cost`.
  void keep_to(const Plan& old);

  /// Starts over from `plan`, dropping any move. Nothing but `load` may follow until it is loaded. The agents that
  /// `first` marks are loaded before the others.
  void reset(const Plan& plan, std::vector<char> first = {});
  bool loaded() const { return load_steps_ == 2 * instance_.agents(); }
  /// Deals with one more path of the new plan. If that would collide, it stays out and its agent is returned.
  Agent load(Meter& meter);

  /// Between moves: takes out a path that is in. It stays out until a move has replanned it.
  void take_out(Agent agent, Meter& meter);
  /// Between moves: lets a path arrive at least `margin` later than any so far.
  void keep_horizon_ahead(Time margin, Meter& meter);

  /// Begins a move that may add `allowance` to the cost, and may displace agents until it has lifted `size`.
  void begin(Cost allowance, int size);
  /// Takes out an agent's path, if it is in, to replan it after those lifted so far. Once a move for each agent.
  void lift(Agent agent, Meter& meter);
  /// Lifts an agent, and those who stand in the way of a quicker path for it, or of a shortest one.
  void lift_with_blockers(Agent agent, Meter& meter);
  /// Lifts those who pass near a random point of an agent's path, at about the same time.
  void lift_crowd(Agent agent, Meter& meter);
  /// Puts the lifted agents in a random order, all but the first `fixed`.
  void shuffle(int fixed);
  /// Replans one lifted agent.
  Outcome advance(Meter& meter);
  bool moving() const { return moving_; }
  int lifted() const { return static_cast<int>(lifted_.size()); }

  Agent agents() const { return instance_.agents(); }
  const Plan& plan() const { return plan_; }
  Cost cost() const { return cost_; }
  Time cost(Agent agent) const { return static_cast<Time>(plan_[agent].size() - 1); }
  Time distance(Agent agent) const { return shortest_[agent]; }
  bool is_in(Agent agent) const { return in_[agent] != 0; }
  /// Between moves, copies the paths that have changed since the last call or reset.
  void update(Plan& copy, Meter& meter);
  /// Once it is loaded.
  const Router& router() const { return *router_; }
  Random& random() { return random_; }
  std::size_t bytes() const;

 private:
  struct Lifted {
    Agent agent;
    bool was_in;
  };

  void prepare_router(Meter& meter);
  void make_router(Time longest, Meter& meter);
  void put_in(Agent agent, Meter& meter);
  bool is_obstructed(PathView steps) const;
  bool collides(const Path& path);
  Cost price_of_leaving(Agent agent) const;
  bool find(Agent agent, Meter& meter, Path& found);
  void lift_blockers(Agent agent, Time target, Meter& meter);
  Outcome finish(Outcome outcome, Meter& meter);

  const Instance& instance_;
  const GoalDistances& distances_;
  Random random_;
  std::unique_ptr<Router> router_;
  Time longest_ = 0;  // the makespan that the router was made for
  std::vector<Time> shortest_;
  Plan courses_;  // for each agent, its start and the steps that it should keep to
  Plan plan_;
  Plan spare_;  // a replanned agent's old path, until the move ends; after a reset, the new plan
  Cost cost_ = 0;
  std::vector<char> in_;
  std::vector<Agent> load_order_;
  std::vector<char> loads_first_;
  std::vector<char> met_;
  int load_steps_ = 0;
  std::vector<char> changed_;
  std::vector<Agent> changed_agents_;

  bool moving_ = false;
  std::vector<Lifted> lifted_;
  std::vector<char> is_lifted_;
  int replanned_ = 0;
  int size_ = 0;
  Cost slack_ = 0;  // the delay that the agents still to be replanned may have between them
  std::vector<Agent> visitors_;
};

}  // namespace bnb::mapf::detail
