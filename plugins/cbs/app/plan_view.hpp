#pragma once

#include <bnb/app/view.hpp>
#include <bnb/mapf/plan.hpp>

namespace bnb::cbs {

/// The plan, animated on the instance's map or graph. It may be any plan: its conflicts and its first other fault are
/// marked. Without one, the view shows the starts and goals.
app::View plan_view(const mapf::Instance& instance, const mapf::Plan* plan);

}  // namespace bnb::cbs
