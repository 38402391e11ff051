#include <bnb/cbs/planner.hpp>

#include <bnb/mapf/distance_cache.hpp>
#include "state.hpp"

namespace bnb::cbs {

Cbs detail::replanning(mapf::Instance instance, Config config, mapf::Plan draft,
                       std::shared_ptr<mapf::detail::DistanceCache> cache) {
  if (!draft.empty() && draft.size() != instance.tasks.size()) {
    throw std::invalid_argument("the number of paths in the draft is " + std::to_string(draft.size()) +
                                ", but the number of agents is " + std::to_string(instance.agents()));
  }
  for (std::size_t agent = 0; agent < draft.size(); ++agent) {
    const auto off =
        std::ranges::find_if(draft[agent], [&](mapf::Vertex at) { return at < 0 || at >= instance.graph.size(); });
    if (off == draft[agent].end()) continue;
    throw std::invalid_argument("in the draft, agent " + std::to_string(agent) + " is off the graph at time " +
                                std::to_string(off - draft[agent].begin()));
  }
  if (std::ranges::all_of(draft, &mapf::Path::empty)) draft.clear();
  Cbs problem(std::move(instance), config);
  ProblemState::of(problem).old_paths = std::move(draft);
  ProblemState::of(problem).distance_cache = std::move(cache);
  return problem;
}

Planner::Planner(mapf::Graph graph, Config config, mapf::AtGoal at_goal)
    : graph_(std::move(graph)),
      config_(config),
      at_goal_(at_goal),
      cache_(std::make_shared<mapf::detail::DistanceCache>()) {}

Cbs Planner::problem(std::vector<mapf::Task> tasks, mapf::Plan draft, mapf::Closures closures) const {
  return detail::replanning({graph_, std::move(tasks), at_goal_, std::move(closures)}, config_, std::move(draft),
                            cache_);
}

Result<Cbs> Planner::solve(std::vector<mapf::Task> tasks, mapf::Plan draft, Options<Cbs> options,
                           mapf::Closures closures) const {
  return detail::solve_whole([&] { return problem(std::move(tasks), std::move(draft), std::move(closures)); },
                             std::move(options));
}

std::size_t Planner::bytes() const { return cache_->bytes(); }

}  // namespace bnb::cbs
