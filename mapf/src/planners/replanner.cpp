#include "replanner.hpp"

#include <numeric>

namespace bnb::mapf::detail {
namespace {

/// A fleet moves a few steps between two plans. Later ones have been promised to nobody.
constexpr std::size_t course_steps = 5;
constexpr Cost leaving_price = 1;

}  // namespace

Replanner::Replanner(const Instance& instance, const GoalDistances& distances, std::uint64_t seed)
    : instance_(instance),
      distances_(distances),
      random_(seed),
      load_order_(instance.agents()),
      met_(instance.agents()) {
  std::iota(load_order_.begin(), load_order_.end(), 0);
  for (const Agent agent : load_order_) shortest_.push_back(distances.length(agent));
  for (const Task& task : instance.tasks) courses_.push_back({task.start});
}

void Replanner::keep_to(const Plan& old) {
  for (Agent agent = 0; agent < std::ssize(old); ++agent) {
    const auto [start, goal] = instance_.tasks[agent];
    const Path& path = old[agent];
    if (path.empty() || path.front() != start || path.back() != goal || start == goal) continue;
    Path& course = courses_[agent] = {start};
    for (const Vertex next : std::span(path).subspan(1)) {
      const bool legal = next == course.back() || instance_.graph.has_edge(course.back(), next);
      if (course.size() > course_steps || next == goal || !legal) break;
      course.push_back(next);
    }
  }
}

void Replanner::reset(const Plan& plan, std::vector<char> first) {
  loads_first_ = std::move(first);
  spare_ = plan;
  for (Path& path : spare_) path.resize(arrival(path) + 1);
  plan_.resize(plan.size());
  cost_ = sum_of_costs(spare_);
  changed_.assign(plan.size(), 0);
  changed_agents_.clear();
  is_lifted_.assign(plan.size(), 0);
  lifted_.clear();
  moving_ = false;
  load_steps_ = 0;
}

Agent Replanner::load(Meter& meter) {
  const Agent agents = instance_.agents();
  if (load_steps_ == 0) prepare_router(meter);
  const Agent agent = load_order_[load_steps_ % agents];
  // First out with the paths that differ, then in with their successors.
  if (load_steps_++ < agents) {
    meter.add(2);
    if (is_in(agent) && plan_[agent] != spare_[agent]) take_out(agent, meter);
    plan_[agent].swap(spare_[agent]);
  } else if (!is_in(agent)) {
    meter.add(cost(agent));
    if (collides(plan_[agent])) return agent;
    put_in(agent, meter);
  }
  return no_agent;
}

void Replanner::prepare_router(Meter& meter) {
  random_.shuffle(load_order_);
  if (!loads_first_.empty())
    std::ranges::stable_partition(load_order_, [&](Agent agent) { return loads_first_[agent] != 0; });
  // A router is kept for plans of about the same length, so it leaves room for the paths to grow.
  const Time longest = makespan(spare_);
  if (router_ && longest <= longest_ + 4 && longest >= longest_ - longest_ / 4) return;
  make_router(longest, meter);
  in_.assign(plan_.size(), 0);
}

void Replanner::make_router(Time longest, Meter& meter) {
  longest_ = longest;
  router_.reset();
  router_ = make_bit_router(instance_, distances_, longest + longest / 8 + 16);
  if (!router_) router_ = make_interval_router(instance_, distances_);
  meter.add(static_cast<Work>(router_->bytes() / 64));
}

void Replanner::keep_horizon_ahead(Time margin, Meter& meter) {
  meter.add(agents());
  const Time needed = makespan(plan_) + margin;
  if (router_->horizon() >= needed) return;
  make_router(needed, meter);
  for (Agent agent = 0; agent < agents(); ++agent) {
    if (is_in(agent)) put_in(agent, meter);
  }
}

void Replanner::put_in(Agent agent, Meter& meter) {
  router_->add(agent, plan_[agent], meter);
  in_[agent] = 1;
}

void Replanner::take_out(Agent agent, Meter& meter) {
  router_->remove(agent, plan_[agent], meter);
  in_[agent] = 0;
}

bool Replanner::is_obstructed(PathView steps) const {
  for (Time time = 1; time < steps.size(); ++time) {
    const Vertex from = steps[time - 1];
    if (router_->blocker(from, steps[time], time) != no_agent || !router_->closures().allows(from, steps[time], time))
      return true;
  }
  return false;
}

bool Replanner::collides(const Path& path) {
  if (!router_->closures().allows(path) || is_obstructed(path)) return true;
  visitors_.clear();
  if (instance_.stays()) router_->visitors(path.back(), static_cast<Time>(path.size() - 1), visitors_);
  return !visitors_.empty();
}

void Replanner::begin(Cost allowance, int size) {
  moving_ = true;
  replanned_ = 0;
  size_ = size;
  slack_ = allowance;
}

void Replanner::lift(Agent agent, Meter& meter) {
  if (is_lifted_[agent] != 0) return;
  is_lifted_[agent] = 1;
  // Whether its table is really made now may depend on other threads, and the count of work must not.
  if (distances_.lazy() && std::exchange(met_[agent], 1) == 0) meter.add(instance_.graph.size());
  lifted_.push_back({agent, is_in(agent)});
  if (is_in(agent)) take_out(agent, meter);
  slack_ += cost(agent) - distance(agent) + price_of_leaving(agent);
}

void Replanner::lift_with_blockers(Agent agent, Meter& meter) {
  lift(agent, meter);
  const Time delay = cost(agent) - distance(agent);
  lift_blockers(agent, distance(agent) + random_.below(delay), meter);
}

// Leaves the old path at a random time and walks to the goal by `target`, round others where the next step allows.
void Replanner::lift_blockers(Agent agent, Time target, Meter& meter) {
  const auto distance = distances_.of(agent);
  const Path& path = plan_[agent];
  const Vertex goal = instance_.tasks[agent].goal;
  visitors_.clear();
  if (instance_.stays()) router_->visitors(goal, target, visitors_);
  for (const Agent visitor : visitors_) {
    if (lifted() < size_) lift(visitor, meter);
  }

  // A walk from the start can find another way altogether; one from just before the delay meets its cause.
  constexpr double from_the_start = 0.6;
  constexpr int most_steps_back = 8;
  Time time = 0;
  while (time < cost(agent) && time + 1 + distance[path[time + 1]] <= target) ++time;
  time = random_.chance(from_the_start) ? 0 : std::max(0, time - random_.below(most_steps_back));
  for (Vertex at = path[time]; time < target && lifted() < size_;) {
    ++time;
    Vertex best = no_vertex;
    Agent best_blocker = no_agent;
    std::uint64_t best_rank = ~std::uint64_t{0};
    std::uint64_t noise = random_.bits();
    const auto consider = [&](Vertex to) {
      if (distance[to] > target - time) return;
      const Agent blocker = router_->blocker(at, to, time);
      noise = noise << 8 | noise >> 56;
      const std::uint64_t rank = (blocker == no_agent        ? 0
                                  : is_lifted_[blocker] != 0 ? 8
                                                             : 4) *
                                     256 +
                                 (distance[to] >= distance[at] ? 256 : 0) + (noise & 255);
      if (rank >= best_rank) return;
      best = to;
      best_blocker = blocker;
      best_rank = rank;
    };
    consider(at);
    for (const Vertex to : instance_.graph.successors(at)) consider(to);
    meter.add(3);
    if (best == no_vertex) break;  // distances too long for their type
    if (best_blocker != no_agent) lift(best_blocker, meter);
    at = best;
    if (at == goal) break;
  }
}

void Replanner::lift_crowd(Agent agent, Meter& meter) {
  const Path& path = plan_[agent];
  Time time = random_.below(path.size());
  Vertex at = path[time];
  lift(agent, meter);
  for (int tries = 0; tries < 8 * size_ && lifted() < size_; ++tries) {
    const auto successors = instance_.graph.successors(at);
    if (!successors.empty()) at = successors[random_.below(successors.size())];
    const Agent other = router_->occupant(at, std::max(0, time + random_.below(5) - 2));
    if (other != no_agent) lift(other, meter);
    meter.add(1);
  }
}

void Replanner::shuffle(int fixed) {
  for (int left = lifted(); left > fixed + 1; --left) {
    std::swap(lifted_[left - 1], lifted_[fixed + random_.below(left - fixed)]);
  }
}

Cost Replanner::price_of_leaving(Agent agent) const {
  const Path& course = courses_[agent];
  return std::ranges::mismatch(course, plan_[agent]).in1 == course.end() ? 0 : leaving_price;
}

bool Replanner::find(Agent agent, Meter& meter, Path& found) {
  const auto find_by = [&](PathView beginning, Cost limit) {
    return router_->find(agent, beginning, static_cast<Time>(std::min<Cost>(limit, router_->horizon())), random_, meter,
                         found);
  };
  const PathView course = courses_[agent];
  const Cost limit = distance(agent) + slack_;
  const bool keeps = !is_obstructed(course) && find_by(course, limit);
  if (course.size() == 1) return keeps;
  return find_by(course.first(1), (keeps ? std::ssize(found) - 1 : limit) - leaving_price) || keeps;
}

Replanner::Outcome Replanner::advance(Meter& meter) {
  const Agent agent = lifted_[replanned_].agent;
  Path& found = spare_[agent];
  const bool success = find(agent, meter, found);
  if (!success && meter.stopped()) return Outcome::under_way;
  // An agent that loses by the move passes the loss on to those in its way, for as long as the move may grow.
  if (lifted() < size_ && (!success || found.size() > plan_[agent].size())) {
    const int count = lifted();
    const Time worst = success ? static_cast<Time>(found.size() - 2) : cost(agent) + 1;
    const Time target = distance(agent) + random_.below(worst - distance(agent) + 1);
    lift_blockers(agent, target, meter);
    if (lifted() > count) return Outcome::under_way;
  }
  if (!success) return finish(Outcome::undone, meter);

  plan_[agent].swap(found);
  put_in(agent, meter);
  slack_ -= cost(agent) - distance(agent) + price_of_leaving(agent);
  return ++replanned_ == lifted() ? finish(Outcome::kept, meter) : Outcome::under_way;
}

Replanner::Outcome Replanner::finish(Outcome outcome, Meter& meter) {
  for (int index = 0; index < replanned_; ++index) {
    const Agent agent = lifted_[index].agent;
    if (outcome == Outcome::undone) {
      take_out(agent, meter);
      plan_[agent].swap(spare_[agent]);
    } else {
      cost_ += cost(agent) + 1 - static_cast<Cost>(spare_[agent].size());
      if (std::exchange(changed_[agent], 1) == 0) changed_agents_.push_back(agent);
    }
  }
  for (const auto [agent, was_in] : lifted_) {
    is_lifted_[agent] = 0;
    if (outcome == Outcome::undone && was_in) put_in(agent, meter);
  }
  lifted_.clear();
  moving_ = false;
  return outcome;
}

void Replanner::update(Plan& copy, Meter& meter) {
  for (const Agent agent : changed_agents_) {
    copy[agent] = plan_[agent];
    changed_[agent] = 0;
  }
  meter.add(static_cast<Work>(changed_agents_.size()));
  changed_agents_.clear();
}

std::size_t Replanner::bytes() const {
  return (router_ ? router_->bytes() : 0) + nested_bytes(plan_) + nested_bytes(spare_);
}

}  // namespace bnb::mapf::detail
