#include <bnb/mapf/lns.hpp>
#include "../knob.hpp"
#include "activity.hpp"

namespace bnb::cbs::detail {
namespace {

/// Large-neighbourhood search on the incumbent.
class Neighbourhoods final : public Activity {
 public:
  double claim(const Scene& scene) const override { return scene.host.incumbent() ? KNOB(CLNS, 0.2) : 0; }

  Work run(const Scene& scene, Work budget) override {
    if (!lns_) lns_.emplace(scene.kit.instance, scene.distances, mapf::LnsOptions{.seed = scene.seed()});
    if (scene.cutoff() < lns_->best_cost()) lns_->offer(*scene.host.incumbent());
    const Work work = lns_->run(budget, scene.stop());
    if (lns_->best_cost() < scene.cutoff()) scene.offer(lns_->best());
    return work;
  }

  std::size_t bytes() const override { return lns_ ? lns_->bytes() : 0; }

 private:
  std::optional<mapf::Lns> lns_;
};

}  // namespace

std::unique_ptr<Activity> neighbourhood_activity() { return std::make_unique<Neighbourhoods>(); }

}  // namespace bnb::cbs::detail
