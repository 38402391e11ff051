// Links: mapf
#include <bnb/mapf/certificate/format.hpp>
#include <bnb/mapf/map_file.hpp>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  using namespace bnb::mapf;
  constexpr Cost optimum = 5;
  static const Graph crossing = grid_from_rows({"@.@", "...", "@.@"});
  for (const AtGoal rule : {AtGoal::stay, AtGoal::disappear}) {
    int asks = 0;
    Verification verdict;
    try {
      verdict = verify_certificate({crossing, {{0, 4}, {1, 3}}, rule}, bytes, "fuzz", [&] { return ++asks > 20; });
    } catch (const FormatError&) {
      return;
    }
    require(!verdict || (verdict.bound <= optimum && optimum <= verdict.objective));
  }
  const std::string written = write(detail::proof::read(bytes, "fuzz"));
  require(write(detail::proof::read(written, "again")) == written);
}
