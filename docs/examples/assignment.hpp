#pragma once

#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/distances.hpp>

#include <algorithm>
#include <vector>

/// The cheapest plan in which each robot takes one of the goals, and no two take the same.
struct Assignment {
  using Value = bnb::mapf::Cost;
  using Solution = bnb::mapf::Plan;
  using Node = std::vector<std::size_t>;  // the goals of the first robots

  bnb::mapf::Graph graph;
  std::vector<bnb::mapf::Vertex> starts, goals;
  bnb::Options<bnb::cbs::Cbs> each_solve = {};
  std::vector<std::vector<bnb::mapf::Distance>> to_goal = distances();

  void root(bnb::Expansion<Assignment>& out) const { out.child({}, 0); }

  void expand(const Node& node, bnb::Expansion<Assignment>& out) const {
    if (node.size() == starts.size()) return plan_paths(node, out);
    for (std::size_t goal = 0; goal < goals.size(); ++goal) {
      if (std::ranges::count(node, goal) > 0 || distance(node.size(), goal) == bnb::mapf::unreachable) continue;
      Node child = node;
      child.push_back(goal);
      out.child(child, bound(child));
    }
  }

  /// Each robot walks straight to its goal, or to the nearest that is left.
  Value bound(const Node& node) const {
    Value sum = 0;
    for (std::size_t robot = 0; robot < starts.size(); ++robot) {
      Value nearest = bnb::mapf::unreachable;
      for (std::size_t goal = 0; goal < goals.size(); ++goal) {
        const bool may_take = robot < node.size() ? node[robot] == goal : std::ranges::count(node, goal) == 0;
        if (may_take) nearest = std::min(nearest, distance(robot, goal));
      }
      sum += nearest;
    }
    return sum;
  }

  void plan_paths(const Node& node, bnb::Expansion<Assignment>& out) const {
    bnb::mapf::Instance instance{graph, {}};
    for (const std::size_t goal : node) instance.tasks.push_back({starts[instance.agents()], goals[goal]});
    auto options = each_solve;
    options.cutoff = out.cutoff();  // only a better plan matters
    const auto result = out.solve(bnb::cbs::Cbs(instance), bnb::BestFirst{}, options);
    if (result.solution) out.solution(*result.solution, *result.objective);
    // A solve that was cut short has proven only its bound, so this choice of goals may still be the best.
    const bool settled = result.stop == bnb::Stop::exhausted || (result.bound && !out.promising(*result.bound));
    if (!settled && !out.stop_requested()) out.give_up();
  }

  Value distance(std::size_t robot, std::size_t goal) const { return to_goal[goal][starts[robot]]; }

  std::vector<std::vector<bnb::mapf::Distance>> distances() const {
    std::vector<std::vector<bnb::mapf::Distance>> tables;
    for (const bnb::mapf::Vertex goal : goals) tables.push_back(bnb::mapf::distances_to(graph, goal));
    return tables;
  }
};
