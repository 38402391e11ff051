#include "traps.hpp"

#include <numeric>

namespace bnb::mapf::detail {

// Goes back in time. A vertex that is unsafe one step later is a trap if no move leads to a safe one.
Traps::Traps(const Graph& graph, const ClosureTable& closures) : closures_(closures) {
  // Longer than an aisle. It bounds the work for a sealed area, which is a trap at all earlier times.
  constexpr Time longest_trap = 64;
  const auto spans = closures.spans();
  for (const Constraint& span : spans) unsafe_from_.push_back(span.first);
  std::vector<std::size_t> by_beginning(spans.size());
  std::iota(by_beginning.begin(), by_beginning.end(), 0);
  std::ranges::sort(by_beginning, {}, [&](std::size_t at) { return spans[at].first; });

  std::vector<std::size_t> growing;
  for (Time time = closures.last_change(); time > 0; --time) {
    for (; !by_beginning.empty() && spans[by_beginning.back()].first == time; by_beginning.pop_back()) {
      growing.push_back(by_beginning.back());
    }
    std::erase_if(growing, [&](std::size_t at) {
      const Vertex from = spans[at].vertex;
      const auto escapes = [&](Vertex to) { return !is_unsafe(to, time) && !closures.bans_move(from, to, time); };
      return spans[at].first - time == longest_trap || closures.is_closed(from, time - 1) ||
             std::ranges::any_of(graph.successors(from), escapes);
    });
    for (const std::size_t at : growing) unsafe_from_[at] = time - 1;
  }
}

}  // namespace bnb::mapf::detail
