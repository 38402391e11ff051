#include "audit.hpp"

#include <bnb/mapf/distances.hpp>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>

namespace bnb::mapf::detail {
namespace {

using Kind = Term::Kind;
using Amount = std::int64_t;

/// Where an `occupies` or `moves` term puts its agent at a time, if it does.
Vertex place_at(const Term& term, Time time) {
  return time == term.time ? term.to : time == term.time - 1 && term.kind == Kind::moves ? term.from : no_vertex;
}

std::vector<Vertex> steps_from(const Graph& graph, Vertex from) {
  std::vector<Vertex> steps{from};
  steps.insert(steps.end(), graph.successors(from).begin(), graph.successors(from).end());
  return steps;
}

bool is_inside(const Tube& tube, Vertex vertex, Time time) {
  return std::ranges::any_of(tube.places, [&](const Tube::Place& place) {
    return place.vertex == vertex && (place.times >> (time - tube.first)) % 2 == 1;
  });
}

/// A term with the price of its row.
struct Charge {
  Term term;
  Amount price;
};

/// A path so far.
struct Walk {
  Amount paid = 0;
  /// The `visits` terms that it has paid for, and the tubes that it has not left yet, both in rising order.
  std::vector<const Charge*> visits;
  std::vector<const Charge*> tubes;
};

/// Takes the prices of the `charges` that are not among `others` off `lead`, and says whether it covers them.
bool keeps_lead(Amount& lead, const std::vector<const Charge*>& charges, const std::vector<const Charge*>& others) {
  auto other = others.begin();
  for (auto charge = charges.begin(); charge != charges.end() && lead >= 0; ++charge) {
    while (other != others.end() && std::less{}(*other, *charge)) ++other;
    if (other == others.end() || *other != *charge) lead -= (*charge)->price;
  }
  return lead >= 0;
}

/// Tries all of one agent's paths that the decisions allow, one time step after another.
class PathCheck {
 public:
  /// `charges` are filed under their term's `to`, and tubes under each of their first vertices.
  PathCheck(const Instance& instance, const std::vector<std::vector<Charge>>& charges, const Certificate& certificate,
            Agent agent)
      : instance_(instance), charges_(charges), certificate_(certificate), agent_(agent) {}

  /// Nothing if `stop` came first.
  std::optional<bool> none_costs_less(Amount least, const StopRequested& stop) const {
    const auto [start, goal] = instance_.tasks[agent_];
    const std::vector<Distance> to_goal = distances_to(instance_.graph, goal);
    std::map<Vertex, std::vector<Walk>> now{{no_vertex, {Walk{}}}};
    for (Time time = 0; !now.empty(); ++time) {
      for (const auto& [from, walks] : std::exchange(now, {})) {
        for (const Vertex to : time == 0 ? std::vector{start} : steps_from(instance_.graph, from)) {
          if (to_goal[to] == unreachable || !may_be_at(to, time, to_goal[to])) continue;
          for (Walk walk : walks) {
            if (stop && stop()) return std::nullopt;  // where tubes overlap, one time step has thousands of walks
            if (walk.paid + (time + to_goal[to]) * certificate_.unit >= least) continue;
            pay(walk, from, to, time);
            if (to == goal && from != goal && may_end(time) && cost_of_ending(walk, time) < least) return false;
            keep(std::move(walk), now[to]);
          }
        }
      }
    }
    return true;
  }

 private:
  using Rule = Constraint::Kind;

  bool applies(const Term& term) const { return term.agent == no_agent || term.agent == agent_; }

  /// By its own decisions, and by where those of others put them.
  bool may_be_at(Vertex vertex, Time time, Distance left) const {
    return std::ranges::none_of(certificate_.decisions, [&](const Decision& decision) {
      const auto [kind, place, from, first, last] = decision.constraint;
      if (decision.agent == agent_) {
        if (kind == Rule::finish_by) return time + left > first;
        return time == first && (kind == Rule::visit ? vertex != place : kind == Rule::avoid && vertex == place);
      }
      if (kind == Rule::visit) return time == first && vertex == place;
      return kind == Rule::finish_by && instance_.stays() && time >= first &&
             vertex == instance_.tasks[decision.agent].goal;
    });
  }

  bool may_end(Time time) const {
    const Vertex goal = instance_.tasks[agent_].goal;
    return std::ranges::none_of(certificate_.decisions, [&](const Decision& decision) {
      const auto [kind, place, from, first, last] = decision.constraint;
      if (time > first) return false;
      if (decision.agent == agent_) return kind == Rule::finish_after || kind == Rule::visit;
      return kind == Rule::visit && place == goal && instance_.stays();
    });
  }

  void pay(Walk& walk, Vertex from, Vertex to, Time time) const {
    for (const Charge& charge : charges_[to]) {
      const Term& term = charge.term;
      if (!applies(term) || term.kind == Kind::arrives) continue;
      if (term.kind == Kind::within) {
        if (term.tube->first == time) walk.tubes.insert(std::ranges::lower_bound(walk.tubes, &charge), &charge);
      } else if (term.kind != Kind::visits) {
        if (term.time == time && (term.kind == Kind::occupies || term.from == from)) walk.paid += charge.price;
      } else if (time >= term.time && !std::ranges::binary_search(walk.visits, &charge)) {
        walk.visits.insert(std::ranges::lower_bound(walk.visits, &charge), &charge);
        walk.paid += charge.price;
      }
    }
    std::erase_if(walk.tubes, [&](const Charge* charge) { return !is_inside(*charge->term.tube, to, time); });
    for (const Charge* charge : walk.tubes) walk.paid += charge->term.tube->last == time ? charge->price : 0;
    std::erase_if(walk.tubes, [&](const Charge* charge) { return charge->term.tube->last == time; });
  }

  /// With the time of the last arrival, and what holds from then on.
  Amount cost_of_ending(const Walk& walk, Time time) const {
    const Vertex goal = instance_.tasks[agent_].goal;
    const auto rests_inside = [&](const Tube& tube) {
      bool inside = instance_.stays();
      for (Time when = std::max(time, tube.first); when <= tube.last; ++when) inside &= is_inside(tube, goal, when);
      return inside;
    };
    Amount cost = walk.paid + time * certificate_.unit;
    for (const Charge* charge : walk.tubes) cost += rests_inside(*charge->term.tube) ? charge->price : 0;
    for (const auto& [term, price] : charges_[goal]) {
      const bool rests = term.kind == Kind::occupies || (term.kind == Kind::moves && term.from == term.to);
      const bool holds = term.kind == Kind::arrives  ? time <= term.time
                         : term.kind == Kind::within ? term.tube->first > time && rests_inside(*term.tube)
                                                     : rests && instance_.stays() && term.time > time;
      if (applies(term) && holds) cost += price;
    }
    return cost;
  }

  /// A walk is dropped for another that is no dearer even after paying for all of its visits, and for its own tubes.
  static void keep(Walk walk, std::vector<Walk>& rivals) {
    const auto beats = [](const Walk& one, const Walk& other) {
      Amount lead = other.paid - one.paid;
      return keeps_lead(lead, other.visits, one.visits) && keeps_lead(lead, one.tubes, other.tubes);
    };
    if (std::ranges::any_of(rivals, [&](const Walk& rival) { return beats(rival, walk); })) return;
    std::erase_if(rivals, [&](const Walk& rival) { return beats(walk, rival); });
    rivals.push_back(std::move(walk));
  }

  const Instance& instance_;
  const std::vector<std::vector<Charge>>& charges_;
  const Certificate& certificate_;
  Agent agent_;
};

}  // namespace

bool Audit::both_can_arrive(const Term& a, const Term& b, const StopRequested& stop) const {
  const Graph& graph = instance_.graph;
  const std::vector<Distance> left_a = distances_to(graph, a.to);
  const std::vector<Distance> left_b = distances_to(graph, b.to);
  std::set<std::pair<Vertex, Vertex>> now{{instance_.tasks[a.agent].start, instance_.tasks[b.agent].start}};
  for (Time time = 1; time <= std::max(a.time, b.time) && !now.empty(); ++time) {
    if (stop()) return true;
    for (const auto& [from_a, from_b] : std::exchange(now, {})) {
      if (!instance_.stays() && (from_a == a.to || from_b == b.to)) return true;
      for (const Vertex to_a : steps_from(graph, from_a)) {
        for (const Vertex to_b : steps_from(graph, from_b)) {
          const bool in_time = left_a[to_a] <= std::max(a.time - time, 0) && left_b[to_b] <= std::max(b.time - time, 0);
          if (in_time && to_a != to_b && (to_a != from_b || to_b != from_a)) now.emplace(to_a, to_b);
        }
      }
    }
  }
  return !now.empty();
}

bool Audit::both_can_stay_within(const Tube& a, const Tube& b, const StopRequested& stop) const {
  if (a.first != b.first || a.last != b.last) return true;
  std::set<std::pair<Vertex, Vertex>> now;
  for (const Tube::Place& one : a.places) {
    for (const Tube::Place& other : b.places) {
      if (one.vertex != other.vertex && one.times % 2 == 1 && other.times % 2 == 1)
        now.emplace(one.vertex, other.vertex);
    }
  }
  for (Time time = a.first + 1; time <= a.last; ++time) {
    if (stop()) return true;
    for (const auto& [from_a, from_b] : std::exchange(now, {})) {
      for (const Vertex to_a : steps_from(instance_.graph, from_a)) {
        if (!is_inside(a, to_a, time)) continue;
        for (const Vertex to_b : steps_from(instance_.graph, from_b)) {
          if (to_a != to_b && (to_a != from_b || to_b != from_a) && is_inside(b, to_b, time)) now.emplace(to_a, to_b);
        }
      }
    }
  }
  return !now.empty();
}

bool Audit::exclude_each_other(const Term& a, const Term& b, bool same_term, const StopRequested& stop) const {
  const bool for_one = !same_term && (a.agent == no_agent || b.agent == no_agent || a.agent == b.agent);
  const bool for_two = a.agent == no_agent || b.agent == no_agent || a.agent != b.agent;
  if (a.kind > Kind::within || b.kind > Kind::within) return false;
  if (a.kind == Kind::within || b.kind == Kind::within) {
    return a.kind == b.kind && a.agent != no_agent && !for_one &&
           (same_term || !both_can_stay_within(*a.tube, *b.tube, stop));
  }
  if (a.kind == Kind::arrives) {
    if (a.agent == no_agent || a.to != instance_.tasks[a.agent].goal || for_one) return false;
    if (b.kind == Kind::visits) return instance_.stays() && b.to == a.to && b.time >= a.time;
    return same_term || (b.kind == Kind::arrives && !both_can_arrive(a, b, stop));
  }
  if (b.kind == Kind::arrives) return exclude_each_other(b, a, same_term, stop);
  if (a.kind == Kind::visits || b.kind == Kind::visits) return !for_one && !for_two;
  bool together =
      a.kind == Kind::moves && b.kind == Kind::moves && a.time == b.time && a.from == b.to && a.to == b.from;
  bool apart = false;
  for (const Time time : {a.time - 1, a.time}) {
    if (place_at(a, time) == no_vertex || place_at(b, time) == no_vertex) continue;
    (place_at(a, time) == place_at(b, time) ? together : apart) = true;
  }
  return (apart || !for_one) && (together || !for_two);
}

std::optional<Cost> Audit::bound_of(const Certificate& certificate, const StopRequested& stop) {
  const auto& [unit, rows, prices, least, decisions] = certificate;
  const auto require = [](bool holds, const char* what, std::size_t number) {
    if (!holds) throw std::logic_error("the Lagrangian bound fails its audit: " + (what + std::to_string(number)));
  };
  bool stopped = false;
  const StopRequested has_stopped = [&] { return stopped = stopped || (stop && stop()); };
  Amount total = 0;
  std::set<Row> valid;
  std::vector<std::vector<Charge>> charges(instance_.graph.size());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (prices[index] == 0) continue;
    const Row& row = rows[index];
    require(prices[index] > 0, "the price is negative in row ", index);
    for (std::size_t one = valid_.contains(row) ? row.size() : 0; one < row.size(); ++one) {
      if (has_stopped()) return std::nullopt;
      for (std::size_t other = 0; other <= one; ++other) {
        const bool exclusive = exclude_each_other(row[one], row[other], one == other, has_stopped);
        if (stopped) return std::nullopt;
        require(exclusive, "a plan could meet two terms of row ", index);
      }
    }
    valid.insert(row);
    for (const Term& term : row) {
      if (!term.tube) charges[term.to].push_back({term, prices[index]});
      for (std::size_t at = 0; term.tube && at < term.tube->places.size(); ++at) {
        if (term.tube->places[at].times % 2 == 1)
          charges[term.tube->places[at].vertex].push_back({term, prices[index]});
      }
    }
    total -= prices[index];
  }
  valid_ = std::move(valid);
  for (Agent agent = 0; agent < instance_.agents(); ++agent) {
    const std::optional<bool> holds =
        PathCheck(instance_, charges, certificate, agent).none_costs_less(least[agent], stop);
    if (!holds) return std::nullopt;
    require(*holds, "there is a cheaper path for agent ", agent);
    total += least[agent];
  }
  return (total + unit - 1) / unit;
}

}  // namespace bnb::mapf::detail
