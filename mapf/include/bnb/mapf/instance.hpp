#pragma once

#include <bnb/mapf/graph.hpp>

#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

namespace bnb::mapf {

/// An agent's index, from 0, in scenario order.
using Agent = std::int32_t;
using Time = std::int32_t;
/// A sum of arrival times.
using Cost = std::int64_t;

/// Where one agent starts, and where it must end.
struct Task {
  Vertex start = 0;
  Vertex goal = 0;
  friend bool operator==(Task, Task) = default;
};

/// What an agent does after its last arrival (Stern et al., 2019). Either way it holds its goal at that time.
enum class AtGoal : std::uint8_t {
  stay,       ///< It blocks its goal for ever.
  disappear,  ///< It is gone one step later, so goals may be shared.
};

/// As the last time of a `Blocked`.
inline constexpr Time for_ever = std::numeric_limits<Time>::max();

/// No agent may be at `vertex` at any time from `first` to `last`, both included.
struct Blocked {
  Vertex vertex = 0;
  Time first = 0;
  Time last = for_ever;
  friend bool operator==(Blocked, Blocked) = default;
};

/// What the agents must keep clear of, besides each other. Any of it may overlap. <bnb/mapf/closures.hpp> has the
/// limits.
struct Closures {
  std::vector<Blocked> blocked = {};
  /// For each robot that is not ours, its vertex at each time from 0. It stays on the last one, under either AtGoal.
  /// An agent may neither share a vertex nor swap places with it.
  std::vector<std::vector<Vertex>> obstacles = {};

  bool empty() const { return blocked.empty() && obstacles.empty(); }
  friend bool operator==(const Closures&, const Closures&) = default;
};

/// A task for each agent. Starts and goals must be vertices of the graph.
struct Instance {
  Graph graph;
  std::vector<Task> tasks;
  AtGoal at_goal = AtGoal::stay;
  Closures closures = {};

  Agent agents() const { return static_cast<Agent>(tasks.size()); }
  bool stays() const { return at_goal == AtGoal::stay; }
};

/// `auto [graph, tasks] = instance` names these two, whatever other members there are.
template <std::size_t index, class Whole>
  requires std::is_same_v<std::remove_cvref_t<Whole>, Instance>
auto&& get(Whole&& instance) {
  if constexpr (index == 0) {
    return std::forward<Whole>(instance).graph;
  } else {
    return std::forward<Whole>(instance).tasks;
  }
}

}  // namespace bnb::mapf

template <>
struct std::tuple_size<bnb::mapf::Instance> : std::integral_constant<std::size_t, 2> {};
template <std::size_t index>
struct std::tuple_element<index, bnb::mapf::Instance>
    : std::conditional<index == 0, bnb::mapf::Graph, std::vector<bnb::mapf::Task>> {};
