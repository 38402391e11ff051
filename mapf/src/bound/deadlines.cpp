#include "deadlines.hpp"

#include "../random.hpp"

#include <bit>

namespace bnb::mapf::detail {
namespace {

/// Most searches are small, and a small table is faster. One that fills it begins again, with this many times the room.
constexpr int table_growth = 16;

bool collide(const Path& a, const Path& b, AtGoal at_goal) {
  for (Time time = 1; time < common_times(a, b, at_goal); ++time) {
    const Vertex here = position_at(a, time);
    const Vertex there = position_at(b, time);
    if (here == there || (here == position_at(b, time - 1) && there == position_at(a, time - 1))) return true;
  }
  return false;
}

/// The arrival times of an agent's weighted paths, rising, each with the weight that has arrived by then.
std::map<Time, double> arrived_by(const std::vector<Column>& columns) {
  std::map<Time, double> weights;
  for (const Column& column : columns) {
    if (column.weight >= least_weight) weights[arrival(column.path)] += column.weight;
  }
  double sum = 0;
  for (auto& [time, weight] : weights) weight = sum += weight;
  return weights;
}

}  // namespace

void Deadlines::separate(const Pool& pool, Agent first, Agent second, Meter& meter, std::vector<Row>& out) {
  // Two known paths that do not collide spare the search.
  const auto witnessed = [&](Time first_time, Time second_time) {
    for (const Column& one : pool[first]) {
      if (one.path.size() > first_time + 1) continue;
      for (const Column& other : pool[second]) {
        if (other.path.size() > second_time + 1) continue;
        meter.add(1 + static_cast<Work>(one.path.size() / 8));
        if (!collide(one.path, other.path, instance_.at_goal)) return true;
      }
    }
    return false;
  };
  constexpr double overload = 1.02;
  double heaviest = overload;
  std::optional<Question> best;
  const auto second_arrivals = arrived_by(pool[second]);
  meter.add(40);
  for (const auto& [first_time, first_weight] : arrived_by(pool[first])) {
    for (const auto& [second_time, second_weight] : second_arrivals) {
      if (first_weight + second_weight <= heaviest) continue;
      const Question question{first, second, first_time, second_time};
      if (witnessed(first_time, second_time) || !impossible(question, meter)) break;
      heaviest = first_weight + second_weight;
      best = question;
    }
  }
  if (!best) return;
  // Later deadlines make a row that is harder to dodge.
  constexpr int most_extensions = 4;
  for (const int side : {2, 3}) {
    for (int extension = 0; extension < most_extensions; ++extension) {
      Question later = *best;
      ++later[side];
      if (witnessed(later[2], later[3]) || !impossible(later, meter)) break;
      best = later;
    }
  }
  out.push_back({{Term::Kind::arrives, (*best)[2], no_vertex, instance_.tasks[first].goal, first},
                 {Term::Kind::arrives, (*best)[3], no_vertex, instance_.tasks[second].goal, second}});
}

/// The moves after which the agent can still be on its goal within `left` steps, the nearest last.
void Deadlines::list_moves(Agent agent, Vertex from, Time left, std::vector<Vertex>& out) const {
  out.clear();
  const auto distance = distances_.of(agent);
  if (distance[from] <= std::max(left, 0)) out.push_back(from);
  for (const Vertex to : instance_.graph.successors(from)) {
    if (distance[to] > left) continue;
    out.insert(distance[to] < distance[from] ? out.end() : out.begin(), to);
  }
}

bool Deadlines::first_sight(Joint joint) {
  const auto packed = static_cast<std::uint64_t>(joint.first) << 32 | static_cast<std::uint64_t>(joint.second);
  for (std::size_t index = mix(packed + (static_cast<std::uint64_t>(joint.time) << 20));; ++index) {
    Seen& slot = seen_[index & (slots_ - 1)];
    if (slot.search != search_) {
      slot = {joint, search_};
      return true;
    }
    if (slot.joint == joint) return false;
  }
}

bool Deadlines::impossible(Question question, Meter& meter) {
  if (meter.stopped()) return false;
  meter.add(10);
  const auto [entry, fresh] = known_.try_emplace(question, false);
  if (!fresh) return entry->second;
  std::optional<bool> passes;
  for (int room = usual_joint_states; !passes && room <= most_states_; room *= table_growth) {
    passes = can_pass(question, room, meter);
  }
  return entry->second = passes == false;
}

std::optional<bool> Deadlines::can_pass(Question question, int most_states, Meter& meter) {
  const auto [first, second, first_time, second_time] = question;
  slots_ = std::bit_ceil(2U * most_states);
  seen_.resize(std::max(seen_.size(), slots_));
  ++search_;
  stack_.assign(1, {instance_.tasks[first].start, instance_.tasks[second].start, 0});
  for (int states = 0; !stack_.empty();) {
    const Joint from = stack_.back();
    stack_.pop_back();
    if (from.time == std::max(first_time, second_time)) return true;
    const bool one_arrives = from.first == instance_.tasks[first].goal || from.second == instance_.tasks[second].goal;
    if (one_arrives && !instance_.stays()) return true;
    if (states > usual_joint_states && meter.stopped()) return std::nullopt;
    const Time time = from.time + 1;
    list_moves(first, from.first, first_time - time, moves_[0]);
    list_moves(second, from.second, second_time - time, moves_[1]);
    meter.add(3 + static_cast<Work>(moves_[0].size() * moves_[1].size()));
    for (const Vertex one : moves_[0]) {
      for (const Vertex other : moves_[1]) {
        if (one == other || (one == from.second && other == from.first) || !first_sight({one, other, time})) continue;
        if (++states == most_states) return std::nullopt;
        stack_.push_back({one, other, time});
      }
    }
  }
  return false;
}

}  // namespace bnb::mapf::detail
