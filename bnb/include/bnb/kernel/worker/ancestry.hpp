#pragma once

#include <bnb/kernel/event.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace bnb::detail {

/// Whose child a node is, for the message about an exception. The search keeps no closed nodes, so a worker remembers
/// only its first expansions, and after those the last one at each depth: all of a young tree, and the current dive.
class Ancestry {
 public:
  /// The worker's ids from `first` and below `end` went to the children of `parent`.
  struct Family {
    NodeId parent = whole_problem;
    NodeId first = 0;
    NodeId end = 0;
  };

  /// Where to note an expansion, until the next call. `expanded` counts this worker's.
  Family& place(std::uint64_t expanded, std::uint32_t depth) {
    if (expanded > first_expansions) [[likely]]
      return families_[first_expansions + depth % depths];
    return early_place(expanded);
  }

  /// Ends the record, and readies it for `parent_of`.
  [[gnu::cold]] void close() {
    std::erase_if(families_, [](const Family& family) { return family.first == family.end; });
    std::sort(families_.begin(), families_.end(), [](const Family& a, const Family& b) { return a.end < b.end; });
  }

  /// The whole problem stands in for a parent that is forgotten, or on another rank. `stride` is that of the ids.
  NodeId parent_of(NodeId child, NodeId stride) const {
    const auto family = std::ranges::upper_bound(families_, child, {}, &Family::end);
    const bool known = family != families_.end() && family->first <= child && (child - family->first) % stride == 0;
    return known ? family->parent : whole_problem;
  }

 private:
  // Together 400 kB, of which only the 24 kB for the depths are written more than once.
  static constexpr std::uint64_t first_expansions = 1 << 14;
  static constexpr std::uint32_t depths = 1 << 10;

  [[gnu::noinline]] Family& early_place(std::uint64_t expanded) {
    families_.resize(expanded == first_expansions ? first_expansions + depths : expanded);
    return families_[expanded - 1];
  }

  std::vector<Family> families_;
};

}  // namespace bnb::detail
