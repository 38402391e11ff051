#include <bnb/app/checkpoints.hpp>

#include <nlohmann/json.hpp>

#include <cmath>
#include <map>

#include "problem.hpp"

namespace {

using milp::Milp;

struct Plugin {
  static constexpr auto name = "bnb-milp";
  static constexpr auto about = "Solves mixed-integer linear programs by branch and bound on GLPK's simplex method.";
  static constexpr auto default_selector = "plunge";

  static std::vector<bnb::app::Option> options() {
    return {{.name = "file",
             .kind = bnb::app::Kind::input,
             .help = "a program in fixed or free MPS",
             .required = true,
             .positional = true}};
  }

  static Milp load(const bnb::app::Arguments& given) {
    const auto text = bnb::app::Text::read(given.text("file"));
    return Milp(milp::read_mps(text, [&](const std::string& message) { given.warn(message); }));
  }

  static std::string describe(const Milp& problem) {
    const milp::Model& model = problem.model();
    using bnb::text::counted;
    return counted(model.rows.size(), "row") + ", " + counted(model.columns.size(), "column") + " (" +
           bnb::text::grouped(std::ranges::count(model.columns, true, &milp::Column::integer)) + " integer), " +
           (model.sense == bnb::Sense::minimize ? "minimising" : "maximising");
  }

  static nlohmann::json to_json(const Milp& problem, const Milp::Solution& point) {
    auto values = nlohmann::json::object();
    for (std::size_t column = 0; column < point.size(); ++column) {
      if (point[column] != 0) values[problem.model().columns[column].name] = point[column];
    }
    return {{"values", values}};
  }

  static Milp::Solution from_json(const Milp& problem, const nlohmann::json& solution) {
    auto values = solution.at("values").get<std::map<std::string, double>>();
    Milp::Solution point;
    for (const auto& column : problem.model().columns) {
      const auto entry = values.extract(column.name);
      const double value = entry ? entry.mapped() : 0;
      // Other solvers write 0.9999999 for 1.
      const bool whole = column.integer && std::abs(value - std::round(value)) <= milp::feasibility;
      point.push_back(whole ? std::round(value) : value);
    }
    if (!values.empty())
      throw bnb::app::UsageError("the model has no column " + bnb::app::excerpt(values.begin()->first));
    return point;
  }
};

}  // namespace

int main(int argc, char** argv) {
  const auto revision = [](const bnb::app::Arguments& given) {
    return milp::reading_revised(given.text("file")) ? "0.3" : "";
  };
  return bnb::app::Program<Plugin>().revised_reading(revision, {"0.3"}).checkpoints().run(argc, argv);
}
