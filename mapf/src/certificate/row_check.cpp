#include "row_check.hpp"

#include <algorithm>

namespace bnb::mapf::detail::proof {
namespace {

using Kind = Term::Kind;
/// Where two agents are, as indexes into their lists of places.
using Pair = std::pair<std::uint32_t, std::uint32_t>;

/// A joint search that meets more pairs of places proves nothing.
constexpr std::size_t most_pairs = 1 << 23;

/// The places of one agent of a joint search at one time.
struct Side {
  std::vector<Place> places;
  /// The next time's places, and for each of the present ones the indexes of those to which it leads.
  std::vector<Place> next = {};
  std::vector<std::uint32_t> moves = {};
  std::vector<std::size_t> first_move = {};

  template <class Allowed>
  void find_moves(const Network& network, Allowed allowed) {
    next.clear();
    first_move.assign(1, 0);
    for (const Place from : places) {
      network.for_each_step(from, [&](Place to) {
        if (allowed(to)) next.push_back(to);
      });
      first_move.push_back(next.size());
    }
    moves.assign(next.begin(), next.end());
    std::ranges::sort(next);
    next.erase(std::unique(next.begin(), next.end()), next.end());
    for (std::uint32_t& move : moves) move = std::ranges::lower_bound(next, static_cast<Place>(move)) - next.begin();
  }

  std::span<const std::uint32_t> moves_of(std::uint32_t index) const {
    return {moves.data() + first_move[index], moves.data() + first_move[index + 1]};
  }
};

/// The pairs of places at which two agents can be without having collided, one time after another.
class JointSearch {
 public:
  JointSearch(const Network& network, std::vector<Place> first, std::vector<Place> second)
      : network_(network), one_{std::move(first)}, other_{std::move(second)} {
    for (std::uint32_t u = 0; u < one_.places.size(); ++u) {
      for (std::uint32_t w = 0; w < other_.places.size(); ++w) {
        if (one_.places[u] != other_.places[w]) pairs_.emplace_back(u, w);
      }
    }
  }

  /// Whether no pair is left by the time `last`. `allowed(side, time, place)` says where each may go. It gives up where
  /// `may_leave(place, place)` says that one of them may disappear.
  template <class Allowed, class MayLeave>
  bool is_blocked(Time time, Time last, Allowed allowed, MayLeave may_leave, Pace& pace) {
    for (std::size_t met = pairs_.size(); !pairs_.empty(); met += pairs_.size()) {
      const auto leaves = [&](Pair pair) { return may_leave(one_.places[pair.first], other_.places[pair.second]); };
      if (time++ >= last || met > most_pairs || std::ranges::any_of(pairs_, leaves)) return false;
      one_.find_moves(network_, [&](Place place) { return allowed(0, time, place); });
      other_.find_moves(network_, [&](Place place) { return allowed(1, time, place); });
      step(pace);
    }
    return true;
  }

 private:
  void step(Pace& pace) {
    // For each place of the first agent, the pairs that can come to it.
    std::vector<std::pair<std::uint32_t, Pair>> coming;
    for (const Pair& pair : pairs_) {
      for (const std::uint32_t to : one_.moves_of(pair.first)) coming.emplace_back(to, pair);
    }
    std::ranges::sort(coming, {}, [](const auto& entry) { return entry.first; });
    pairs_.clear();
    std::vector<std::uint32_t> seen_with(other_.next.size(), UINT32_MAX);
    for (const auto& [to, pair] : coming) {
      const Place place = one_.next[to];
      const bool is_oncoming = place == other_.places[pair.second];
      for (const std::uint32_t other_to : other_.moves_of(pair.second)) {
        const Place other_place = other_.next[other_to];
        if (seen_with[other_to] == to || other_place == place) continue;
        if (is_oncoming && other_place == one_.places[pair.first]) continue;
        seen_with[other_to] = to;
        pairs_.emplace_back(to, other_to);
      }
    }
    pace.add(coming.size() + one_.moves.size() + other_.moves.size());
    one_.places.swap(one_.next);
    other_.places.swap(other_.next);
  }

  const Network& network_;
  Side one_;
  Side other_;
  std::vector<Pair> pairs_;
};

bool tubes_block(const Term& a, const Term& b, const Network& network, Pace& pace) {
  if (a.time != b.time || a.last() != b.last()) return false;
  const auto inside = [&](int side, Time time, Place place) {
    return std::ranges::binary_search((side == 0 ? a : b).layers[time - a.time], place);
  };
  const auto never = [](Place, Place) { return false; };
  return JointSearch(network, a.layers[0], b.layers[0]).is_blocked(a.time, a.last(), inside, never, pace);
}

bool deadlines_block(const Term& a, const Term& b, Network& network, Pace& pace) {
  const std::array left{network.distances(a.agent, pace), network.distances(b.agent, pace)};
  const auto in_time = [&](int side, Time time, Place place) {
    return left[side](place) <= std::max((side == 0 ? a : b).time - time, 0);
  };
  const auto may_leave = [&](Place one, Place other) {
    return !network.stays() && (one == network.goal(a.agent) || other == network.goal(b.agent));
  };
  return JointSearch(network, {network.start(a.agent)}, {network.start(b.agent)})
      .is_blocked(0, std::max(a.time, b.time), in_time, may_leave, pace);
}

/// Where a term puts its agent at a time, if it does.
std::optional<Place> pinned(const Term& term, Time time) {
  if (term.kind == Kind::move && time == term.time - 1) return term.from;
  if ((term.kind == Kind::move || term.kind == Kind::at) && time == term.time) return term.place;
  return std::nullopt;
}

/// Whether at some time both terms name a place, and it is the same, or is not.
bool pin_at_one_time(const Term& a, const Term& b, bool same) {
  return std::ranges::any_of(std::array{a.time - 1, a.time}, [&](Time time) {
    const auto one = pinned(a, time);
    const auto other = pinned(b, time);
    return one && other && (one == other) == same;
  });
}

/// Two agents cannot meet one term each.
bool collide(const Term& a, const Term& b, Network& network, Pace& pace) {
  if (pin_at_one_time(a, b, true)) return true;
  const auto are = [&](Kind one, Kind other) { return a.kind == one && b.kind == other; };
  if (are(Kind::move, Kind::move)) return a.time == b.time && a.from == b.place && a.place == b.from;
  if (are(Kind::visits, Kind::arrives)) return collide(b, a, network, pace);
  if (are(Kind::arrives, Kind::visits)) return network.stays() && b.place == network.goal(a.agent) && a.time <= b.time;
  if (are(Kind::arrives, Kind::arrives)) return deadlines_block(a, b, network, pace);
  return are(Kind::within, Kind::within) && tubes_block(a, b, network, pace);
}

}  // namespace

bool is_valid_row(const Row& row, Network& network, Pace& pace) {
  // A term for anyone is `at` or `move`, which no two agents can meet.
  for (auto a = row.terms.begin(); a != row.terms.end(); ++a) {
    for (auto b = a + 1; b != row.terms.end(); ++b) {
      const bool open = a->agent == anyone || b->agent == anyone;
      if ((open || a->agent == b->agent) && !pin_at_one_time(*a, *b, false)) return false;
      if ((open || a->agent != b->agent) && !collide(*a, *b, network, pace)) return false;
    }
    pace.add(row.terms.size());
  }
  return true;
}

}  // namespace bnb::mapf::detail::proof
