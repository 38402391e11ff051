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

/// The rest of the tree as a problem for the kernel. A node is a key of `open_`.
struct PricedTree::Slice {
  using Value = Cost;
  using Node = std::uint64_t;
  using Solution = mapf::Plan;

  PricedTree& tree;
  const SearchState& state;

  void root(Expansion<Slice>& out) const { hand_over(0, out); }

  void expand(const Node& id, Expansion<Slice>& out) const {
    const Open& node = tree.open_.at(id);
    const std::optional<Cost> bound = tree.settle(node, state);
    if (!bound) return out.child(id, out.bound());
    ++state.context.triggers[Trigger::priced_node];
    const std::uint64_t first_child = tree.next_id_;
    tree.learn_gain(node);
    if (const mapf::Plan* plan = *bound < tree.limit_ ? tree.plan_from_draft(state) : nullptr) {
      out.solution(*plan, mapf::sum_of_costs(*plan));
      tree.learn_of(*plan);
    }
    if (*bound < tree.limit_) tree.split(node, *bound);
    tree.open_.erase(id);  // only now that its children exist, as the tree's bound is taken from `open_`
    hand_over(first_child, out);
  }

  void hand_over(std::uint64_t first, Expansion<Slice>& out) const {
    for (auto entry = tree.open_.lower_bound(first); entry != tree.open_.end(); ++entry) {
      // The deepest goes first, so that a dive carries on in the next slice, and then the side with more weight.
      const auto& [id, node] = *entry;
      out.child(id, node.bound, {.rank = 2 * static_cast<std::int32_t>(node.decisions.size()) + (node.cut < 0.5)});
    }
  }
};

PricedTree::PricedTree(mapf::detail::LagrangianBound& relaxation, Cost bound, Work work, const SearchState& state)
    : relaxation_(relaxation),
      repair_(state.context.instance, state.context.distances, {.seed = state.seed()}),
      work_(work) {
  open_[next_id_++] = {{}, bound};
}

Work PricedTree::run(const SearchState& state, Work budget) {
  const Work before = work_;
  learn_of(*state.incumbent());
  const Cost limit = limit_ = std::min(limit_, state.cutoff());
  std::erase_if(open_, [&](const auto& entry) { return entry.second.bound >= limit_; });
  Options<Slice> options;
  options.warm_start = {{}, limit_};
  options.stopping_rule = [&](const Progress<Cost>& /*progress*/) {
    const bool over = work_ - before >= budget || limit_ < limit || relaxation_.exhausted() || state.stop_requested();
    return over ? std::optional(Stop::interrupt) : std::nullopt;
  };
  const Result<Slice> result = state.solve(Slice{*this, state}, Dive{}, std::move(options));
  if (result.solution) state.offer(*result.solution);
  Cost bound = limit_;
  for (const auto& [id, node] : open_) bound = std::min(bound, node.bound);
  state.bound_all(bound);
  return work_ - before + std::ssize(open_);
}

void PricedTree::learn_of(const mapf::Plan& plan) {
  relaxation_.offer(plan);
  limit_ = std::min(limit_, mapf::sum_of_costs(plan));
}

std::optional<Cost> PricedTree::settle(const Open& node, const SearchState& state) {
  constexpr Work step = 100'000;
  if (next_id_ > 1) relaxation_.restrict_to(node.decisions.to_vector());  // the root has settled before
  while (relaxation_.bound() < limit_ && !relaxation_.settled()) {
    work_ += relaxation_.run(step, state.stop());
    if (relaxation_.exhausted() || state.stop_requested()) return std::nullopt;
  }
  if (relaxation_.bound() <= node.bound) return node.bound;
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

void PricedTree::split(const Open& node, Cost bound) {
  const std::vector<Split> splits = relaxation_.splits();
  const auto best = std::ranges::max_element(
      splits, {}, [&](const Split& split) { return expected_gain(split, 0) * expected_gain(split, 1); });
  if (best == splits.end()) {
    open_[next_id_++] = {node.decisions, bound};  // more rounds will find a plan, a row or a path
    return;
  }
  for (const int side : {0, 1}) {
    open_[next_id_++] = {node.decisions.with({best->agent, best->sides[side]}), bound, relaxation_.value(),
                         best->cut(side)};
  }
}

std::size_t PricedTree::bytes() const {
  constexpr std::size_t node_bytes = 2 * (sizeof(Open) + sizeof(Decision));  // with its map entry and its ancestors
  return repair_.bytes() + open_.size() * node_bytes;
}

}  // namespace bnb::cbs::detail
