#include "leaf_check.hpp"

#include "labels.hpp"

namespace bnb::mapf::detail::proof {
namespace {

using Kind = Term::Kind;

/// A term with the price of its row.
struct Charge {
  const Term* term;
  Amount price;
};

/// The same for `at` and `move`.
struct Toll {
  Time time;
  /// Negative for `at`.
  Place from;
  Agent agent;
  Amount price;
};

}  // namespace

Cost bound_of(const Leaf& leaf, Amount step_price) {
  Amount total = 0;
  for (const Amount least : leaf.least) total += least;
  for (const PricedRow& row : leaf.prices) total -= row.price;
  return total > 0 ? (total + step_price - 1) / step_price : total / step_price;
}

/// A leaf's charges, and room for the searches.
struct LeafCheck::Tables {
  explicit Tables(const Network& network)
      : tolls(network.size()), personal(network.agents()), now(network.size()), next(network.size()) {}

  void file(const Leaf& leaf) {
    for (const Place place : tolled) tolls[place].clear();
    for (const Agent agent : charged) personal[agent].clear();
    tolled.clear();
    charged.clear();
    for (const auto& [row, price] : leaf.prices) {
      for (const Term& term : row->terms) {
        if (term.kind != Kind::at && term.kind != Kind::move) {
          if (personal[term.agent].empty()) charged.push_back(term.agent);
          personal[term.agent].push_back({&term, price});
        } else if (term.place < std::ssize(tolls) && (term.kind == Kind::at || term.time > 0)) {
          if (tolls[term.place].empty()) tolled.push_back(term.place);
          tolls[term.place].push_back({term.time, term.kind == Kind::at ? -1 : term.from, term.agent, price});
        }
      }
    }
    for (const Place place : tolled) std::ranges::sort(tolls[place], {}, &Toll::time);
  }

  /// By place, and then by rising time.
  std::vector<std::vector<Toll>> tolls;
  std::vector<Place> tolled;
  /// By agent.
  std::vector<std::vector<Charge>> personal;
  std::vector<Agent> charged;
  Labels now;
  Labels next;
};

/// Follows all paths of one agent that may cost less than `least`, one time step after another.
class LeafCheck::PathSearch {
 public:
  PathSearch(LeafCheck& check, std::span<const Decision> decisions, Agent agent, Amount least, Pace& pace)
      : network_(check.network_),
        tables_(*check.tables_),
        step_price_(check.step_price_),
        decisions_(decisions),
        agent_(agent),
        goal_(network_.goal(agent)),
        least_(least),
        left_(check.network_.distances(agent, pace)),
        soonest_(left_(network_.start(agent))),
        pace_(pace) {}

  bool finds_cheaper_path() {
    for (Time time = soonest_; time * step_price_ < least_; ++time) endings_.push_back(ending(time));
    floors_ = endings_;
    for (auto at = std::ssize(floors_) - 2; at >= 0; --at) floors_[at] = std::min(floors_[at], floors_[at + 1]);
    if (floor(0, network_.start(agent_)) >= least_) return false;

    for (const Charge& charge : tables_.personal[agent_]) {
      if (charge.term->kind == Kind::arrives) continue;
      lasting_.push_back(charge.term);
      prices_.push_back(charge.price);
    }
    begin_time(0);
    paid_.assign(1, 0);
    risks_ = fresh_;
    enter(-1, network_.start(agent_));
    while (!found_ && !tables_.next.places().empty()) {
      std::swap(tables_.now, tables_.next);
      begin_time(time_ + 1);
      for (const Place from : tables_.now.places()) {
        settle(from);
        network_.for_each_step(from, [&](Place to) { enter(from, to); });
      }
    }
    return found_;
  }

 private:
  bool concerns(const Toll& toll) const { return toll.agent == anyone || toll.agent == agent_; }
  static bool is_inside(const Term& tube, Time time, Place place) {
    return std::ranges::binary_search(tube.layers[time - tube.time], place);
  }

  /// Whether a last arrival at this time meets the term, or the rest of it if it has begun.
  bool follows(Time arrival, const Term& term) const {
    if (term.kind == Kind::arrives) return arrival <= term.time;
    const Time first = std::max(arrival, term.time);
    const Time last = term.kind == Kind::within ? term.last() : first;
    if (last > arrival && !network_.stays()) return false;
    if (term.kind != Kind::within) return term.place == goal_;
    for (Time time = first; time <= last; ++time) {
      if (!is_inside(term, time, goal_)) return false;
    }
    return true;
  }

  /// What a last arrival at this time costs, with all that begins later.
  Amount ending(Time arrival) const {
    pace_.add(1 + decisions_.size() + tables_.personal[agent_].size() + tables_.tolls[goal_].size());
    for (const auto& [term, holds] : decisions_) {
      if (term.kind == Kind::at && term.time <= arrival) continue;
      const bool meets = follows(arrival, term);
      if (term.agent == agent_ ? meets != holds : term.kind == Kind::at && holds && meets) return least_;
    }
    Amount cost = arrival * step_price_;
    for (const auto& [term, price] : tables_.personal[agent_]) {
      if ((term->kind == Kind::arrives || term->time > arrival) && follows(arrival, *term)) cost += price;
    }
    for (const Toll& toll : tables_.tolls[goal_]) {
      const bool rests = network_.stays() && toll.time > arrival && (toll.from < 0 || toll.from == goal_);
      if (rests && concerns(toll)) cost += toll.price;
    }
    return cost;
  }

  /// The least that the end of a path costs which is here at this time.
  Amount floor(Time time, Place place) const {
    const Time index = std::max(time + left_(place) - soonest_, 0);
    return index < std::ssize(floors_) ? floors_[index] : least_;
  }

  void begin_time(Time time) {
    time_ = time;
    tables_.next.reset(prices_);
    fresh_.assign(tables_.next.words(), 0);
    going_on_.assign(fresh_.size(), 0);
    for (std::size_t bit = 0; bit < lasting_.size(); ++bit) {
      const Term& term = *lasting_[bit];
      // A visit is no risk once it is too late for a cheap path.
      const bool goes_on = term.kind == Kind::within ? time <= term.last() : floor(time, term.place) < least_;
      fresh_[bit / 64] |= std::uint64_t{term.time == time} << bit % 64;
      going_on_[bit / 64] |= std::uint64_t{goes_on} << bit % 64;
    }
    pace_.add(1 + lasting_.size() + decisions_.size());
    required_.clear();
    barred_.clear();
    for (const auto& [term, holds] : decisions_) {
      const bool own = term.agent == agent_;
      if (term.kind == Kind::at && term.time == time && (own || holds)) {
        (own && holds ? required_ : barred_).push_back(term.place);
      } else if (term.kind == Kind::arrives && term.time <= time && !own && holds && network_.stays()) {
        barred_.push_back(network_.goal(term.agent));
      }
    }
  }

  /// Lists the labels of a place at the time before, after what being there does to their risks.
  void settle(Place place) {
    paid_.clear();
    risks_.clear();
    tables_.now.for_each_at(place, [&](Amount paid, Bits risks) {
      for (std::size_t index = 0; index < risks.size(); ++index) {
        std::uint64_t left = risks[index];
        for_each_bit(index, left, [&](std::size_t bit) {
          const Term& term = *lasting_[bit];
          const bool is_tube = term.kind == Kind::within;
          const bool here = is_tube ? is_inside(term, time_ - 1, place) : term.place == place;
          const bool pays = here && (!is_tube || term.last() < time_);
          if (pays) paid += prices_[bit];
          if (pays || (is_tube && !here)) left ^= std::uint64_t{1} << bit % 64;
        });
        risks_.push_back((left & going_on_[index]) | fresh_[index]);
      }
      paid_.push_back(paid);
    });
  }

  /// Moves the listed labels on. At time 0 they come from nowhere.
  void enter(Place from, Place to) {
    const Amount room = least_ - floor(time_, to);
    if (room <= 0 || std::ranges::count(barred_, to) > 0) return;
    if (std::ranges::count(required_, to) < std::ssize(required_)) return;
    Amount due = 0;
    for (const Toll& toll : std::ranges::equal_range(tables_.tolls[to], time_, {}, &Toll::time)) {
      if (concerns(toll) && (toll.from < 0 || toll.from == from)) due += toll.price;
    }
    for (std::size_t label = 0; label < paid_.size(); ++label) {
      const Amount paid = paid_[label] + due;
      if (paid >= room) continue;
      const Bits risks(risks_.data() + label * fresh_.size(), fresh_.size());
      found_ = found_ || (to == goal_ && from != goal_ && ends_cheaply(paid, risks));
      pace_.add(tables_.next.keep(to, paid, risks));
    }
  }

  bool ends_cheaply(Amount paid, Bits risks) const {
    for (std::size_t index = 0; index < risks.size(); ++index) {
      for_each_bit(index, risks[index],
                   [&](std::size_t bit) { paid += follows(time_, *lasting_[bit]) ? prices_[bit] : 0; });
    }
    return paid + endings_[time_ - soonest_] < least_;
  }

  const Network& network_;
  Tables& tables_;
  Amount step_price_;
  std::span<const Decision> decisions_;
  Agent agent_;
  Place goal_;
  Amount least_;
  Network::Distances left_;
  Time soonest_;
  Pace& pace_;
  /// For each arrival from the soonest that could be cheap: its `ending`, and the least of that and all later ones.
  std::vector<Amount> endings_;
  std::vector<Amount> floors_;
  /// The agent's `visits` and `within` terms, which are the bits of a set of risks.
  std::vector<const Term*> lasting_;
  std::vector<Amount> prices_;

  Time time_ = 0;
  /// The risks that begin at this time, and those that are still open.
  std::vector<std::uint64_t> fresh_;
  std::vector<std::uint64_t> going_on_;
  std::vector<Place> required_;
  std::vector<Place> barred_;
  /// The labels that `settle` has listed.
  std::vector<Amount> paid_;
  std::vector<std::uint64_t> risks_;
  bool found_ = false;
};

LeafCheck::LeafCheck(Network& network, Amount step_price)
    : network_(network), step_price_(step_price), tables_(std::make_unique<Tables>(network)) {}
LeafCheck::~LeafCheck() = default;

std::optional<Agent> LeafCheck::first_with_cheaper_path(const Leaf& leaf, std::span<const Agent> members,
                                                        std::span<const Decision> decisions, Pace& pace) {
  tables_->file(leaf);
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (PathSearch(*this, decisions, members[index], leaf.least[index], pace).finds_cheaper_path())
      return members[index];
  }
  return std::nullopt;
}

}  // namespace bnb::mapf::detail::proof
