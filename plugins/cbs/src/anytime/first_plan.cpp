#include <bnb/mapf/lacam.hpp>
#include <bnb/mapf/pibt.hpp>
#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

/// The warm start. It goes on beside the tree for as long as there is no incumbent.
template <class Planner>
class FirstPlan final : public AnytimeMethod {
 public:
  FirstPlan() : AnytimeMethod({}) {}

  std::string_view name() const override { return "warm-start"; }
  bool applies(const SearchState& state) const override { return !over_ && !state.incumbent(); }

  Work run(const SearchState& state, Work budget) override {
    if (!planner_) planner_ = Planner(state.context.instance, state.context.distances, {.seed = state.seed()});
    const Work work = planner_->run(budget, state.stop());
    state.offer(planner_->plan());
    if constexpr (std::is_same_v<Planner, mapf::Lacam>) {
      if (planner_->status() == Planner::Status::exhausted) {
        state.refute("the agents block each other: no joint position that they can reach has all on their goals");
      }
    }
    if (planner_->status() != Planner::Status::searching) shrink();
    return work;
  }

  std::size_t bytes() const override { return planner_ ? planner_->bytes() : 0; }

  void shrink() override {
    planner_.reset();
    over_ = true;
  }

 private:
  std::optional<Planner> planner_;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> first_plan_method(FirstPlanner planner) {
  if (planner == FirstPlanner::pibt) return std::make_unique<FirstPlan<mapf::Pibt>>();
  return std::make_unique<FirstPlan<mapf::Lacam>>();
}

}  // namespace bnb::cbs::detail
