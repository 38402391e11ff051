#include <bnb/mapf/lns.hpp>
#include <bnb/mapf/repair.hpp>
#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

/// Large-neighbourhood search on the incumbent.
class Neighbourhoods final : public AnytimeMethod {
 public:
  Neighbourhoods() : AnytimeMethod({}) {}

  std::string_view name() const override { return "neighbourhoods"; }
  bool applies(const SearchState& state) const override { return state.incumbent(); }
  Cost gap(const SearchState& state) const override {
    const bool trails = lns_ && state.plan_cost() >= overlooked_;
    return state.gap() + (trails ? lns_->best_cost() - state.plan_cost() : 0);
  }
  bool slow_to_start(const SearchState& state) const override { return state.context.distances.lazy(); }
  bool in_first_round() const override { return repair_.has_value(); }

  Work run(const SearchState& state, Work budget) override {
    const Context& context = state.context;
    if (!state.draft.empty()) {
      repair_.emplace(context.instance, context.distances, mapf::detail::RepairOptions{.seed = state.seed()});
      repair_->start(std::exchange(state.draft, {}), no_plan);
    }
    if (repair_) return repair_draft(state, budget);
    if (auto repaired = std::exchange(state.repaired, std::nullopt)) {
      if (mapf::sum_of_costs(repaired->plan()) == state.plan_cost()) lns_.emplace(std::move(*repaired));
    }
    if (!lns_)
      lns_.emplace(context.instance, context.distances, mapf::LnsOptions{.seed = state.seed()})
          .keep_to(state.old_paths);
    if (state.plan_cost() < std::min(lns_->best_cost(), overlooked_)) lns_->offer(*state.incumbent());
    const Work work = lns_->run(budget, state.stop());
    if (lns_->best_cost() < state.plan_cost()) state.offer_whole(lns_->best());
    return work;
  }

  std::size_t setup_bytes(std::size_t vertices, std::size_t steps) const override {
    return lns_ ? 0 : replanning_bytes(vertices, steps);
  }
  std::size_t bytes() const override { return (lns_ ? lns_->bytes() : 0) + (repair_ ? repair_->bytes() : 0); }

 private:
  /// A repaired draft starts out worse than the incumbent, but ends up better, so the search begins again from it.
  Work repair_draft(const SearchState& state, Work budget) {
    const Work work = repair_->run(budget, state.stop());
    if (!repair_->finished()) return work;
    if (!repair_->plan().empty()) {
      lns_.emplace(std::move(*repair_)).keep_to(state.old_paths);
      overlooked_ = state.plan_cost();
    }
    repair_.reset();
    return work;
  }

  std::optional<mapf::Lns> lns_;
  std::optional<mapf::detail::Repair> repair_;
  /// Incumbents that cost this much or more are not taken up.
  Cost overlooked_ = no_plan;
};

}  // namespace

std::unique_ptr<AnytimeMethod> neighbourhood_method() { return std::make_unique<Neighbourhoods>(); }

}  // namespace bnb::cbs::detail
