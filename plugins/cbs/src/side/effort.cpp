#include "effort.hpp"
#include "../knob.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace bnb::cbs::detail {

Effort::Effort(const Config& config) : warm_start_(config.warm_start != WarmStart::none) {
  if (warm_start_) accounts_.push_back({first_plan_activity(config.warm_start)});
  if (config.improve) accounts_.push_back({repair_activity()});
  if (config.improve) accounts_.push_back({neighbourhood_activity()});
  if (config.lagrangian) accounts_.push_back({lagrangian_activity()});
  if (config.joint_search) accounts_.push_back({joint_search_activity()});
}

void Effort::warm_start(const Scene& scene) {
  if (!warm_start_ || accounts_[0].activity->claim(scene) == 0) return;
  // Enough for a hundred steps of all agents for each unit of their distances; the tree would hardly be faster.
  const Work budget = 200'000 + 1000 * scene.host.dual_bound();
  scene.host.charge(accounts_[0].activity->run(scene, budget));
}

void Effort::note_tree(std::uint64_t work, Cost bound) {
  tree_work_ += static_cast<double>(work);
  total_work_ += static_cast<double>(work);
  recent_bound_ = std::min(recent_bound_, bound);
}

/// Sets the accounts' weights, and returns the tree's.
double Effort::weigh(const Scene& scene) {
  if (recent_bound_ != no_plan) tree_bound_ = std::exchange(recent_bound_, no_plan);
  const double fade = std::pow(faded_at_ / total_work_, 3);
  faded_at_ = total_work_;
  const double gap = static_cast<double>(scene.cutoff() - scene.host.dual_bound());
  for (Account& account : accounts_) {
    account.work *= fade;
    account.gain *= fade;
    account.weight = account.activity->claim(scene);
    // The part of the gap that it would close at this pace, if given as much work as all have had so far.
    const double promise = account.gain / (account.work + 1) * total_work_ / std::max(gap, 1.0);
    if (account.weight > 0) account.weight *= 1 + std::min(KNOB(BOOSTMAX, 4), KNOB(BOOST, 4) * promise);
  }
  // A tree grows by a factor for each unit of its bound, so it can close a small gap only.
  if (!scene.host.incumbent()) return 1;
  const double reach = KNOB(REACH, 12) / static_cast<double>(std::max<Cost>(scene.cutoff() - tree_bound_, 1));
  const bool leads = tree_bound_ >= scene.host.dual_bound();
  return std::clamp(reach * reach, leads ? KNOB(LEADS, 0.5) : KNOB(LAGS, 0.02), 1.0);
}

void Effort::run(const Scene& scene) {
  if (accounts_.empty() || scene.infeasible) return scene.host.share(0);
  const double head_start = KNOB(HEAD, 50'000) + KNOB(HEADC, 100) * static_cast<double>(scene.plan.cost());
  if (tree_work_ < head_start) {
    scene.host.share(0.5);
    return scene.host.charge(static_cast<std::uint64_t>(head_start - tree_work_));
  }

  const double tree_weight = weigh(scene);
  double weights = 0;
  Account* next = nullptr;
  for (Account& account : accounts_) {
    account.clock = std::max(account.clock, clock_);
    weights += account.weight;
    if (account.weight > 0 && (!next || account.clock < next->clock)) next = &account;
  }
  const auto slice = static_cast<Work>(std::clamp(total_work_ / 64, 20'000.0, 200'000.0));
  scene.host.share(next ? weights / (weights + tree_weight) : 0.5);
  if (!next) return scene.host.charge(slice);

  const auto gap = [&] { return scene.cutoff() - scene.host.dual_bound(); };
  const Cost before = scene.host.incumbent() ? gap() : 0;
  const std::uint64_t kit_work = scene.kit.work;
  const Work own_work = std::max<Work>(next->activity->run(scene, slice), slice / 8);
  const double work = static_cast<double>(own_work + (scene.kit.work - kit_work));
  scene.host.charge(own_work);
  clock_ = next->clock;
  next->clock += work / next->weight;
  next->work += work;
  next->gain += static_cast<double>(std::max<Cost>(before - gap(), 0));
  total_work_ += work;
  if (KNOB(LOG, 0) && before != gap())
    printf("t=%.1fms tree=%.1f arm %ld tw %.2f w %.2f tree_bound %ld dual %ld ub %ld\n", total_work_ / 1e5,
           tree_work_ / 1e5, next - accounts_.data(), tree_weight, next->weight, tree_bound_, scene.host.dual_bound(),
           scene.cutoff());
}

std::size_t Effort::bytes() const {
  std::size_t total = 0;
  for (const Account& account : accounts_) total += account.activity->bytes();
  return total;
}

void Effort::shrink() {
  for (Account& account : accounts_) {
    if (account.activity->bytes() > (std::size_t{4} << 20)) account.activity->shrink();
  }
}

}  // namespace bnb::cbs::detail
