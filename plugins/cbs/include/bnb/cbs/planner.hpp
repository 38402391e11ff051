#pragma once

#include <bnb/cbs/cbs.hpp>

namespace bnb::mapf::detail {
class DistanceCache;
}

namespace bnb::cbs {

/// Plans again and again on one graph, as a fleet's control loop does. It keeps the tables of distances by goal, in up
/// to a third of each call's memory limit. Copies share those, and several threads may use it at once.
///
///     Planner planner(graph);
///     const auto result = planner.solve(tasks, old_paths, {.time_limit = 50ms});
class Planner {
 public:
  explicit Planner(mapf::Graph graph, Config config = Config::fast(), mapf::AtGoal at_goal = mapf::AtGoal::stay);

  /// As `cbs::solve`. The draft is empty, or has a path for each agent. Its paths may be empty, may collide, may begin
  /// near the start, and may end at another goal. Those that fit are kept, and the others are repaired. An agent leaves
  /// the first steps of its path only where that gives a cheaper plan, or makes room for another.
  ///
  /// Throws std::invalid_argument for another number of paths, or a vertex that does not exist, and as `Cbs` does.
  Result<Cbs> solve(std::vector<mapf::Task> tasks, mapf::Plan draft = {}, Options<Cbs> options = {},
                    mapf::Closures closures = {}) const;
  /// The problem that `solve` solves, for `bnb::solve` with any selector.
  Cbs problem(std::vector<mapf::Task> tasks, mapf::Plan draft = {}, mapf::Closures closures = {}) const;

  /// What its tables take.
  std::size_t bytes() const;

 private:
  mapf::Graph graph_;
  Config config_;
  mapf::AtGoal at_goal_;
  std::shared_ptr<mapf::detail::DistanceCache> cache_;
};

namespace detail {

/// For the Python package, whose planner takes other options in each call. The cache serves one graph.
Cbs replanning(mapf::Instance instance, Config config, mapf::Plan draft,
               std::shared_ptr<mapf::detail::DistanceCache> cache);

}  // namespace detail
}  // namespace bnb::cbs
