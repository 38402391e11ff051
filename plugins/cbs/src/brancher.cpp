#include "brancher.hpp"
#include "knob.hpp"

#include <algorithm>
#include <cmath>

namespace bnb::cbs::detail {
namespace {

/// How much the split of a dependent pair raises the cost, in the cheaper branch and in the dearer.
std::pair<Cost, Cost> rises(const Pair& pair, Cost before) {
  const auto rise = [&](int branch) {
    return std::min<Cost>(Cost{pair.children[branch][0]->cost()} + pair.children[branch][1]->cost() - before, 1000);
  };
  return std::minmax({rise(0), rise(1)});
}

}  // namespace

Brancher::Draft Brancher::draft(bool thorough) {
  Draft child{plan_.decisions(), plan_.cost(), plan_.cost(), plan_.conflicts().size()};
  if (thorough && kit_.config.wdg) {
    child.bound += estimate_.dependency_cover();
  } else {
    const auto matching = estimate_.greedy_matching();
    child.bound += matching.size;
    child.rank = matching.cardinality;
  }
  if (kit_.pairwise()) child.rank = -static_cast<int>(child.conflicts);
  return child;
}

void Brancher::emit(Draft& child, std::size_t shared, Cost at_least, TreeHost& host) {
  if (child.bound >= no_plan) return;
  host.child(NodeAccess::make(std::move(child.decisions), child.cost, child.conflicts, shared),
             std::max(child.bound, at_least), child.rank);
}

void Brancher::offer_root(TreeHost& host) {
  Draft root = draft(false);
  emit(root, plan_.decisions().size(), 0, host);
}

Split Brancher::split_for(const Clash& clash) {
  const Conflict& conflict = clash.conflict;
  if (!kit_.pairwise() && !kit_.config.disjoint) return plain_split(conflict);
  if (clash.dependent()) {
    const Split& split = *clash.pair->split;
    if (split.excludes(plan_.path(split.agents[0]), plan_.path(split.agents[1]))) return split;
  }
  const Config& config = kit_.config;
  const Encounter encounter{kit_.routes, conflict, plan_.party(conflict.a), plan_.party(conflict.b)};
  const std::pair<bool, Reasoning> reasonings[] = {
      {config.target, target_split},
      {config.corridor, corridor_split},
      {config.rectangle && clash.cardinality < 2 && KNOB(RECT, 1), rectangle_split},
      {config.mutex && config.rectangle && clash.cardinality < 2 && KNOB(CROSS, 1), crossing_split},
      {config.disjoint, disjoint_split},
  };
  for (const auto& [enabled, reasoning] : reasonings) {
    if (auto split = enabled ? reasoning(encounter) : std::nullopt) return std::move(*split);
  }
  return plain_split(conflict);
}

bool Brancher::try_split(const Split& split, bool thorough, Drafts& drafts) {
  const Cost cost = plan_.cost();
  for (const int branch : {0, 1}) {
    const bool feasible = plan_.take(split, branch);
    // A bypass takes the child's paths and keeps the parent's constraints, under which they are cheapest too.
    if (feasible && kit_.config.bypass && plan_.cost() == cost && plan_.conflicts().size() < parent_.conflicts.size()) {
      const Decisions taken = plan_.decisions();
      plan_.restore(parent_);
      boost::container::small_vector<const Decision*, 4> changes;
      for (auto change = taken.begin(); change != parent_.decisions.begin(); ++change) changes.push_back(&*change);
      for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
        if ((*change)->path != plan_.path((*change)->agent))
          plan_.decide(plan_.route((*change)->agent), (*change)->path);
      }
      ++kit_.triggers.bypasses;
      return false;
    }
    drafts[branch] = feasible ? draft(thorough) : Draft{};
    plan_.restore(parent_);
  }
  return true;
}

bool Brancher::branch_on_first(TreeHost& host, Cost bound) {
  const auto clashes = estimate_.clashes(kit_.pairwise());
  const auto urgency = [this](const Clash& clash) {
    const Cost before = plan_.route(clash.low()).cost() + plan_.route(clash.high()).cost();
    const auto rise = clash.dependent() ? rises(*clash.pair, before) : std::pair<Cost, Cost>{};
    return std::tuple{rise, clash.cardinality, kit_.config.target && clash.conflict.parked, -clash.conflict.time};
  };
  const Split split = split_for(*std::ranges::max_element(clashes, {}, urgency));
  Drafts drafts;
  if (!try_split(split, false, drafts)) return false;
  kit_.note_split(split);
  for (Draft& child : drafts) emit(child, parent_.decisions.size(), bound, host);
  return true;
}

bool Brancher::branch_with_lookahead(TreeHost& host, Cost bound) {
  const Cost own_cost = plan_.cost();
  const Cost own_bound = draft(true).bound;
  const double room = static_cast<double>(std::min<Cost>(host.cutoff() - own_bound, 1000));
  // The share of the node's tree that is left, if each unit on the bound divides a tree's size by the same factor.
  const auto left = [&](const std::array<float, 2>& gains) {
    double share = 0;
    for (const double gain : gains) share += gain >= room ? 0 : std::exp2(-KNOB(PHI, 1.5) * gain);
    return share;
  };

  candidates_.clear();
  for (const Clash& clash : estimate_.clashes(kit_.pairwise())) {
    const Conflict& c = clash.conflict;
    Gains* gains = &gains_[clash.dependent() ? clash.pair->split->key()
                                             : Key::of(Cost{c.a} << 32 | c.b, Cost{c.vertex} << 32 | c.time)];
    double promise =
        gains->known
            ? left(gains->of)
            : KNOB(UNKNOWN, 1.0) + (clash.dependent() ? 0 : KNOB(UNKIND, 0.5) - KNOB(UNKSEMI, 0.2) * clash.cardinality);
    candidates_.push_back({clash, gains, promise});
  }
  std::stable_sort(candidates_.begin(), candidates_.end(), [](auto& x, auto& y) { return x.promise < y.promise; });

  Drafts best;
  Split chosen;
  double least = 3;
  int since_best = 0;
  int tried = 0;
  for (const Candidate& candidate : candidates_) {
    if (tried > 0 && (kit_.allowance.spent() || tried >= KNOB(TRIES, 8) || since_best >= KNOB(PATIENCE, 4) ||
                      candidate.promise > least + KNOB(MARGIN, 1)))
      break;
    const Split split = split_for(candidate.clash);
    Drafts drafts;
    if (!try_split(split, true, drafts)) return false;
    ++tried;
    ++since_best;
    std::array<float, 2> gains{};
    for (const int branch : {0, 1}) {
      const Draft& child = drafts[branch];
      gains[branch] = static_cast<float>(std::clamp<Cost>(child.bound - own_bound, 0, 1000)) +
                      KNOB(GW, 0.1) * std::min<Cost>(child.cost - own_cost, 3);
    }
    Gains& known = *candidate.gains;
    for (const int branch : {0, 1}) {
      const float w = known.known ? KNOB(ALPHA, 0.5) : 1;
      known.of[branch] += w * (std::min(gains[branch], 20.0F) - known.of[branch]);
    }
    known.known = true;
    // Every split covers the node, so each gives a bound on it.
    bound = std::max(bound, std::min(drafts[0].bound, drafts[1].bound));
    if (bound >= host.cutoff()) return true;
    const double share = left(gains);
    if (share < least) {
      least = share;
      best = std::move(drafts);
      chosen.kind = split.kind;
      chosen.agents = split.agents;
      since_best = 0;
    }
    if (least <= KNOB(GOOD, 0)) break;
  }
  kit_.triggers.lookaheads += tried > 1;
  kit_.note_split(chosen);
  for (Draft& child : best) emit(child, parent_.decisions.size(), bound, host);
  return true;
}

void Brancher::expand(const Node& node, Cost bound, TreeHost& host) {
  plan_.move_to(NodeAccess::decisions(node));
  for (int round = 1; !plan_.conflicts().empty(); ++round) {
    plan_.save(parent_);
    if (kit_.config.lookahead ? branch_with_lookahead(host, bound) : branch_on_first(host, bound)) return;
    if (round % 4 == 0 && host.stop_requested()) return;
  }
  host.solution(plan_.paths(), plan_.cost());
}

void Brancher::forget() {
  plan_.forget_routes();
  gains_.clear();
}

}  // namespace bnb::cbs::detail
