#include "selector_option.hpp"

namespace bnb::app::detail {

Solver::Solver(bool converts) {
  const Option queue{.name = "queue",
                     .kind = Kind::integer,
                     .help = "the number of open nodes at which it turns depth-first",
                     .default_value = std::to_string(McDive{}.queue),
                     .least = 0};
  const Option stray{.name = "stray",
                     .kind = Kind::number,
                     .help = "how far, as a fraction of the gap",
                     .default_value = to_text(Plunge{}.stray),
                     .least = 0,
                     .most = 1};
  const Option growth{.name = "growth",
                      .kind = Kind::number,
                      .help = "the factor",
                      .default_value = to_text(Doubling{}.growth),
                      .least = 1};
  selectors = {
      {"best-first", "best bound; then deeper; then higher rank", {}, "bfs"},
      {"depth-first", "deepest; then best bound", {}, "dfs"},
      {"iterative-deepening", "depth-first under a rising threshold, from the root", {}, "id"},
      {"doubling-deepening", "the same, with thresholds that multiply the nodes of each pass", {growth}, {}, true},
      {"dive", "best open child of the last node, else best-first"},
      {"mc-dive", "dive while few nodes are open, else depth-first", {queue}}};
  if (converts)
    selectors.push_back({"plunge", "a dive that also ends when its bound strays from the dual bound", {stray}});
}

Solver::Solver(const Solver& other) = default;
Solver& Solver::operator=(const Solver& other) = default;
Solver::~Solver() = default;

void Solver::add_selector(SelectorEntry&& entry) {
  std::erase_if(selectors, [&](const SelectorEntry& other) { return other.yields && other.name == entry.name; });
  entry.own = std::ranges::count_if(selectors, [](const SelectorEntry& other) { return other.own.has_value(); });
  selectors.push_back(std::move(entry));
}

BuiltInMethod built_in_method(std::string_view name, const Arguments& parameters) {
  using enum bnb::detail::BuiltIn::Kind;
  if (name == "best-first") return {{best_first}};
  if (name == "depth-first") return {{depth_first}};
  if (name == "iterative-deepening") return {{depth_first}, true};
  if (name == "doubling-deepening") return {{depth_first}, true, parameters.number("growth")};
  if (name == "mc-dive") return {{.kind = mc_dive, .queue = static_cast<std::size_t>(parameters.integer("queue"))}};
  if (name == "plunge") return {{.kind = plunge, .stray = parameters.number("stray")}};
  return {{dive}};
}

}  // namespace bnb::app::detail
