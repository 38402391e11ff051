#include <bnb/mapf/bottlenecks.hpp>

#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

/// It ends after a few searches of the graph.
constexpr double brief_claim = 2;

class Bottlenecks final : public AnytimeMethod {
 public:
  std::string_view name() const override { return "bottlenecks"; }

  double claim(const SearchState& state) const override {
    return state.worker() == 0 && state.crowded() && !(bound_ && bound_->finished()) ? brief_claim : 0;
  }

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
