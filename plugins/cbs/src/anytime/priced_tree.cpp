#include "anytime/priced_tree.hpp"

#include <bnb/mapf/validate.hpp>

namespace bnb::cbs::detail {
namespace {

/// The most of the work that goes into making plans of the relaxation's favourite paths.
constexpr double repair_share = 0.4;
/// So that a side that gains nothing does not hide what the other gains.
constexpr double least_gain = 0.01;
/// A node without a plan must not decide the score of its decision everywhere.
constexpr double most_gain = 5;

}  // namespace

void PricedTree::Problem::expand(const Node& node, Expansion<Problem>& out) const {
  const SearchState& state = *tree.state_;
  const std::optional<Cost> bound = tree.settle(node, out.bound(), state);
  if (!bound) return out.stop_requested() ? void() : out.give_up();
  ++state.context.triggers[Trigger::priced_node];
  tree.learn_gain(node);
  if (const mapf::Plan* plan = *bound < tree.limit_ ? tree.plan_from_draft(state) : nullptr) {
    out.solution(*plan, mapf::sum_of_costs(*plan));
    tree.learn_of(*plan);
  }
  if (*bound < tree.limit_) tree.split(node, *bound, out);
}

PricedTree::PricedTree(mapf::detail::LagrangianBound& relaxation, Cost bound, Work work, const SearchState& state)
    : relaxation_(relaxation),
      repair_(state.context.instance, state.context.distances, {.seed = state.seed()}),
      problem_{*this, bound},
      work_(work) {}

Work PricedTree::run(const SearchState& state, Work budget) {
  const Work before = work_;
  state_ = &state;
  learn_of(*state.incumbent());
  const Cost limit = limit_ = std::min(limit_, state.cutoff());
  search_.offer({}, limit);  // under a gap or a cutoff no plan has this cost, so an empty one stands for it
  const Result<Problem>* result = nullptr;
  do {
    result = &state.advance(search_, {.nodes = 1});
  } while (!search_.ended() && work_ - before < budget && limit_ == limit && !relaxation_.exhausted());
  open_ = result->open;
  if (limit_ < limit) state.offer(*result->solution);
  if (result->bound) state.bound_all(*result->bound);
  return work_ - before;
}

void PricedTree::learn_of(const mapf::Plan& plan) {
  relaxation_.offer(plan);
  limit_ = std::min(limit_, mapf::sum_of_costs(plan));
}

std::optional<Cost> PricedTree::settle(const Open& node, Cost bound, const SearchState& state) {
  constexpr Work step = 100'000;
  if (std::exchange(has_begun_, true))
    relaxation_.restrict_to(node.decisions.to_vector());  // the root has settled before
  while (relaxation_.bound() < limit_ && !relaxation_.settled()) {
    work_ += relaxation_.run(step, state.stop());
    if (relaxation_.exhausted() || state.stop_requested()) return std::nullopt;
  }
  if (relaxation_.bound() <= bound) return bound;
  return state.checked() ? relaxation_.audited_bound(state.stop()) : relaxation_.bound();
}

const mapf::Plan* PricedTree::plan_from_draft(const SearchState& state) {
  if (!mapf::first_fault(state.context.instance, relaxation_.draft())) return &relaxation_.draft();
  const Work budget = static_cast<Work>(repair_share * static_cast<double>(work_)) - repair_work_;
  if (budget <= 0) return nullptr;
  if (!repairing_) repair_.start(relaxation_.draft(), limit_);
  const Work work = repair_.run(budget, state.stop());
  repairing_ = work >= budget;
  repair_work_ += work;
  work_ += work;
  return repair_.plan().empty() ? nullptr : &repair_.plan();
}

void PricedTree::learn_gain(const Open& node) {
  if (node.cut == 0) return;
  const auto& [agent, constraint] = node.decisions.back();
  const double gain = std::clamp(relaxation_.value() - node.value, 0.0, most_gain) / node.cut;
  for (PseudoCost* cost : {&pseudo_costs_[{agent, constraint.kind}], &usual_costs_[constraint.kind]}) {
    cost->sum += gain;
    ++cost->count;
  }
}

double PricedTree::expected_gain(const Split& split, int side) const {
  const auto kind = split.sides[side].kind;
  const auto own = pseudo_costs_.find({split.agent, kind});
  const auto usual = usual_costs_.find(kind);
  const PseudoCost cost = own != pseudo_costs_.end()    ? own->second
                          : usual != usual_costs_.end() ? usual->second
                                                        : PseudoCost{1, 1};
  return std::max(split.cut(side) * cost.sum / cost.count, least_gain);
}

void PricedTree::split(const Open& node, Cost bound, Expansion<Problem>& out) const {
  const std::vector<Split> splits = relaxation_.splits();
  const auto best = std::ranges::max_element(
      splits, {}, [&](const Split& split) { return expected_gain(split, 0) * expected_gain(split, 1); });
  if (best == splits.end()) return out.child({node.decisions}, bound);  // more rounds will find a plan, a row or a path
  for (const int side : {0, 1}) {
    const Open child{node.decisions.with({best->agent, best->sides[side]}), relaxation_.value(), best->cut(side)};
    out.child(child, bound, {.rank = child.cut < 0.5});  // the side with more weight goes first
  }
}

std::size_t PricedTree::bytes() const {
  constexpr std::size_t node_bytes = 2 * (sizeof(Open) + sizeof(Decision));  // with its ancestors
  return repair_.bytes() + open_ * node_bytes;
}

}  // namespace bnb::cbs::detail
