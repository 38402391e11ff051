#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/search/occupancy.hpp>

#include "charge_index.hpp"

namespace bnb::mapf::detail {

/// Finds an agent's cheapest path under charges, by A* over intervals in which waiting is free. Among equals it takes
/// the one that meets the fewest of the `others`.
class Pricer {
 public:
  Pricer(const Instance& instance, const GoalDistances& distances, const Occupancy& others, std::size_t max_bytes);

  /// No price may be negative.
  void set_charges(std::vector<Charge> charges, Meter& meter);
  /// No path of the agent costs less than the result, which is at most `ceiling`. `out` gets the cheapest path found
  /// below the ceiling, or is emptied. The result is exact to within `tolerance`, unless the search ran out of room or
  /// the meter stopped.
  Price cheapest(Agent agent, Price ceiling, Price tolerance, Meter& meter, Path& out);
  std::size_t bytes() const;

 private:
  /// A way to be on a vertex from `time`, and at no further price up to `until`.
  struct Label {
    Price paid = 0;
    std::uint64_t passes = 0;  // one bit for each that it has paid
    std::uint64_t tubes = 0;   // one bit for each that it is inside, and pays for if it stays so
    Vertex vertex = no_vertex;
    Time time = 0;
    Time until = never;
    int conflicts = 0;
    int parent = -1;
    int rival = -1;  // another label of the same vertex, or `beaten`
  };
  static constexpr int beaten = -2;
  /// The least cost of a path through a label, then its conflicts, its distance and its index in one word.
  using Open = std::pair<Price, std::uint64_t>;
  /// The outcome of an agent's last search, and the charges that it met. It would have been the same without all
  /// others.
  struct Proof {
    Price least = 0;
    std::vector<std::pair<std::uint64_t, Price>> met;
  };

  Price still_proven(Agent agent, Price wanted, Meter& meter) const;
  void begin(Agent agent, Price ceiling, Meter& meter);
  Price search(Meter& meter);
  Price ending(Time arrival) const;
  Price least_ending(Time earliest) const;
  Price pay(int charge);
  void expand(int index);
  Time arrive(const Label& from, int parent, Vertex to, Time time);
  bool pay_tolls(Label& label, Vertex from);
  void pay_personal(Label& label);
  void finish(const Label& label);
  bool beats(const Label& one, const Label& other) const;
  void keep(Label& label, Vertex from);

  const Instance& instance_;
  const GoalDistances& distances_;
  const Occupancy& others_;
  std::size_t max_labels_;
  ChargeIndex charge_index_;
  std::vector<Proof> proofs_;

  Agent agent_ = no_agent;
  const ChargeIndex::Personal* own_ = nullptr;
  std::span<const Distance> distance_;
  std::vector<Price> endings_;
  std::vector<Price> least_endings_;
  std::vector<Label> labels_;
  Work compared_ = 0;
  std::vector<int> label_at_;
  std::vector<Open> open_;
  std::vector<bool> is_met_;
  std::vector<int> met_;
  Price best_ = 0;
  std::optional<Label> last_;  // of the best path
};

}  // namespace bnb::mapf::detail
