#include <bnb/app/checkpoints.hpp>
#include <bnb/knapsack/problem.hpp>
#include <bnb/knapsack/read.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <variant>

namespace {

using bnb::app::Kind;
using bnb::knapsack::Knapsack;

struct Plugin {
  static constexpr auto name = "bnb-knapsack";
  static constexpr auto about = "Solves 0-1 knapsack problems to proven optimality by branch and bound.";
  static constexpr auto default_selector = "depth-first";

  static std::vector<bnb::app::Option> options() {
    return {{.name = "file",
             .kind = Kind::input,
             .help = "a knapsack: plain, a titled table, kplib's, Pisinger's, or that of Jooken and others",
             .required = true,
             .positional = true},
            {.name = "instance",
             .kind = Kind::integer,
             .help = "which of the file's instances, from 1",
             .role = bnb::app::Role::instance,
             .least = 1,
             .most = 1e9}};
  }

  static Knapsack load(const bnb::app::Arguments& given) {
    const auto which = given.has("instance") ? std::optional<int>(given.integer("instance")) : std::nullopt;
    const auto warn = [&](const std::string& message) { given.warn(message); };
    return Knapsack(bnb::knapsack::load_instance(given.text("file"), which, warn));
  }

  static nlohmann::json to_json(const Knapsack& /*problem*/, const Knapsack::Solution& items) {
    return {{"items", items}};
  }

  /// Whatever is no index becomes -1, which `verify` refuses.
  static Knapsack::Solution from_json(const Knapsack& problem, const nlohmann::json& solution) {
    Knapsack::Solution items;
    for (const auto& item : solution.at("items").get_ref<const nlohmann::json::array_t&>()) {
      const bool is_index = item.is_number_unsigned() && item.get<std::uint64_t>() < problem.instance().items().size();
      items.push_back(is_index ? item.get<int>() : -1);
    }
    std::sort(items.begin(), items.end());
    return items;
  }

  static bnb::app::Number to_number(const Knapsack& problem, Knapsack::Value profit) {
    const int decimals = problem.instance().profit_decimals();
    if (decimals == 0) return profit;
    return static_cast<double>(profit) / std::pow(10.0, decimals);
  }

  static std::string describe(const Knapsack& problem) {
    const auto& items = problem.instance().items();
    const auto total = to_number(problem, std::accumulate(items.begin(), items.end(), bnb::knapsack::Item{}).profit);
    return bnb::text::counted(items.size(), "item") + " with a total profit of " +
           std::visit([](auto number) { return nlohmann::json(number).dump(); }, total);
  }

  static std::string group(const Knapsack& problem) {
    return std::to_string(problem.instance().items().size()) + " items";
  }
};

}  // namespace

int main(int argc, char** argv) {
  bnb::app::prefer_huge_pages();
  const auto revision = [](const bnb::app::Arguments& given) {
    return bnb::knapsack::detail::reading_revised(given.text("file")) ? "0.3" : "";
  };
  return bnb::app::Program<Plugin>().revised_reading(revision, {"0.3"}).checkpoints().run(argc, argv);
}
