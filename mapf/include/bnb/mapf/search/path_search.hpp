#pragma once

#include <bnb/mapf/search/mdd.hpp>
#include <bnb/mapf/search/occupancy.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace bnb::mapf::detail {

/// Picks one of an agent's cheapest paths.
class PathSearch {
 public:
  PathSearch(const Graph& graph, std::uint64_t& work, AtGoal at_goal = AtGoal::stay)
      : graph_(graph), work_(work), at_goal_(at_goal), first_stay_(graph.size(), -1) {}

  /// The path through `mdd`, which must exist, with the fewest conflicts with the agents of `others` but `self`.
  /// It dives, so a path without conflicts costs little more than its length. After `patience` steps without reaching a
  /// new time it stops backtracking, and much sooner where the agent has a long wait in open space.
  Path fewest_conflicts(const Mdd& mdd, const Occupancy& others, Agent self, std::size_t patience = 1 << 16);

  /// Whether a dive of at most `patience` steps finds a path through `mdd` that has no conflict with `other`.
  bool can_avoid(const Mdd& mdd, PathView other, std::size_t patience);

  /// Some path through `mdd`; always the same one.
  Path any(const Mdd& mdd);

 private:
  /// A set of a diagram's nodes. A long wait on a long way makes billions of those, of which a search sees few.
  class Marks {
   public:
    void reset(std::size_t nodes) {
      hashed_ = nodes > most_dense;
      words_.assign(hashed_ ? 1024 : nodes / 64 + 1, 0);
      count_ = 0;
    }
    bool has(std::size_t node) const {
      return hashed_ ? words_[slot_of(node)] != 0 : (words_[node / 64] >> node % 64 & 1) != 0;
    }
    /// Says whether the node is new.
    bool add(std::size_t node) {
      if (hashed_) return add_hashed(node);
      const std::uint64_t mask = std::uint64_t{1} << node % 64;
      return !(std::exchange(words_[node / 64], words_[node / 64] | mask) & mask);
    }

   private:
    /// Clearing a quarter of a megabyte takes as long as a short search.
    static constexpr std::size_t most_dense = 1 << 21;

    std::size_t slot_of(std::size_t node) const;
    bool add_hashed(std::size_t node);

    /// A bit for each node, or a hash table of nodes plus one.
    std::vector<std::uint64_t> words_;
    bool hashed_ = false;
    std::size_t count_ = 0;
  };

  struct Slot {
    std::size_t offset;  // of the stay's first time among the bits of `seen_`
    std::int32_t next;   // the vertex's next stay
  };
  struct Step {
    Vertex vertex;
    Time time;
    std::int32_t stay;
    std::int32_t previous;
  };

  void index(const Mdd& mdd);
  void unindex(const Mdd& mdd);
  std::int32_t stay_at(const Mdd& mdd, Vertex vertex, Time time) const {
    if (!by_place_.empty()) [[unlikely]]
      return search_stay(mdd, vertex, time);
    std::int32_t stay = first_stay_[vertex];
    while (stay >= 0 && (time < mdd.stays[stay].first || time > mdd.stays[stay].last)) stay = slots_[stay].next;
    return stay;
  }
  std::int32_t search_stay(const Mdd& mdd, Vertex vertex, Time time) const;
  void extend(const Mdd& mdd, const Occupancy& others, Agent self, std::int32_t from, std::size_t conflicts);
  std::size_t bit(const Mdd& mdd, std::int32_t stay, Time time) const {
    return slots_[stay].offset + (time - mdd.stays[stay].first);
  }

  const Graph& graph_;
  std::uint64_t& work_;
  AtGoal at_goal_;
  std::vector<std::int32_t> first_stay_;
  std::vector<Slot> slots_;
  /// The stays by vertex and time, if the vertices' lists would be long; otherwise empty.
  std::vector<std::int32_t> by_place_;
  Marks seen_;
  std::vector<Step> steps_;
  std::vector<std::vector<std::int32_t>> by_conflicts_;
};

}  // namespace bnb::mapf::detail
