#include "tree/routes.hpp"

namespace bnb::cbs::detail {
namespace {

/// `good_path` serves the many tries of a lookahead, so it gives up on a long wait in open space early.
constexpr std::size_t short_patience = 4096;
/// A dive that needs more steps than this for each time is left to mutex propagation.
constexpr std::size_t dive_steps_a_time = 8;

std::uint64_t pack(std::int32_t high, std::int32_t low) {
  return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
}

}  // namespace

Fingerprint key_of(std::span<const Constraint> constraints) {
  Fingerprint key;
  for (const Constraint& c : constraints) {
    key = key + Fingerprint::of(pack(c.vertex, c.from), pack(c.first, c.last) << 3 | static_cast<unsigned>(c.kind));
  }
  return key;
}

Routes::Routes(const mapf::Instance& instance, const mapf::GoalDistances& distances, std::uint64_t& work,
               SharedCache& shared_cache)
    : instance_(instance),
      distances_(distances),
      work_(work),
      mdds_(instance.graph, work, mapf::detail::ClosureTable(instance)),
      paths_(instance.graph, work, instance.at_goal),
      mutex_(instance.graph, work, instance.at_goal),
      routes_(shared_cache) {}

std::span<const Constraint> Routes::flatten(const ConstraintSet& constraints) {
  flat_.clear();
  for (const Restriction& added : constraints) {
    flat_.insert(flat_.end(), added.constraints.begin(), added.constraints.end());
  }
  return flat_;
}

const Route& Routes::search(Agent agent, Fingerprint key, ConstraintSet constraints) {
  Route route(agent, key, std::move(constraints));
  route.mdd = mdds_.cheapest_paths(task(agent), distances_.of(agent), flatten(route.constraints));
  for (const Mdd::Stay& stay : route.mdd.stays) route.footprint_[stay.vertex % route.footprint_.size()] = true;
  for (const Constraint& c : flat_) {
    if (c.kind == Constraint::Kind::finish_by) {
      route.exclusions.push_back(Constraint::avoid(task(agent).goal, c.first, never));
    } else if (c.kind == Constraint::Kind::visit) {
      route.exclusions.push_back(Constraint::avoid(c.vertex, c.first, c.first));
    }
  }
  bytes_ += route.mdd.bytes() + route.exclusions.capacity() * sizeof(Constraint) + 160;
  return routes_.add(key, std::move(route));
}

const Route& Routes::of(Agent agent, const ConstraintSet& constraints) {
  const Fingerprint key = constraints.empty() ? Fingerprint::of(agent, ~std::uint64_t{0}) : constraints.back().key;
  const Route* known = routes_.find(key);
  return known ? *known : search(agent, key, constraints);
}

const Route& Routes::with(const Route& route, std::span<const Constraint> added) {
  if (added.empty()) return route;
  const Fingerprint key = route.key + key_of(added);
  const Route* known = routes_.find(key);
  return known ? *known : search(route.agent, key, route.constraints.with({{added.begin(), added.end()}, key}));
}

bool Routes::crosses(const Route& route, const Constraint& ban) const {
  if (instance_.stays() && ban.vertex == task(route.agent).goal && ban.last >= route.cost()) return true;
  if (ban.first + distances_.of(route.agent)[ban.vertex] > route.cost()) return false;
  if (ban.first == ban.last && route.mdd.narrows[ban.first] != no_vertex) {
    return route.mdd.narrows[ban.first] == ban.vertex;
  }
  if (graph().is_grid()) {
    const auto [x, y] = graph().cell(ban.vertex);
    const mapf::Cell start = graph().cell(task(route.agent).start);
    const Time soonest = std::abs(x - start.x) + std::abs(y - start.y);
    if (soonest > ban.last || soonest + distances_.of(route.agent)[ban.vertex] > route.cost()) return false;
  }
  return route.mdd.first_visit(ban.vertex, ban.first, ban.last) != never;
}

PathView Routes::sample_path(const Route& route) {
  if (const Path* known = route.sample_.get()) return *known;
  bytes_ += route.mdd.narrows.size() * sizeof(Vertex) + 16;
  return route.sample_.set(paths_.any(route.mdd));
}

Path Routes::best_path(const Route& route, const mapf::detail::Occupancy& others) {
  return paths_.fewest_conflicts(route.mdd, others, route.agent);
}

Path Routes::good_path(const Route& route, const mapf::detail::Occupancy& others) {
  if (route.mdd.volume == route.mdd.narrows.size()) return route.mdd.narrows;
  work_ += route.cost() / 2;
  Route::Notes& notes = route.notes_;
  std::unique_lock lock(notes.mutex);
  if (notes.last_best.empty()) {
    bytes_ += route.mdd.narrows.size() * sizeof(Vertex) + 16;
  } else if (const int now = others.count(route.agent, notes.last_best); now <= notes.last_conflicts) {
    notes.last_conflicts = now;
    return notes.last_best;
  }
  lock.unlock();
  Path best = paths_.fewest_conflicts(route.mdd, others, route.agent, short_patience);
  const int conflicts = others.count(route.agent, best);
  lock.lock();
  notes.last_best = best;
  notes.last_conflicts = conflicts;
  return best;
}

bool Routes::can_avoid(const Route& route, PathView other) {
  return paths_.can_avoid(route.mdd, other, dive_steps_a_time * route.cost());
}

const Layers* Routes::layers(const Route& route) {
  if (const auto* known = route.layers_.get()) return known->get();
  auto layers = mutex_.layers_of(route.mdd);
  if (layers) bytes_ += sizeof(Layers) + layers->bytes() + 112;
  return route.layers_.set(layers ? std::make_unique<Layers>(std::move(*layers)) : nullptr).get();
}

Time Routes::earliest_arrival(const Route& route, MddSearch::Destination destination) {
  std::unique_lock lock(route.notes_.mutex);
  for (const auto& [asked, time] : route.notes_.arrivals) {
    const bool same = asked.vertex == destination.vertex && asked.not_from == destination.not_from;
    if (same && (time != asked.horizon + 1 || asked.horizon >= destination.horizon)) {
      return time == never ? never : std::min(time, destination.horizon + 1);
    }
  }
  lock.unlock();
  const Time time =
      mdds_.earliest_arrival(task(route.agent), distances_.of(route.agent), flatten(route.constraints), destination);
  lock.lock();
  route.notes_.arrivals.push_back({destination, time});
  bytes_ += 2 * sizeof(Route::Arrival);
  return time;
}

void Routes::clear() {
  routes_.clear();
  bytes_ = 0;
}

}  // namespace bnb::cbs::detail
