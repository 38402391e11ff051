#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/search/closure_table.hpp>

#include "../meter.hpp"
#include "../random.hpp"

#include <memory>

namespace bnb::mapf::detail {

/// Holds paths that do not collide, each cut at its arrival, and finds one more that fits among them. All keep the
/// instance's closures, which count as nobody's: they have no occupant, visitor or blocker.
class Router {
 public:
  explicit Router(ClosureTable closures) : closures_(std::move(closures)) {}
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;
  virtual ~Router() = default;

  virtual void add(Agent agent, const Path& path, Meter& meter) = 0;
  virtual void remove(Agent agent, const Path& path, Meter& meter) = 0;
  virtual Agent occupant(Vertex vertex, Time time) const = 0;
  /// Appends those who are at `vertex` at `time` or later, once a visit.
  virtual void visitors(Vertex vertex, Time time, std::vector<Agent>& out) const = 0;
  /// Writes a random one of the earliest paths that arrive by `limit`. False if there is none, or the meter stopped.
  /// On a large graph and with a generous limit, the path may be a little later than the earliest.
  /// It has the given `beginning`: the start alone, or some steps from there that fit and do not touch the goal.
  virtual bool find(Agent agent, PathView beginning, Time limit, Random& random, Meter& meter, Path& out) = 0;
  /// The latest arrival that it can hold or find.
  virtual Time horizon() const = 0;
  virtual std::size_t bytes() const = 0;

  /// Who stands in the way of a move that ends at `time`.
  Agent blocker(Vertex from, Vertex to, Time time) const {
    if (const Agent there = occupant(to, time); there != no_agent || from == to) return there;
    const Agent oncoming = occupant(to, time - 1);
    return oncoming != no_agent && occupant(from, time) == oncoming ? oncoming : no_agent;
  }

  const ClosureTable& closures() const { return closures_; }

 private:
  ClosureTable closures_;
};

/// Floods a grid with one bit a cell and a time. Null unless the graph is a grid whose tables take a few megabytes.
/// Under closures its horizon is later by the time of their last change, so that a path can wait for that.
std::unique_ptr<Router> make_bit_router(const Instance& instance, const GoalDistances& distances, Time horizon);

/// A safe-interval search, for any graph, in memory linear in the graph and the paths.
std::unique_ptr<Router> make_interval_router(const Instance& instance, const GoalDistances& distances);

}  // namespace bnb::mapf::detail
