#include "primal.hpp"
#include "knob.hpp"

#include <bnb/mapf/pibt.hpp>

namespace bnb::cbs::detail {

void Primal::warm_start(Expansion<Cbs>& out) {
  const auto run = [&](auto planner) {
    planner.run(10'000'000, [&] { return out.stop_requested(); });
    if (!planner.plan().empty()) out.solution(planner.plan(), mapf::sum_of_costs(planner.plan()));
  };
  if (config_.warm_start == WarmStart::pibt) run(mapf::Pibt(instance_, distances_, {.seed = seed_}));
  if (config_.warm_start == WarmStart::lacam) run(mapf::Lacam(instance_, distances_, {.seed = seed_}));
}

void Primal::improve(Expansion<Cbs>& out, const JointPlan&) {
  out.share(config_.improve ? KNOB(SHARE, 0.2) : 0);
  if (!config_.improve || !out.incumbent()) return out.charge(100'000);
  if (!lns_) lns_.emplace(instance_, distances_, mapf::LnsOptions{.seed = seed_});
  if (*out.cutoff() < lns_->best_cost()) lns_->offer(*out.incumbent());
  out.charge(std::max<mapf::Work>(lns_->run(50'000, [&] { return out.stop_requested(); }), 10'000));
  if (lns_->best_cost() < *out.cutoff()) out.solution(lns_->best(), lns_->best_cost());
}

}  // namespace bnb::cbs::detail
