#include <bnb/mapf/lagrangian.hpp>
#include "../knob.hpp"
#include "activity.hpp"

namespace bnb::cbs::detail {
namespace {

/// The Lagrangian bound on the whole problem. It runs on worker 0 alone, as every copy would find the same prices.
class Prices final : public Activity {
 public:
  double claim(const Scene& scene) const override {
    if (over_ || scene.host.worker() != 0 || !scene.host.incumbent()) return 0;
    // Pricing searches more of the map than the tree does, which pays only where agents are close together.
    const bool crowded = scene.kit.instance.graph.size() <= KNOB(CROWD, 40) * scene.kit.instance.agents();
    return (crowded ? KNOB(CLAG, 0.4) : KNOB(CLAG2, 0.03)) * scene.host.workers();
  }

  Work run(const Scene& scene, Work budget) override {
    if (!bound_) bound_.emplace(scene.kit.instance, scene.distances);
    if (scene.cutoff() < std::exchange(offered_, scene.cutoff())) bound_->offer(*scene.host.incumbent());
    const Work work = bound_->run(budget, scene.stop());
    scene.host.global_bound(bound_->bound());
    if (bound_->finished()) shrink();
    return work;
  }

  std::size_t bytes() const override { return bound_ ? bound_->bytes() : 0; }

  void shrink() override {
    bound_.reset();
    over_ = true;
  }

 private:
  std::optional<mapf::LagrangianBound> bound_;
  Cost offered_ = no_plan;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<Activity> lagrangian_activity() { return std::make_unique<Prices>(); }

}  // namespace bnb::cbs::detail
