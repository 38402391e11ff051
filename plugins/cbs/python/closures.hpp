#pragma once

#include <pybind11/pybind11.h>

#include <bnb/mapf/instance.hpp>

#include <string>

namespace bnb::cbs {

/// Gives the module mapf::Closures as a class, and the readers of its files.
void bind_closures(pybind11::module_& module);

/// A line for the identity of an instance; empty without closures.
std::string identity_line(const mapf::Closures& closures);

}  // namespace bnb::cbs
