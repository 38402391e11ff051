#pragma once

#include <bnb/mapf/instance.hpp>
#include <bnb/mapf/work.hpp>

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace bnb::mapf {
namespace detail {
class DistanceCache;
}

/// A number of moves. Longer distances read `farthest`, which keeps a table an admissible and consistent heuristic.
using Distance = std::uint16_t;
inline constexpr Distance unreachable = 0xFFFF;
inline constexpr Distance farthest = unreachable - 1;

/// For each vertex, the fewest moves from it to `goal`.
std::vector<Distance> distances_to(const Graph& graph, Vertex goal);

/// Every agent's distances to its goal: two bytes an agent and a vertex. Threads may share it.
///
/// On an undirected graph it is `lazy` for a large crowd, or for lack of room: it begins with a bit or two for an agent
/// and a vertex, which are enough for `length` and `slope`, and makes an agent's table when that is first asked for.
class GoalDistances {
 public:
  explicit GoalDistances(const Instance& instance);
  /// Asks `stop` now and then, and gives nothing once it says so. It tries to keep within `room` bytes.
  static std::optional<GoalDistances> compute(const Instance& instance, const StopRequested& stop,
                                              std::size_t room = SIZE_MAX);
  /// The same with the tables that `cache` has, unless it is null. The others go into it. As it keeps them for later
  /// instances, only a lack of room makes this one lazy.
  static std::optional<GoalDistances> compute(const Instance& instance, const StopRequested& stop, std::size_t room,
                                              std::shared_ptr<detail::DistanceCache> cache);
  /// About the most that `compute` then holds, without a cache's idle tables.
  static std::size_t bytes_for(const Instance& instance, std::size_t room, bool cached = false);

  std::span<const Distance> of(Agent agent) const {
    const Distance* table = tables_[agent].load(std::memory_order_acquire);
    return {table ? table : make_table(agent, {}), vertices_};
  }

  /// Of a shortest path from the agent's start; -1 if there is none.
  Time length(Agent agent) const { return lengths_[agent]; }

  /// By how much the distance changes along an edge: -1 on a shortest path. `unreachable` if `to` leads nowhere.
  int slope(Agent agent, Vertex from, Vertex to) const {
    if (high_) {
      const std::size_t lane = lanes_[agent];
      const std::size_t row = lane / 32 * vertices_;
      const auto bit = [&](const std::uint32_t* plane, Vertex at) {
        return static_cast<int>(plane[row + at] >> lane % 32 & 1);
      };
      if (odd_) return 1 - 2 * (bit(high_, from) ^ bit(high_, to) ^ odd_[from]);
      return ((2 * (bit(high_, to) - bit(high_, from)) + bit(low_, to) - bit(low_, from) + 1) & 3) - 1;
    }
    const Distance* table = tables_[agent].load(std::memory_order_relaxed);
    return table[to] == unreachable ? unreachable : table[to] - table[from];
  }

  bool lazy() const { return lazy_; }
  /// Whether all tables together would not fit into its room.
  bool lacks_room() const { return lacks_room_; }
  std::size_t bytes() const;

 private:
  struct Storage;

  GoalDistances() = default;
  /// Null if `stop` came first.
  const Distance* make_table(Agent agent, const StopRequested& stop) const;
  bool add_residues(const Instance& instance, const StopRequested& stop, std::size_t room);

  std::shared_ptr<Storage> storage_;
  // Views of it.
  const std::atomic<const Distance*>* tables_ = nullptr;
  const Time* lengths_ = nullptr;
  /// The two lowest bits of the distances, each but for a constant of its agent, in a word for 32 agents and a vertex.
  /// On a grid the lower one is the same for all: it is `odd_`.
  const std::uint32_t* high_ = nullptr;
  const std::uint32_t* low_ = nullptr;
  const std::uint8_t* odd_ = nullptr;
  const Agent* lanes_ = nullptr;
  std::size_t vertices_ = 0;
  bool lazy_ = false;
  bool lacks_room_ = false;
};

}  // namespace bnb::mapf
