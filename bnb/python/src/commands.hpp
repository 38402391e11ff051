#pragma once

#include <bnb/python/run.hpp>

namespace bnb::python {

/// `Search`, `search_page` and their types.
void bind_search(py::module_& module);
/// `sweep`, `family`, `read_rows` and `run_program`.
void bind_sweep(py::module_& module);
/// What a selector sees.
void bind_selection(py::module_& module);

/// The binding's solver with the built-in selectors, and then the user's. Those also go into `run`.
app::detail::Solver solver_of(const Binding& binding, const py::dict& selectors, Run& run);

}  // namespace bnb::python
