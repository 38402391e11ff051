#pragma once

#include <pybind11/pybind11.h>

#include <bnb/mapf/plan.hpp>

namespace bnb::cbs {

/// A plan as Python holds it between calls. Lists of vertices would take longer to make than a control cycle has.
struct HeldPlan {
  mapf::Plan paths;
};

/// Gives the module that class, with the ways from and to users' paths.
void bind_plans(pybind11::module_& module);

}  // namespace bnb::cbs
