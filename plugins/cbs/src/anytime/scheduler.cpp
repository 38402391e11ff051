#include "anytime/scheduler.hpp"

#include <bnb/checkpoint/archive.hpp>

#include <algorithm>
#include <cmath>

namespace bnb::cbs::detail {
namespace {

constexpr std::string_view tree_name = "tree";

/// LaCAM takes about this work for each step of the shortest paths, unless it is stuck, and that about this time.
constexpr Work first_plan_work = 30;
constexpr Seconds first_plan_time{0.5e-6};

/// Slices grow with the run: short ones find the best method soon, and long ones keep its tables in the CPU's cache.
/// Each may end with a copy of the plan, so none is shorter than that takes, twice over.
Work slice_after(double total_work, const SearchState& state) {
  constexpr double slices_so_far = 64;
  constexpr Work longest = 200'000;
  const Work shortest = state.pacing.forced() ? 500 : longest / 10 + 2 * state.shortest;
  return std::min(std::max(static_cast<Work>(std::min<double>(total_work / slices_so_far, longest)), shortest),
                  longest);
}

}  // namespace

Scheduler::Scheduler(MethodResources resources) : resources_(std::move(resources)) {
  const Config& config = resources_.group_brancher.context().config;
  if (config.improve || !resources_.old_paths.empty()) accounts_.emplace_back(draft_method());
  if (config.warm_start != FirstPlanner::none) accounts_.emplace_back(first_plan_method(config.warm_start));
  if (config.guidance) accounts_.emplace_back(guidance_method());
  if (config.bottlenecks) accounts_.emplace_back(bottleneck_method());
  if (config.improve) accounts_.emplace_back(repair_method());
  if (config.improve) accounts_.emplace_back(neighbourhood_method());
  if (config.lagrangian || config.branch_and_price) accounts_.emplace_back(lagrangian_method());
  if (config.clusters) accounts_.emplace_back(cluster_method());
  if (config.joint_search) accounts_.emplace_back(joint_search_method());
}

void Scheduler::warm_start(Expansion<Cbs>& out, const mapf::StopRequested& stop) {
  const Cost steps = resources_.shortest + 200;
  // A method that needs more than so many first plans' work goes on beside the tree.
  const auto run_until = [&](std::string_view name, Work first_plans, const auto& enough) {
    const auto account = std::ranges::find(accounts_, name, &Account::key);
    for (Work done = 0; account != accounts_.end() && done < first_plans * first_plan_work * steps && !enough(done);) {
      const SearchState now = state(name, out);
      if (!applies(*account->method, now) || stop()) return;
      done += run_slice(*account->method, slice_after(HUGE_VAL, now), out);
    }
  };
  // Any plan is better than none, so a slow draft gives way while there is still time for one.
  const auto last_chance = [&](Work done) {
    const double first_plans_left = out.time_left().value_or(Seconds(HUGE_VAL)) / (steps * first_plan_time);
    return done >= first_plan_work * steps && first_plans_left > 1 && first_plans_left < 2.5;
  };
  const auto goes_on = [](Work /*done*/) { return false; };
  const Work for_draft = resources_.old_paths.empty() ? 0 : 5;
  run_until("draft", for_draft, last_chance);
  run_until("warm-start", 30, goes_on);
  run_until("draft", for_draft, goes_on);
}

void Scheduler::note_tree(std::uint64_t work, Cost bound, Expansion<Cbs>& out) {
  tree_.unsettled += static_cast<double>(work);
  recent_bound_ = std::min(recent_bound_, bound);
  report(tree_name, "work", static_cast<Cost>(work), out);
}

void Scheduler::note_tree_plan(Cost cost, Expansion<Cbs>& out) {
  const Cost before = state(tree_name, out).plan_cost();
  if (cost >= before) return;
  report(tree_name, "plans", 1, out);
  if (before == no_plan) return;
  report(tree_name, "plan-gain", before - cost, out);
  tree_.gain += static_cast<double>(before - cost);
}

void Scheduler::run(Expansion<Cbs>& out) {
  const SearchState state = this->state(tree_name, out);
  if (accounts_.empty() || state.context.infeasible) return out.share(0);
  report_bound(tree_name, state, out);
  if (const Cost bound = std::exchange(recent_bound_, no_plan); bound != no_plan) {
    // A dive leaves the best bound behind, and comes back to it.
    const Cost own = std::min(bound, state.dual_bound());
    tree_.gain += static_cast<double>(std::max<Cost>(own - std::max(tree_bound_, state.shortest), 0));
    tree_bound_ = std::max(tree_bound_, own);
  }
  settle(weigh(state));

  const Work slice = slice_after(total_work_, state);
  Account* const account = next(slice, state);
  // The kernel counts 1 for this call, so with this share the tree gets a slice. With the largest share it still
  // gets a hundredth of the work.
  if (!account) return out.share(1 / static_cast<double>(slice));
  out.share(state.pacing.forced() ? state.pacing.forced_share : 1);
  AnytimeMethod& method = *account->method;
  const Cost gap = state.incumbent() ? method.gap(state) : 0;
  account->unsettled += static_cast<double>(run_slice(method, slice, out));
  account->gain += static_cast<double>(std::max<Cost>(gap - method.gap(this->state(tree_name, out)), 0));
}

double Scheduler::weigh(const SearchState& state) {
  const Schedule& schedule = state.context.config.schedule;
  const bool equal = !state.incumbent() || state.pacing.forced();  // without a plan there is no gap
  const auto steps = static_cast<double>(state.shortest);
  const auto gap = static_cast<double>(state.gap());
  const auto weight = [&](const Record& record, Cost own_gap, double hope, bool slow_to_start, bool in_first_round) {
    if (equal) return 1.0;
    hope = std::max(hope, schedule.least_hope * gap);
    if (in_first_round || record.work < schedule.trial_work * steps) hope = std::max(hope, schedule.trial_hope * gap);
    if (slow_to_start) hope *= total_work_ / std::max(total_work_, schedule.patience * steps);
    // One that trails the search gains nothing for it before it has caught up.
    const double own = std::max(static_cast<double>(own_gap), 1.0);
    const double gain = record.gain * (record.gain + 1) / (record.gain + 1 + std::max(own - gap, 0.0));
    return (gain + hope) / own;
  };
  // Only the tree's bound sees closures, so until it has its root they can make any instance look like a crowd.
  const bool early = !state.context.instance.closures.empty() && !state.plan_is_whole();
  const bool tree_applies = (early || !state.crowd()) && !state.pacing.forced();
  double sum = tree_.weight = tree_applies ? weight(tree_, state.gap_from(tree_bound_), 1, early, early) : 0;
  for (Account& account : accounts_) {
    const AnytimeMethod& method = *account.method;
    account.weight = 0;
    if (!applies(method, state)) continue;
    account.weight = weight(account, method.gap(state), schedule.*method.traits.hope, method.slow_to_start(state),
                            method.in_first_round());
    if (method.traits.one_copy) account.weight *= state.workers();  // the other workers do their part of the rest
    sum += account.weight;
  }
  return sum;
}

void Scheduler::settle(double weights) {
  double work = tree_.unsettled;
  for (const Account& account : accounts_) work += account.unsettled;
  const double fade =
      std::pow(total_work_ / (total_work_ + work), resources_.group_brancher.context().config.schedule.fading);
  total_work_ += work;
  const auto update = [&](Record& record) {
    record.work += record.unsettled;
    record.credit += (weights > 0 ? work * record.weight / weights : 0) - std::exchange(record.unsettled, 0);
    if (record.weight == 0) record.credit = 0;
    record.gain *= fade;
  };
  update(tree_);
  for (Account& account : accounts_) update(account);
}

Scheduler::Account* Scheduler::next(Work slice, const SearchState& state) {
  const bool head_start = tree_.work < state.context.config.schedule.head_start && !state.context.grows_root();
  if (head_start && !state.pacing.forced()) return nullptr;
  const auto wait = [slice](const Record& record) {
    return record.weight > 0 ? (static_cast<double>(slice) - record.credit) / record.weight : HUGE_VAL;
  };
  const auto first = std::ranges::min_element(accounts_, {}, wait);
  return wait(*first) < wait(tree_) ? &*first : nullptr;
}

bool Scheduler::applies(const AnytimeMethod& method, const SearchState& state) const {
  if ((method.traits.one_copy && state.worker() != 0) || !method.applies(state)) return false;
  const std::size_t setup = method.setup_bytes(state.context.instance.graph.size(), state.shortest);
  return setup == 0 || state.has_room(setup);
}

Work Scheduler::run_slice(AnytimeMethod& method, Work budget, Expansion<Cbs>& out) {
  const Probe& probe = resources_.probe;
  const std::string_view name = method.name();
  if (probe.on_slice) probe.on_slice(name);
  const SearchState state = this->state(name, out);
  AskGauge& gauge = state.context.gauge;
  const Cost plan_before = state.plan_cost();
  const std::uint64_t nested_before = state.context.work;
  if (probe.on_longest_stretch) gauge.take_longest();
  const Work metered_before = gauge.added();

  const Work done = method.run(state, budget);

  if (probe.on_longest_stretch) {
    gauge.add(std::max<Work>(done - (gauge.added() - metered_before), 0));  // what no meter has told of
    probe.on_longest_stretch(name, gauge.take_longest());
  }
  // A method that returns at once is charged a part of its slice, so that it cannot spin.
  const auto nested = static_cast<Work>(state.context.work - nested_before);
  const Work work = std::max(done + nested, budget / 8 + 1);
  out.charge(work - nested);
  if (state.incumbent()) plan_steps_ = state.plan_cost();
  report(name, "work", work, out);
  report(name, "plans", state.plan_cost() < plan_before, out);
  if (plan_before != no_plan) report(name, "plan-gain", plan_before - state.plan_cost(), out);
  report_bound(name, state, out);
  return work;
}

void Scheduler::report_bound(std::string_view method, const SearchState& state, Expansion<Cbs>& out) {
  const Cost bound = std::max(reported_bound_.value_or(0), std::min(state.dual_bound(), state.plan_cost()));
  report(method, "bound-gain", bound - std::exchange(reported_bound_, bound).value_or(bound), out);
}

void Scheduler::report(std::string_view method, std::string_view figure, Cost amount, Expansion<Cbs>& out) {
  if (amount <= 0 || accounts_.empty() || !resources_.probe.reports) return;
  out.count(counter_name_.assign(method).append(".").append(figure), amount);
}

std::size_t Scheduler::bytes() const {
  std::size_t total = resources_.repaired ? resources_.repaired->bytes() : 0;
  for (const Account& account : accounts_) total += account.method->bytes();
  return total;
}

void Scheduler::save(Saver& archive) const {
  std::map<std::string, std::string> of_method;
  for (const Account& account : accounts_) {
    Saver own;
    account.method->save(own);
    of_method[account.key] = own.take();
  }
  archive(tree_.work, total_work_, total_work_, resources_.resumes + 1, of_method);  // the format has three sums
}

void Scheduler::load(Loader& archive) {
  archive(tree_.work, total_work_, total_work_, resources_.resumes);
  reported_bound_.reset();
  auto of_method = archive.get<std::map<std::string, std::string>>();
  for (Account& account : accounts_) {
    if (of_method[account.key].empty()) continue;
    Loader own(std::move(of_method[account.key]));
    account.method->load(own);
  }
}

void Scheduler::shrink() {
  // A method that shrinks gives up for good, which smaller savings are not worth.
  constexpr std::size_t worth_shrinking = 4 << 20;
  resources_.repaired.reset();
  for (Account& account : accounts_) {
    if (account.method->bytes() > worth_shrinking) account.method->shrink();
  }
}

}  // namespace bnb::cbs::detail
