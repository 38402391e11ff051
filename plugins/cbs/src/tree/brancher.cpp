#include "tree/brancher.hpp"

#include <algorithm>

namespace bnb::cbs::detail {

std::optional<Brancher::Children> Brancher::branch(Cost /*bound*/, Cost /*cutoff*/) {
  const Split split = choose_split();
  std::optional<Children> children = try_split(split);
  if (children) count(split);
  return children;
}

void Brancher::count(const Split& split) {
  ++context_.triggers[split.kind];
  ++branchings_.total;
  for (const Agent agent : split.agents) ++branchings_.by_agent[agent];
}

Split Brancher::choose_split() {
  const auto urgency = [](const ConflictEdge& edge) { return std::pair{edge.cardinality, -edge.conflict.time}; };
  return plain_split(std::ranges::max_element(conflict_graph_.edges(), {}, urgency)->conflict);
}

Brancher::Child Brancher::evaluate() {
  const auto matching = conflict_graph_.greedy_matching();
  return {plan_.decisions(), plan_.cost(), plan_.cost() + matching.size, plan_.conflicts().size(),
          matching.cardinality};
}

std::optional<Brancher::Children> Brancher::try_split(const Split& split) {
  const Cost cost = plan_.cost();
  Children children;
  for (const int branch : {0, 1}) {
    if (plan_.take(split, branch)) {
      if (context_.config.bypass && plan_.cost() == cost && plan_.conflicts().size() < parent_.conflicts.size()) {
        bypass();
        return std::nullopt;
      }
      children[branch] = evaluate();
    }
    plan_.restore(parent_);
  }
  return children;
}

/// Keeps the child's paths and goes back to the parent's constraints, under which they are cheapest too.
void Brancher::bypass() {
  const Decisions taken = plan_.decisions();
  plan_.restore(parent_);
  boost::container::small_vector<const Decision*, 4> changes;
  for (auto change = taken.begin(); change != parent_.decisions.begin(); ++change) changes.push_back(&*change);
  for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
    const Agent agent = (*change)->agent;
    if ((*change)->path != plan_.path(agent)) plan_.decide(plan_.route(agent), (*change)->path);
  }
  ++context_.triggers[Trigger::bypass];
}

}  // namespace bnb::cbs::detail
