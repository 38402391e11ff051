// The twin of `verify` in mapf/proof/Verify.v. It makes the same checks in the same order, so it names the same fault.
#include <algorithm>
#include <numeric>

#include "leaf_check.hpp"
#include "row_check.hpp"

namespace bnb::mapf {
namespace detail::proof {
namespace {

using std::to_string;
using Fault = std::optional<std::string>;

std::string on_line(std::size_t line, const std::string& cause) { return "line " + to_string(line) + ": " + cause; }

bool is_trajectory(const std::vector<Place>& path, Agent agent, const Network& network) {
  const auto jumps = [&](Place from, Place to) {
    bool found = false;
    network.for_each_step(from, [&](Place step) { found |= step == to; });
    return !found;
  };
  return path.front() == network.start(agent) && path.back() == network.goal(agent) &&
         std::ranges::adjacent_find(path, jumps) == path.end();
}

/// For trajectories.
Fault first_conflict(const std::vector<std::vector<Place>>& paths, const Network& network, Pace& pace) {
  std::size_t longest = 0;
  for (const auto& path : paths) longest = std::max(longest, path.size());
  const auto is_present = [&](Agent agent, std::size_t time) { return network.stays() || time < paths[agent].size(); };
  const auto place = [&](Agent agent, std::size_t time) {
    return paths[agent][std::min(time, paths[agent].size() - 1)];
  };
  // The agents on each place, as linked lists.
  std::vector<Agent> first(network.size(), anyone);
  std::vector<Agent> next(paths.size());
  for (std::size_t time = 0; time < longest; ++time) {
    for (Agent agent = 0; agent < network.agents(); ++agent) {
      if (is_present(agent, time)) next[agent] = std::exchange(first[place(agent, time)], agent);
    }
    for (Agent agent = 0; agent < network.agents(); ++agent) {
      if (!is_present(agent, time)) continue;
      const Place here = place(agent, time);
      bool collides = next[first[here]] != anyone;
      for (Agent other = first[place(agent, time + 1)]; other != anyone; other = next[other]) {
        collides |= other != agent && is_present(agent, time + 1) && is_present(other, time + 1) &&
                    place(other, time + 1) == here;
      }
      if (collides) {
        return "agent " + to_string(agent) + " is in a conflict at time " + to_string(time) +
               " or in the step after it";
      }
    }
    for (Agent agent = 0; agent < network.agents(); ++agent) first[place(agent, time)] = anyone;
    pace.add(paths.size());
  }
  return std::nullopt;
}

Fault plan_fault(const Certificate& certificate, const Network& network, Pace& pace) {
  if (std::ssize(certificate.paths) != network.agents()) {
    return "it has " + to_string(certificate.paths.size()) + " paths for " + to_string(network.agents()) + " agents";
  }
  Cost cost = 0;
  for (Agent agent = 0; agent < network.agents(); ++agent) {
    if (!is_trajectory(certificate.paths[agent], agent, network)) {
      return "the path of agent " + to_string(agent) + " does not lead from its start to its goal";
    }
    cost += std::ssize(certificate.paths[agent]) - 1;
  }
  if (Fault conflict = first_conflict(certificate.paths, network, pace)) return conflict;
  return cost == certificate.objective ? Fault() : "the plan does not cost the objective";
}

Fault partition_fault(const Certificate& certificate) {
  std::vector<bool> grouped(certificate.paths.size());
  Cost total = 0;
  for (const Group& group : certificate.groups) {
    for (const Agent agent : group.members) {
      if (grouped[agent]) return "an agent is in two groups";
      grouped[agent] = true;
    }
    total += group.bound;
  }
  return total >= certificate.bound ? Fault() : "the bounds of the groups add up to less than the bound";
}

Fault tree_fault(const Group& group, Amount step_price, LeafCheck& check, Pace& pace) {
  std::vector<Decision> decisions;
  for (const auto& [split, leaf, line] : group.tree) {
    if (split) {
      decisions.push_back({*split, true});
      continue;
    }
    if (bound_of(leaf, step_price) < group.bound)
      return on_line(line, "the leaf's sum falls short of its group's bound");
    if (const auto agent = check.first_with_cheaper_path(leaf, group.members, decisions, pace)) {
      return on_line(line, "agent " + to_string(*agent) + " has a path that costs less than the leaf says");
    }
    while (!decisions.empty() && !decisions.back().holds) decisions.pop_back();
    if (!decisions.empty()) decisions.back().holds = false;
  }
  return std::nullopt;
}

Fault first_fault(const Certificate& certificate, const Instance& instance, Pace& pace) {
  if (certificate.at_goal != instance.at_goal) return "it is for the other --at-goal rule";
  Network network(instance);
  if (Fault fault = plan_fault(certificate, network, pace)) return fault;
  if (Fault fault = partition_fault(certificate)) return fault;
  for (const auto& row : certificate.rows) {
    if (is_valid_row(*row, network, pace)) continue;
    return on_line(row->line, "two terms of the row are not shown to exclude each other");
  }
  LeafCheck check(network, certificate.step_price);
  for (const Group& group : certificate.groups) {
    if (Fault fault = tree_fault(group, certificate.step_price, check, pace)) return fault;
  }
  return std::nullopt;
}

}  // namespace
}  // namespace detail::proof

Verification verify_certificate(const Instance& instance, std::string_view text, std::string_view file,
                                const StopRequested& stop) {
  if (!instance.closures.empty()) throw std::invalid_argument(certificates_lack_closures);
  for (const auto [start, goal] : instance.tasks) {
    if (std::min(start, goal) < 0 || std::max(start, goal) >= instance.graph.size()) {
      throw std::invalid_argument("an agent's start or goal is no vertex of the graph");
    }
  }
  const detail::proof::Certificate certificate = detail::proof::read(text, file);
  detail::proof::Pace pace(stop);
  try {
    if (auto fault = detail::proof::first_fault(certificate, instance, pace)) return {std::move(fault)};
  } catch (const detail::proof::Stopped&) {
    return {.fault = "the check was stopped", .stopped = true};
  }
  return {.bound = certificate.bound, .objective = certificate.objective};
}

}  // namespace bnb::mapf
