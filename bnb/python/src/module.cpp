#include "commands.hpp"
#include "problem.hpp"

#include <bnb/app/output_file.hpp>
#include <bnb/app/text.hpp>
#include <bnb/checkpoint/detail/file.hpp>

namespace bnb::python {
namespace {

using namespace py::literals;

/// Raises what the function or class of that name in bnb._errors makes of the arguments.
template <class... Parts>
void raise_as(const char* name, const Parts&... parts) {
  const py::object error = py::module_::import("bnb._errors").attr(name)(parts...);
  PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const ContractError& error) {
    raise_as("contract_error", to_str(error.what()));
  } catch (const Violation& error) {
    raise_as("Violation", to_str(error.what()), to_string(error.rule()), error.step(), error.path());
  } catch (const app::UsageError& error) {
    raise_as("usage_error", to_str(error.what()));
  } catch (const app::InputError& error) {
    raise_as("input_error", to_str(error.file()), error.line(), to_str(error.cause()));
  } catch (const CheckpointError& error) {
    raise_as("CheckpointError", to_str(error.what()));
  } catch (const app::OutputError& error) {
    PyErr_SetObject(PyExc_OSError, to_str(error.what()).ptr());
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled kernel. Use it through the package `bnb`.";
  module.attr("version") = BNB_VERSION;
  py::register_exception_translator(translate);
  const py::class_<Binding, std::shared_ptr<Binding>> binding(module, "Binding", "A problem as the kernel takes it.");
  module.def("bind", bind_problem, "members"_a, "Binds a problem that is written in Python.");
  bind_expansion(module);
  bind_selection(module);
  bind_search(module);
  bind_sweep(module);
}

}  // namespace bnb::python
