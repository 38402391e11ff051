#include "routes.hpp"

namespace bnb::cbs::detail {
namespace {

std::uint64_t pack(std::int32_t high, std::int32_t low) {
  return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
}

}  // namespace

Key key_of(std::span<const Constraint> constraints) {
  Key key;
  for (const Constraint& c : constraints) {
    key = key + Key::of(pack(c.vertex, c.from), pack(c.first, c.last) << 3 | static_cast<unsigned>(c.kind));
  }
  return key;
}

Routes::Routes(const mapf::Instance& instance, const mapf::GoalDistances& distances, std::uint64_t& work)
    : instance_(instance),
      distances_(distances),
      work_(work),
      intervals_(instance.graph, work),
      paths_(instance.graph, work),
      mutex_(instance.graph, work) {}

std::span<const Constraint> Routes::flatten(const ConstraintSet& constraints) {
  flat_.clear();
  for (const Restriction& added : constraints) {
    flat_.insert(flat_.end(), added.constraints.begin(), added.constraints.end());
  }
  return flat_;
}

const Route& Routes::search(Agent agent, Key key, ConstraintSet constraints) {
  Route route(agent, key, std::move(constraints));
  route.mdd = intervals_.cheapest_paths(task(agent), distances_.of(agent), flatten(route.constraints));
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
  const Key key = constraints.empty() ? Key::of(agent, ~std::uint64_t{0}) : constraints.back().key;
  const Route* known = routes_.find(key);
  return known ? *known : search(agent, key, constraints);
}

const Route& Routes::with(const Route& route, std::span<const Constraint> added) {
  if (added.empty()) return route;
  const Key key = route.key + key_of(added);
  const Route* known = routes_.find(key);
  return known ? *known : search(route.agent, key, route.constraints.with({{added.begin(), added.end()}, key}));
}

bool Routes::touches(const Route& route, const Constraint& ban) const {
  if (!route.mdd.exists()) return false;
  if (ban.vertex == task(route.agent).goal && ban.last >= route.cost()) return true;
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
  if (route.sample_.empty()) {
    route.sample_ = paths_.any(route.mdd);
    bytes_ += route.sample_.size() * sizeof(Vertex) + 16;
  }
  return route.sample_;
}

Path Routes::best_path(const Route& route, const mapf::detail::Occupancy& others) {
  return paths_.fewest_conflicts(route.mdd, others, route.agent);
}

Path Routes::good_path(const Route& route, const mapf::detail::Occupancy& others) {
  if (route.mdd.volume == route.mdd.narrows.size()) return route.mdd.narrows;
  work_ += route.cost() / 2;
  if (route.last_best_.empty()) {
    bytes_ += route.mdd.narrows.size() * sizeof(Vertex) + 16;
  } else if (const int now = others.count(route.agent, route.last_best_); now <= route.last_conflicts_) {
    route.last_conflicts_ = now;
    return route.last_best_;
  }
  route.last_best_ = paths_.fewest_conflicts(route.mdd, others, route.agent, 4096);
  route.last_conflicts_ = others.count(route.agent, route.last_best_);
  return route.last_best_;
}

bool Routes::can_avoid(const Route& route, PathView other) {
  return paths_.can_avoid(route.mdd, other, std::size_t{8} * route.cost());
}

const Layers* Routes::layers(const Route& route) {
  if (!std::exchange(route.layered_, true)) {
    if (auto layers = mutex_.layers_of(route.mdd)) {
      route.layers_ = std::make_unique<Layers>(std::move(*layers));
      bytes_ += sizeof(Layers) + route.layers_->bytes() + 112;
    }
  }
  return route.layers_.get();
}

Time Routes::earliest_arrival(const Route& route, IntervalSearch::Destination destination) {
  for (const auto& [asked, time] : route.arrivals_) {
    const bool same = asked.vertex == destination.vertex && asked.not_from == destination.not_from;
    if (same && (time != asked.horizon + 1 || asked.horizon >= destination.horizon)) {
      return time == never ? never : std::min(time, destination.horizon + 1);
    }
  }
  const Time time = intervals_.earliest_arrival(task(route.agent), distances_.of(route.agent),
                                                flatten(route.constraints), destination);
  route.arrivals_.push_back({destination, time});
  bytes_ += 2 * sizeof(Route::Arrival);
  return time;
}

void Routes::clear() {
  routes_.clear();
  bytes_ = 0;
}

}  // namespace bnb::cbs::detail
