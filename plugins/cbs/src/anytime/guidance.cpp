#include <bnb/mapf/guided.hpp>

#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

using mapf::detail::GuidedPlanner;

/// After so many rounds it gives up once its plan trails the incumbent by more than this share of the gap.
/// Neighbourhood search gains that at once on a small map, and never on a large one.
constexpr int first_rounds = 3;
constexpr double lead_to_lose = 0.1;

/// Plans along routes that avoid each other. Each worker has routes of its own.
class Guidance final : public AnytimeMethod {
 public:
  Guidance() : AnytimeMethod({}) {}

  std::string_view name() const override { return "guidance"; }
  bool applies(const SearchState& state) const override { return !over_ && state.crowd(); }
  /// With lazy tables it is the other way round, as it needs none.
  bool slow_to_start(const SearchState& state) const override { return !state.context.distances.lazy(); }
  bool in_first_round() const override { return !planner_ || planner_->rounds() < first_rounds; }

  Work run(const SearchState& state, Work budget) override {
    const mapf::Instance& instance = state.context.instance;
    if (!planner_) {
      // On a large map one worker's rounds take long, and much memory.
      over_ = !GuidedPlanner::fits(instance.graph) || (state.worker() > 0 && state.context.distances.lazy());
      if (!over_) planner_.emplace(instance, state.context.distances, state.seed());
      return 10 * Work{instance.graph.size()};
    }
    const int rounds = planner_->rounds();
    const Work work = planner_->run(budget, state.stop());
    if (planner_->rounds() > rounds) {
      const Cost cost = planner_->plan().empty() ? no_plan : mapf::sum_of_costs(planner_->plan());
      state.context.triggers[Trigger::guided_plan] += state.offer(planner_->plan());
      const auto behind = static_cast<double>(cost - state.plan_cost());
      if (rounds + 1 >= first_rounds && behind > lead_to_lose * static_cast<double>(state.gap())) shrink();
    }
    return work;
  }

  std::size_t setup_bytes(std::size_t vertices, std::size_t steps) const override {
    return planner_ ? 0 : 180 * vertices + 30 * steps;
  }
  std::size_t bytes() const override { return planner_ ? planner_->bytes() : 0; }

  void shrink() override {
    planner_.reset();
    over_ = true;
  }

 private:
  std::optional<GuidedPlanner> planner_;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> guidance_method() { return std::make_unique<Guidance>(); }

}  // namespace bnb::cbs::detail
