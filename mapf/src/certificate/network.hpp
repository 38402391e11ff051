#pragma once

#include <bnb/mapf/certificate/format.hpp>

#include <span>

namespace bnb::mapf::detail::proof {

/// Thrown by a check that was told to stop.
struct Stopped {};

/// Asks a `StopRequested` at a steady rate.
class Pace {
 public:
  explicit Pace(const StopRequested& stop) : stop_(stop) {}

  /// Counts so many small steps. Throws Stopped.
  void add(std::size_t steps) {
    constexpr std::size_t steps_between_asks = 4096;
    steps_ += steps;
    if (steps_ < steps_between_asks) return;
    steps_ = 0;
    if (stop_ && stop_()) throw Stopped{};
  }

 private:
  const StopRequested& stop_;
  std::size_t steps_ = 0;
};

/// The instance in a certificate's numbering. A number that is no vertex stands for a place without edges.
class Network {
 public:
  /// The distances to one goal. Those past the horizon, and those of places that lead nowhere, read `farthest`.
  class Distances {
   public:
    static constexpr Time farthest = 0xFFFF;

    Time operator()(Place place) const { return place < std::ssize(*table_) ? (*table_)[place] : farthest; }

   private:
    friend Network;
    std::shared_ptr<const std::vector<std::uint16_t>> table_;
  };

  explicit Network(const Instance& instance);

  Place size() const { return size_; }
  Agent agents() const { return instance_.agents(); }
  bool stays() const { return instance_.stays(); }
  Place start(Agent agent) const { return place_of(instance_.graph, instance_.tasks[agent].start); }
  Place goal(Agent agent) const { return place_of(instance_.graph, instance_.tasks[agent].goal); }

  /// Calls `take` with each place at which an agent can be one step later.
  template <class Take>
  void for_each_step(Place from, Take take) const {
    take(from);
    for (const Place to : from < size_ ? forwards_.of(from) : std::span<const Place>()) take(to);
  }

  Distances distances(Agent agent, Pace& pace);

 private:
  struct Edges {
    std::vector<std::size_t> begins{0};
    std::vector<Place> ends;

    std::span<const Place> of(Place place) const {
      return {ends.data() + begins[place], ends.data() + begins[place + 1]};
    }
  };

  const Instance& instance_;
  Place size_;
  Edges forwards_;
  Edges backwards_;
  std::vector<Distances> distances_;
  std::size_t table_bytes_ = 0;
};

}  // namespace bnb::mapf::detail::proof
