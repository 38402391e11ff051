#pragma once

#include <oneapi/tbb/spin_mutex.h>
#include <bnb/mapf/search/mdd_search.hpp>
#include <bnb/mapf/search/mutex.hpp>
#include <bnb/mapf/search/path_search.hpp>

#include <bitset>

#include "cache/memo.hpp"
#include "tree/node.hpp"

#include <memory>

namespace bnb::cbs::detail {

using mapf::detail::Conflict;
using mapf::detail::Layers;
using mapf::detail::Mdd;
using mapf::detail::MddSearch;

/// All that is known of one agent under one set of constraints. The same set recurs all over a constraint tree, as
/// branches on different agents combine, so this is worked out once.
struct Route {
  Agent agent;
  Fingerprint key;
  /// `key` as an element of a set of routes.
  Fingerprint id;
  ConstraintSet constraints;
  Mdd mdd;
  /// What the constraints imply for every other agent: to keep off its goal once it must have finished, and off each
  /// vertex that it must visit.
  std::vector<Constraint> exclusions;

  Time cost() const { return mdd.cost; }

 private:
  friend class Routes;
  struct Arrival {
    MddSearch::Destination destination;
    Time time;
  };
  /// Answers that are kept for the next one who asks.
  struct Notes {
    Notes() = default;
    Notes(Notes&& /*empty*/) noexcept {}
    tbb::spin_mutex mutex;
    int last_conflicts = 0;
    Path last_best;
    std::vector<Arrival> arrivals;
  };

  Route(Agent owner, Fingerprint of, ConstraintSet set)
      : agent(owner), key(of), id(of.sealed()), constraints(std::move(set)) {}

  /// The diagram's vertices, modulo the size.
  std::bitset<512> footprint_;
  Lazy<Path> sample_;
  Lazy<std::unique_ptr<Layers>> layers_;
  mutable Notes notes_;
};

/// The low level of CBS behind a cache. Every route keeps the instance's closures, which the tree thus sees as
/// constraints at its root. References to routes last until `clear`.
class Routes {
 public:
  Routes(const mapf::Instance& instance, const mapf::GoalDistances& distances, std::uint64_t& work,
         SharedCache& shared_cache);

  const mapf::Graph& graph() const { return instance_.graph; }
  mapf::AtGoal at_goal() const { return instance_.at_goal; }
  mapf::Task task(Agent agent) const { return instance_.tasks[agent]; }

  const Route& of(Agent agent, const ConstraintSet& constraints);
  const Route& with(const Route& route, std::span<const Constraint> added);
  /// Whether some cheapest path breaks an `avoid` constraint.
  bool touches(const Route& route, const Constraint& ban) const {
    return route.footprint_[ban.vertex % route.footprint_.size()] && crosses(route, ban);
  }

  /// A cheapest path that depends on the route alone.
  PathView sample_path(const Route& route);
  /// The cheapest path with the fewest conflicts.
  Path best_path(const Route& route, const mapf::detail::Occupancy& others);
  /// The same, or the route's last such path if that has gained no conflicts since, which is much faster.
  Path good_path(const Route& route, const mapf::detail::Occupancy& others);
  /// Whether a short search finds a cheapest path that has no conflict with `other`.
  bool can_avoid(const Route& route, PathView other);
  /// Null for a diagram that is too large.
  const Layers* layers(const Route& route);
  mapf::detail::MutexPropagation& mutex() { return mutex_; }
  /// See MddSearch::earliest_arrival.
  Time earliest_arrival(const Route& route, MddSearch::Destination destination);

  std::size_t bytes() const { return bytes_ + routes_.bytes(); }
  /// What `clear` cannot free.
  std::size_t closure_bytes() const { return mdds_.closure_bytes(); }
  void clear();

 private:
  bool crosses(const Route& route, const Constraint& ban) const;
  const Route& search(Agent agent, Fingerprint key, ConstraintSet constraints);
  std::span<const Constraint> flatten(const ConstraintSet& constraints);

  const mapf::Instance& instance_;
  const mapf::GoalDistances& distances_;
  std::uint64_t& work_;
  MddSearch mdds_;
  mapf::detail::PathSearch paths_;
  mapf::detail::MutexPropagation mutex_;
  Memo<Route> routes_;
  std::vector<Constraint> flat_;
  std::size_t bytes_ = 0;
};

Fingerprint key_of(std::span<const Constraint> constraints);

}  // namespace bnb::cbs::detail
