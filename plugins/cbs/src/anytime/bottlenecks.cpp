#include <bnb/mapf/bottlenecks.hpp>

#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

class Bottlenecks final : public AnytimeMethod {
 public:
  Bottlenecks() : AnytimeMethod({.hope = &Schedule::group_hope, .one_copy = true}) {}

  std::string_view name() const override { return "bottlenecks"; }
  bool applies(const SearchState& state) const override { return state.crowd() && !(bound_ && bound_->finished()); }
  bool in_first_round() const override { return true; }  // it ends after a few searches of the graph
  bool slow_to_start(const SearchState& /*state*/) const override { return true; }

  Work run(const SearchState& state, Work budget) override {
    if (!bound_) bound_.emplace(state.context.instance, state.context.distances);
    const Work work = bound_->run(budget, state.stop());
    state.context.triggers[Trigger::bottleneck_bound] += bound_->bound() > state.dual_bound();
    state.bound_all(bound_->bound());
    return work;
  }

  std::size_t bytes() const override { return 0; }

 private:
  std::optional<mapf::detail::BottleneckBound> bound_;
};

}  // namespace

std::unique_ptr<AnytimeMethod> bottleneck_method() { return std::make_unique<Bottlenecks>(); }

}  // namespace bnb::cbs::detail
