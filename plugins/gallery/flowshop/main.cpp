#include <bnb/app/checkpoints.hpp>

#include <nlohmann/json.hpp>

#include "problem.hpp"

namespace {

using bnb::app::Kind;
using flowshop::FlowShop;

struct Plugin {
  static constexpr auto name = "bnb-flowshop";
  static constexpr auto about = "Finds the least makespan of a permutation flow shop by branch and bound.";
  static constexpr auto default_selector = "depth-first";

  static std::vector<bnb::app::Option> options() {
    return {{.name = "file",
             .kind = Kind::input,
             .help = "a flow shop, with a row of times for each machine or for each job",
             .required = true,
             .positional = true},
            {.name = "instance",
             .kind = Kind::integer,
             .help = "which of the file's instances, from 1",
             .role = bnb::app::Role::instance,
             .least = 1,
             .most = 1e9}};
  }

  static FlowShop load(const bnb::app::Arguments& given) {
    const auto which = given.has("instance") ? std::optional<int>(given.integer("instance")) : std::nullopt;
    return FlowShop(flowshop::read_shop(bnb::app::Text::read(given.text("file")), which));
  }

  static nlohmann::json to_json(const FlowShop& /*problem*/, const FlowShop::Solution& order) {
    return {{"order", order}};
  }

  /// Whatever is no job becomes -1, which `verify` refuses.
  static FlowShop::Solution from_json(const FlowShop& problem, const nlohmann::json& solution) {
    FlowShop::Solution order;
    for (const auto& job : solution.at("order").get_ref<const nlohmann::json::array_t&>()) {
      order.push_back(job.is_number_unsigned() && job.get<std::uint64_t>() < problem.shop().jobs ? job.get<int>() : -1);
    }
    return order;
  }

  static std::string describe(const FlowShop& problem) {
    using bnb::text::counted;
    return counted(problem.shop().jobs, "job") + ", " + counted(problem.shop().machines, "machine");
  }

  static std::string group(const FlowShop& problem) {
    return std::to_string(problem.shop().jobs) + " jobs, " + std::to_string(problem.shop().machines) + " machines";
  }
};

}  // namespace

int main(int argc, char** argv) { return bnb::app::Program<Plugin>().checkpoints().run(argc, argv); }
