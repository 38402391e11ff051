#include "problem.hpp"

#include <bnb/python/job.hpp>

namespace bnb::python {
namespace {

struct Plugin {
  static constexpr bool needs_gil = true;

  py::object members;
  Run* run;

  Problem load(const app::Arguments& /*arguments*/) const { return {members, *run}; }
  std::string group(const Problem& /*problem*/) const { return py::str(members.attr("group")); }
  static std::string to_json(const Problem& /*problem*/, const Solution& solution) {
    return py::str(py::module_::import("json").attr("dumps")(solution.offered()));
  }
  static app::Number to_number(const Problem& problem, const Value& value) { return problem.number(value); }

  void configure(const Problem& problem, const app::Arguments& /*arguments*/, Options<Problem>& options) const {
    if (options.solutions && !members.attr("solutions").cast<bool>()) {
      throw app::UsageError("--solutions needs a problem that promises to lose none, with hooks = {'solutions'}");
    }
    options.comparison = problem.comparison();
  }

  static py::object node(const Node& node) { return node.object; }
  static void features(const Problem& problem, const Node& node, std::span<double> row) { problem.features(node, row); }
  static app::Number number(const Problem& problem, const Value& value) { return problem.number(value); }

  static py::object to_python(const Problem& problem, const Solution& solution) {
    problem.note_type_of(solution);
    return solution.offered();
  }
  static WarmStart<Problem> from_python(const Problem& problem, const py::object& object, const py::object& value) {
    const Solution solution = value.is_none() ? problem.make_solution(object) : problem.make_solution(object, value);
    return {solution, solution.value};
  }
};

class ProblemBinding final : public Binding {
 public:
  explicit ProblemBinding(py::object members) : members_(std::move(members)) {}

  app::detail::Solver solver() const override {
    app::detail::Solver solver;
    solver.name = py::str(members_.attr("name"));
    solver.hooks = Problem::hooks;
    return solver;
  }

  std::unique_ptr<app::detail::Job> load(app::Arguments& arguments, Run& run) const override {
    return make_job(Plugin{members_, &run}, members_.attr("feature_names"), arguments, run);
  }

 private:
  py::object members_;
};

}  // namespace

std::shared_ptr<Binding> bind_problem(py::object members) {
  return std::make_shared<ProblemBinding>(std::move(members));
}

}  // namespace bnb::python
