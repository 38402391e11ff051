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

void PricedTree::Problem::root(Expansion<Problem>& out) const {
  if (!tree.earlier_) return out.child({}, root_bound);
  for (const auto& [open, bound] : tree.earlier_->nodes) {
    out.child(open, std::max(bound, root_bound), {.rank = static_cast<std::int32_t>(open.decisions.size())});
  }
  tree.earlier_.reset();
}

void PricedTree::Problem::expand(const Node& node, Expansion<Problem>& out) const {
  const std::optional<Cost> bound = tree.settle(node, out.bound());
  if (!bound) return out.stop_requested() ? void() : out.give_up();
  ++tree.settled_nodes_;
  tree.learn_gain(node);
  if (const mapf::Plan* plan = *bound < tree.limit_ ? tree.plan_from_draft() : nullptr) {
    out.solution(*plan, mapf::sum_of_costs(*plan));
    if (mapf::sum_of_costs(*plan) < tree.plan_cost_) tree.found_ = *plan;
    tree.learn_of(*plan);
  }
  if (*bound < tree.limit_) tree.split(node, *bound, out);
}

PricedTree::PricedTree(mapf::detail::LagrangianBound& relaxation, Cost bound, Work work, const Setup& setup,
                       std::optional<SavedPricedTree> earlier)
    : setup_(setup),
      relaxation_(relaxation),
      repair_(setup.instance, setup.distances, {.seed = setup.seed}),
      problem_{*this, bound},
      earlier_(std::move(earlier)),
      work_(work) {
  if (!earlier_) return;
  has_begun_ = true;
  limit_ = earlier_->limit;
  gains_ = earlier_->gains;
  repair_work_ = earlier_->repair_work;
}

std::optional<SavedPricedTree> PricedTree::saved() const {
  const auto nodes = search_.open_nodes();
  if (!nodes) return earlier_;
  SavedPricedTree all{{}, limit_, gains_, repair_work_};
  for (const NodeView<Problem>& view : *nodes) all.nodes.emplace_back(view.node, view.bound);
  return all;
}

Cost PricedTree::begin_slice(const mapf::Plan& incumbent, Cost limit, mapf::StopRequested stop) {
  stop_ = std::move(stop);
  learn_of(incumbent);
  limit_ = std::min(limit_, limit);
  search_.offer({}, limit_);  // under a gap or a cutoff no plan has this cost, so an empty one stands for it
  return limit_;
}

Work PricedTree::run(const SearchState& state, Work budget) {
  const Work before = work_;
  const Cost limit = begin_slice(*state.incumbent(), state.cutoff(), state.stop());
  const Result<Problem>* result = nullptr;
  do {
    result = &state.advance(search_, {.nodes = 1});
  } while (!search_.ended() && work_ - before < budget && limit_ == limit && !relaxation_.exhausted());
  open_ = result->open;
  state.context.triggers[Trigger::priced_node] += std::exchange(settled_nodes_, 0);
  state.offer(std::exchange(found_, {}));
  if (result->bound) state.bound_all(bound_ = *result->bound);
  return work_ - before;
}

bool PricedTree::step(mapf::Plan& plan, Cost limit, const mapf::StopRequested& stop) {
  limit = begin_slice(plan, limit, stop);
  const Result<Problem>& result = search_.advance({.nodes = 1});
  if (result.objective && *result.objective < limit) plan = mapf::Plan(*result.solution);
  return !search_.ended() && !relaxation_.exhausted();
}

void PricedTree::learn_of(const mapf::Plan& plan) {
  relaxation_.offer(plan);
  plan_cost_ = std::min(plan_cost_, mapf::sum_of_costs(plan));
  limit_ = std::min(limit_, plan_cost_);
}

std::optional<Cost> PricedTree::settle(const PricedNode& node, Cost bound) {
  constexpr Work slice = 100'000;
  if (std::exchange(has_begun_, true))
    relaxation_.restrict_to(node.decisions.to_vector());  // the root has settled before
  while (relaxation_.bound() < limit_ && !relaxation_.settled()) {
    work_ += relaxation_.run(slice, stop_);
    if (relaxation_.exhausted() || stop_()) return std::nullopt;
  }
  if (relaxation_.bound() <= bound) return bound;
  if (!setup_.audits) return relaxation_.bound();
  std::optional<proof::Leaf> leaf = relaxation_.audited_leaf(stop_);
  if (!leaf) return std::nullopt;
  if (setup_.proof) setup_.proof->prove(node.id, std::move(*leaf), relaxation_.bound());
  return relaxation_.bound();
}

const mapf::Plan* PricedTree::plan_from_draft() {
  if (!mapf::first_fault(setup_.instance, relaxation_.draft())) return &relaxation_.draft();
  const Work budget = static_cast<Work>(repair_share * static_cast<double>(work_)) - repair_work_;
  if (budget <= 0 || !setup_.repairs) return nullptr;
  if (!repairing_) repair_.start(relaxation_.draft(), plan_cost_);
  const Work work = repair_.run(budget, stop_);
  repairing_ = work >= budget;
  repair_work_ += work;
  work_ += work;
  return repair_.plan().empty() ? nullptr : &repair_.plan();
}

void PricedTree::learn_gain(const PricedNode& node) {
  if (node.cut == 0) return;
  const auto& [agent, constraint] = node.decisions.back();
  const double gain = std::clamp(relaxation_.value() - node.value, 0.0, most_gain) / node.cut;
  for (PricedGains::Mean* cost : {&gains_.of_agent[{agent, constraint.kind}], &gains_.usual[constraint.kind]}) {
    cost->sum += gain;
    ++cost->count;
  }
}

double PricedTree::expected_gain(const Split& split, int side) const {
  const auto kind = split.sides[side].kind;
  const auto own = gains_.of_agent.find({split.agent, kind});
  const auto usual = gains_.usual.find(kind);
  const PricedGains::Mean cost = own != gains_.of_agent.end()  ? own->second
                                 : usual != gains_.usual.end() ? usual->second
                                                               : PricedGains::Mean{1, 1};
  return std::max(split.cut(side) * cost.sum / cost.count, least_gain);
}

void PricedTree::split(const PricedNode& node, Cost bound, Expansion<Problem>& out) const {
  const std::vector<Split> splits = relaxation_.splits();
  const auto best = std::ranges::max_element(
      splits, {}, [&](const Split& split) { return expected_gain(split, 0) * expected_gain(split, 1); });
  // More rounds will find a plan, a row or a path.
  if (best == splits.end()) return out.child({.decisions = node.decisions, .id = node.id}, bound);
  ProofTree::Id first = ProofTree::root;
  if (setup_.proof) {
    if (!setup_.proof->can_split(node.id)) return out.give_up();
    first = setup_.proof->split(node.id, mapf::detail::term_of(setup_.instance.graph, {best->agent, best->sides[0]}));
  }
  for (const int side : {0, 1}) {
    const PricedNode child{node.decisions.with({best->agent, best->sides[side]}), relaxation_.value(), best->cut(side),
                           first + side};
    out.child(child, bound, {.rank = child.cut < 0.5});  // the side with more weight goes first
  }
}

std::size_t PricedTree::bytes() const {
  constexpr std::size_t node_bytes = 2 * (sizeof(PricedNode) + sizeof(Decision));  // with its ancestors
  return repair_.bytes() + open_ * node_bytes;
}

}  // namespace bnb::cbs::detail
