#include <bnb/mapf/repair.hpp>
#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

/// Turns the nearly conflict-free plans of the tree's nodes into valid ones.
class NodeRepair final : public AnytimeMethod {
 public:
  NodeRepair() : AnytimeMethod({}) {}

  std::string_view name() const override { return "repair"; }

  /// With more conflicts than agents, a repair is hardly ever better than a plan that is there already.
  bool applies(const SearchState& state) const override {
    const bool near = std::ssize(state.plan.conflicts()) <= state.context.instance.agents() || !state.incumbent();
    return busy_ || (state.plan_is_whole() && state.plan.cost() < state.plan_cost() && near);
  }

  Work run(const SearchState& state, Work budget) override {
    if (!repair_)
      repair_.emplace(state.context.instance, state.context.distances,
                      mapf::detail::RepairOptions{.seed = state.seed()});
    Work work = 0;
    if (!busy_) {
      repair_->start(state.plan.paths(), state.plan_cost());
      work += state.plan.cost();
    }
    const Work done = repair_->run(budget, state.stop());
    state.offer(repair_->plan());
    busy_ = !repair_->finished();
    return work + done;
  }

  std::size_t setup_bytes(std::size_t vertices, std::size_t steps) const override {
    return repair_ ? 0 : replanning_bytes(vertices, steps);
  }
  std::size_t bytes() const override { return repair_ ? repair_->bytes() : 0; }

 private:
  std::optional<mapf::detail::Repair> repair_;
  bool busy_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> repair_method() { return std::make_unique<NodeRepair>(); }

}  // namespace bnb::cbs::detail
