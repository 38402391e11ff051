#include "solver.hpp"
#include "knob.hpp"

namespace bnb::cbs::detail {
namespace {

class MainHost final : public Host {
 public:
  explicit MainHost(Expansion<Cbs>& out) : out_(out) {}
  void child(Node node, Cost bound, Marks marks) override { out_.child(std::move(node), bound, marks); }
  void solution(const JointPlan& plan) override { out_.solution(plan.paths(), plan.cost()); }
  Cost cutoff() const override { return out_.cutoff().value_or(no_plan); }
  bool stop_requested() override { return out_.stop_requested(); }

 private:
  Expansion<Cbs>& out_;
};

}  // namespace

Solver::Solver(const Shared& shared, const mapf::GoalDistances& distances, Expansion<Cbs>& out)
    : kit_(shared.instance, distances, shared.config),
      brancher_(kit_),
      primal_(shared.instance, distances, shared.config, out.seed() + out.worker()),
      cache_limit_(std::size_t{kit_.pairwise() ? 512U : 16U} << 20) {}

void Solver::charge(Expansion<Cbs>& out) {
  out.charge(kit_.work - std::exchange(charged_, kit_.work));
  if (cache_bytes() > cache_limit_) clear_caches();
}

void Solver::root(Expansion<Cbs>& out) {
  JointPlan& plan = brancher_.plan();
  if (root_.empty()) {
    primal_.warm_start(out);
    for (Agent agent = 0; agent < kit_.instance.agents(); ++agent) {
      if (out.stop_requested()) return;
      plan.decide(kit_.routes.of(agent, {}));
      charge(out);
    }
    root_ = plan.decisions();
  }
  plan.move_to(root_);
  MainHost host(out);
  brancher_.offer_root(host);
  charge(out);
}

void Solver::expand(const Node& node, Expansion<Cbs>& out) {
  MainHost host(out);
  brancher_.expand(node, out.bound(), host);
  charge(out);
}

std::optional<Cost> Solver::tighten(Node& node, Expansion<Cbs>& out) {
  if (!kit_.config.wdg) return out.bound();
  brancher_.plan().move_to(NodeAccess::decisions(node));
  const Cost bound = node.cost() + brancher_.estimate().dependency_cover();
  charge(out);
  return bound < no_plan ? std::optional(bound) : std::nullopt;
}

void Solver::improve(Expansion<Cbs>& out) { primal_.improve(out, brancher_.plan()); }

std::size_t Solver::cache_bytes() const { return kit_.routes.bytes() + kit_.pairs.bytes() + kit_.cover.bytes(); }

std::size_t Solver::bytes() const { return cache_bytes() + brancher_.bytes() + primal_.bytes(); }

void Solver::clear_caches() {
  brancher_.forget();
  kit_.cover.clear();
  kit_.pairs.clear();
  kit_.routes.clear();
}

void Solver::shrink() {
  cache_limit_ = std::max<std::size_t>(std::min(cache_limit_, cache_bytes()) / 2, 1 << 20);
  clear_caches();
}

}  // namespace bnb::cbs::detail
