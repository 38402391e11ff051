#pragma once

#include <bnb/mapf/distances.hpp>

#include "../meter.hpp"
#include "row.hpp"

#include <array>
#include <map>
#include <optional>

namespace bnb::mapf::detail {

/// Enough for rectangles and corridors on small maps.
inline constexpr int usual_joint_states = 8192;

/// Finds rows that say: these two agents cannot both arrive by these times. Each is proven by a search of the two
/// agents' joint moves, so it covers rectangles and corridors of any shape, on any directed graph.
class Deadlines {
 public:
  /// A search that meets `most_states` joint states proves nothing.
  Deadlines(const Instance& instance, const GoalDistances& distances, int most_states = usual_joint_states)
      : instance_(instance), distances_(distances), most_states_(most_states) {}

  /// Appends the row of this kind that the two agents' weighted paths overload most, if there is one.
  void separate(const Pool& pool, Agent first, Agent second, Meter& meter, std::vector<Row>& out);
  std::size_t bytes() const { return bytes_of(stack_, seen_) + 64 * known_.size(); }

 private:
  struct Joint {
    Vertex first;
    Vertex second;
    Time time;
    friend bool operator==(Joint, Joint) = default;
  };
  struct Seen {
    Joint joint;
    int search;
  };
  /// The two agents, then their deadlines.
  using Question = std::array<std::int32_t, 4>;

  bool impossible(Question question, Meter& meter);
  /// Nothing if it meets `most_states`, or the meter stops.
  std::optional<bool> can_pass(Question question, int most_states, Meter& meter);
  void list_moves(Agent agent, Vertex from, Time left, std::vector<Vertex>& out) const;
  bool first_sight(Joint joint);

  const Instance& instance_;
  const GoalDistances& distances_;
  int most_states_;
  std::map<Question, bool> known_;
  std::vector<Joint> stack_;
  std::vector<Seen> seen_;
  std::size_t slots_ = 0;  // of `seen_`, in this search
  int search_ = 0;
  std::array<std::vector<Vertex>, 2> moves_;
};

}  // namespace bnb::mapf::detail
