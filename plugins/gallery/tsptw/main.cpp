#include <bnb/app/checkpoints.hpp>

#include <nlohmann/json.hpp>

#include "problem.hpp"

namespace {

using tsptw::TimeWindows;

struct Plugin {
  static constexpr auto name = "bnb-tsptw";
  static constexpr auto about = "Finds the tour within time windows that is back soonest, by branch and bound.";
  static constexpr auto default_selector = "dive";

  static std::vector<bnb::app::Option> options() {
    return {{.name = "file",
             .kind = bnb::app::Kind::input,
             .help = "the number of cities, their travel times and their windows",
             .required = true,
             .positional = true}};
  }

  static TimeWindows load(const bnb::app::Arguments& given) {
    return TimeWindows(tsptw::read_instance(bnb::app::Text::read(given.text("file"))));
  }

  static std::string describe(const TimeWindows& problem) {
    return bnb::text::counted(problem.instance().size(), "city", "cities") + ", with the depot";
  }

  static nlohmann::json to_json(const TimeWindows& /*problem*/, const TimeWindows::Solution& tour) {
    return {{"tour", tour}};
  }

  /// Whatever is no city becomes -1, which `verify` refuses.
  static TimeWindows::Solution from_json(const TimeWindows& /*problem*/, const nlohmann::json& solution) {
    TimeWindows::Solution tour;
    for (const auto& city : solution.at("tour").get_ref<const nlohmann::json::array_t&>()) {
      tour.push_back(city.is_number_unsigned() && city.get<std::uint64_t>() < tsptw::most_cities ? city.get<int>()
                                                                                                 : -1);
    }
    return tour;
  }
};

}  // namespace

int main(int argc, char** argv) { return bnb::app::Program<Plugin>().checkpoints().run(argc, argv); }
