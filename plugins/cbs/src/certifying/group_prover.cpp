#include "certifying/group_prover.hpp"

namespace bnb::cbs::detail {
namespace {

/// For a group's paths, rows and tables.
constexpr std::size_t most_bytes = std::size_t{512} << 20;
/// About a millisecond.
constexpr Work root_slice = 100'000;
/// A higher bound of the root gets its leaf once the work has grown by this factor since the last one.
constexpr double audit_growth = 1.1;
/// In a wider gap than this, or than one part in this of the cost, more rounds at the root do more than a tree.
constexpr Cost widest_gap = 50;
constexpr Cost widest_gap_divisor = 100;

ProofTree proof_by_distances(const mapf::GoalDistances& distances, const std::vector<Agent>& members) {
  proof::Leaf leaf;
  Cost sum = 0;
  for (const Agent agent : members) {
    leaf.least.push_back(distances.length(agent) * mapf::detail::step_price);
    sum += distances.length(agent);
  }
  return {std::move(leaf), sum};
}

Path shortest_path(const mapf::Instance& instance, const mapf::GoalDistances& distances, Agent agent) {
  Path path{instance.tasks[agent].start};
  while (path.back() != instance.tasks[agent].goal) {
    const auto slope = [&](Vertex to) { return distances.slope(agent, path.back(), to); };
    path.push_back(std::ranges::min(instance.graph.successors(path.back()), {}, slope));
  }
  return path;
}

}  // namespace

struct GroupProver::Solver {
  Solver(const mapf::Instance& instance, mapf::GoalDistances own)
      : distances(std::move(own)),
        relaxation(instance, distances, {.max_bytes = most_bytes, .audits = true, .thorough = true}) {}

  mapf::GoalDistances distances;
  mapf::detail::LagrangianBound relaxation;
  std::optional<PricedTree> tree;
  Work root_work = 0;
  Work work_at_audit = 0;
};

GroupProver::GroupProver(const mapf::Instance& whole, const mapf::GoalDistances& distances, std::vector<Agent> members,
                         const mapf::Plan& plan, bool seeks_plans)
    : members_(std::move(members)),
      instance_{whole.graph, {}, whole.at_goal},
      whole_distances_(std::ssize(members_) == whole.agents() ? &distances : nullptr),
      seeks_plans_(seeks_plans),
      proof_(proof_by_distances(distances, members_)) {
  for (const Agent agent : members_) {
    instance_.tasks.push_back(whole.tasks[agent]);
    plan_.push_back(plan[agent]);
  }
  if (members_.size() == 1 && bound() < mapf::sum_of_costs(plan_))
    plan_[0] = shortest_path(whole, distances, members_[0]);
  ended_ = bound() >= mapf::sum_of_costs(plan_);
}

GroupProver::~GroupProver() = default;

Work GroupProver::step(Cost target, const mapf::StopRequested& stop) {
  if (!solver_) {
    auto distances = whole_distances_ ? *whole_distances_ : mapf::GoalDistances::compute(instance_, stop);
    if (!distances) return 0;
    solver_ = std::make_unique<Solver>(instance_, std::move(*distances));
    solver_->relaxation.offer(plan_);
  }
  Work work = 0;
  if (auto& tree = solver_->tree) {
    const Work before = tree->work();
    ended_ = !tree->step(plan_, target, stop);
    work = tree->work() - before;
  } else {
    work = raise_root(target, stop);
  }
  if (ended_ || bound() >= std::min(target, mapf::sum_of_costs(plan_))) end();
  return work;
}

void GroupProver::end() {
  ended_ = true;
  solver_.reset();
}

Work GroupProver::raise_root(Cost target, const mapf::StopRequested& stop) {
  auto& [distances, relaxation, tree, root_work, work_at_audit] = *solver_;
  const Work work = relaxation.run(root_slice, stop);
  root_work += work;
  target = std::min(target, mapf::sum_of_costs(plan_));
  const Cost gap = target - relaxation.bound();
  const bool near = gap <= std::max(widest_gap, target / widest_gap_divisor);
  const bool done = gap <= 0 || relaxation.finished() || relaxation.stalled() || (near && relaxation.settled());
  if (relaxation.bound() > bound() &&
      (done || static_cast<double>(root_work) > audit_growth * static_cast<double>(work_at_audit))) {
    work_at_audit = root_work;
    if (auto leaf = relaxation.audited_leaf(stop)) proof_.prove(ProofTree::root, std::move(*leaf), relaxation.bound());
  }
  ended_ = relaxation.finished();
  if (done && !ended_) {
    parts_ = relaxation.parts();
    tree.emplace(relaxation, bound(), root_work,
                 PricedTree::Setup{instance_, distances, 0, true, &proof_, seeks_plans_});
  }
  return work;
}

void GroupProver::add_to(proof::Certificate& certificate) const {
  const auto rename = [&](proof::Term& term) {
    term.agent = term.agent == proof::anyone ? term.agent : members_[term.agent];
  };
  std::unordered_map<const proof::Row*, std::shared_ptr<const proof::Row>> renamed;
  std::vector<proof::TreeNode> tree = proof_.trimmed();
  for (proof::TreeNode& node : tree) {
    if (node.split) rename(*node.split);
    for (auto& [row, price] : node.leaf.prices) {
      auto& copy = renamed[row.get()];
      if (!copy) {
        proof::Row own = *row;
        std::ranges::for_each(own.terms, rename);
        copy = certificate.rows.emplace_back(std::make_shared<const proof::Row>(std::move(own)));
      }
      row = copy;
    }
  }
  certificate.groups.push_back({bound(), members_, std::move(tree)});
}

}  // namespace bnb::cbs::detail
