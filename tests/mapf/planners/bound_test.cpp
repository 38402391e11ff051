#include <doctest/doctest.h>

#include "bound/audit.hpp"
#include "bound/deadlines.hpp"
#include "bound/pricer.hpp"
#include "bound/separator.hpp"
#include "bound/splits.hpp"
#include "bound/tubes.hpp"
#include "instances.hpp"

namespace bnb::mapf::test {
namespace {

using detail::Constraint;
using detail::Decision;
using detail::Price;
using detail::Row;
using detail::Term;

/// Every path of an agent that arrives by `limit`, cut at its arrival.
std::vector<Path> all_paths(const Instance& instance, const GoalDistances& distances, Agent agent, Time limit) {
  std::vector<Path> done;
  std::vector<Path> partial{{instance.tasks[agent].start}};
  while (!partial.empty()) {
    const Path path = std::move(partial.back());
    partial.pop_back();
    const Time time = static_cast<Time>(path.size() - 1);
    if (time + distances.of(agent)[path.back()] > limit) continue;
    if (path.back() == instance.tasks[agent].goal && arrival(path) == time) done.push_back(path);
    partial.emplace_back(path).push_back(path.back());
    for (const Vertex to : instance.graph.successors(path.back())) partial.emplace_back(path).push_back(to);
  }
  return done;
}

/// A tiny instance, each agent's paths of little delay, and the rows that a random mix of them overloads. The agents
/// of each third one disappear.
struct Sample {
  static constexpr Time delay = 3;

  explicit Sample(int seed) : instance(tiny_instance(seed)), distances(instance), random(seed) {
    if (seed % 3 == 2) instance.at_goal = AtGoal::disappear;
    detail::Pool mixed(instance.agents());
    detail::Pool hurried(instance.agents());
    for (Agent agent = 0; agent < instance.agents(); ++agent) {
      paths.push_back(all_paths(instance, distances, agent, distances.length(agent) + delay));
      for (const double weight : {0.5, 0.3, 0.2}) {
        mixed[agent].push_back({.path = any_path(agent), .weight = weight, .rows = {}});
      }
      hurried[agent] = {{.path = std::ranges::min(paths[agent], {}, &Path::size), .weight = 1, .rows = {}}};
    }
    detail::Separator separator(instance);
    for (Time time = 1; separator.step_rows(mixed, time, meter, rows);) ++time;
    for (Agent agent = 0; agent < instance.agents() && instance.stays(); ++agent) {
      separator.goal_rows(mixed, agent, meter, rows);
    }
    detail::Deadlines deadlines(instance, distances);
    detail::Tubes tubes(instance, distances);
    for (Agent second = 0; second < instance.agents(); ++second) {
      for (Agent first = 0; first < second; ++first) {
        deadlines.separate(hurried, first, second, meter, rows);
        for (const auto* pool : {&mixed, &hurried}) tubes.separate(*pool, first, second, 1 + seed % 3, meter, rows);
      }
    }
    for (std::size_t row = 0; row < rows.size(); ++row) prices.push_back(random.below(2 * detail::step_price));
  }

  const Path& any_path(Agent agent) { return paths[agent][random.below(paths[agent].size())]; }

  Vertex place(const Path& path, Time time) const {
    return instance.stays() || time < std::ssize(path) ? position_at(path, time) : no_vertex;
  }

  bool collide(const Path& a, const Path& b) const {
    for (Time time = 0; time < std::max(a.size(), b.size()); ++time) {
      if (place(a, time) == no_vertex || place(b, time) == no_vertex) break;
      if (place(a, time) == place(b, time)) return true;
      if (place(a, time) == place(b, time + 1) && place(a, time + 1) == place(b, time)) return true;
    }
    return false;
  }

  /// How many of a row's terms hold for one agent's path, from their definitions.
  int load(const Row& row, Agent agent, const Path& path) const {
    return static_cast<int>(std::ranges::count_if(row, [&](const Term& term) {
      if (term.agent != detail::no_agent && term.agent != agent) return false;
      bool holds = place(path, term.time) == term.to;
      switch (term.kind) {
        case Term::Kind::moves:
          return holds && place(path, term.time - 1) == term.from;
        case Term::Kind::arrives:
          return arrival(path) <= term.time;
        case Term::Kind::visits:
          for (Time time = term.time; time < std::ssize(path); ++time) holds |= path[time] == term.to;
          return holds;
        case Term::Kind::within:
          for (Time time = term.tube->first; time <= term.tube->last; ++time) {
            if (!term.tube->contains(place(path, time), time)) return false;
          }
          return true;
        default:
          return holds;
      }
    }));
  }

  /// Whether a valid plan could load the row twice, as far as the listed paths tell.
  bool breaks(const Row& row) const {
    std::vector<std::pair<Agent, const Path*>> users;
    for (Agent agent = 0; agent < instance.agents(); ++agent) {
      for (const Path& path : paths[agent]) {
        const int times = load(row, agent, path);
        if (times == 0) continue;
        const auto passes = [&](const auto& user) { return user.first != agent && !collide(path, *user.second); };
        if (times > 1 || std::ranges::any_of(users, passes)) return true;
        users.emplace_back(agent, &path);
      }
    }
    return false;
  }

  /// Takes up to three decisions, each at a time and place that one of the listed paths has.
  void decide() {
    for (auto count = random.below(4); count > 0 && !paths.empty(); --count) {
      const auto agent = static_cast<Agent>(random.below(instance.agents()));
      const Path& path = any_path(agent);
      const auto time = static_cast<Time>(random.below(path.size()));
      const Constraint choices[] = {Constraint::finish_by(arrival(path)), Constraint::finish_after(time),
                                    Constraint::visit(path[time], time), Constraint::avoid(path[time], time, time)};
      decisions.push_back({agent, choices[random.below(time == 0 || path[time] == path.back() ? 2 : 4)]});
    }
    bans = detail::bans_of(instance, decisions);
  }

  /// Whether the path keeps its agent's decisions, and is out of the way of those of the others.
  bool allows(Agent agent, const Path& path) const {
    return std::ranges::all_of(decisions, [&](const Decision& decision) {
      const auto [kind, vertex, from, time, last] = decision.constraint;
      const bool own = decision.agent == agent;
      if (kind == Constraint::Kind::visit) return own == (place(path, time) == vertex);
      if (kind == Constraint::Kind::avoid) return !own || place(path, time) != vertex;
      if (kind == Constraint::Kind::finish_after) return !own || arrival(path) > time;
      const Row closed{{Term::Kind::visits, time, no_vertex, instance.tasks[decision.agent].goal}};
      return own ? arrival(path) <= time : !instance.stays() || load(closed, agent, path) == 0;
    });
  }

  Price paid(Agent agent, const Path& path) const {
    Price sum = arrival(path) * detail::step_price;
    for (std::size_t row = 0; row < rows.size(); ++row) sum += load(rows[row], agent, path) * prices[row];
    return sum;
  }

  /// No path that is not listed costs less.
  Price ceiling(Agent agent) const { return (distances.length(agent) + delay + 1) * detail::step_price; }

  Price least(Agent agent) const {
    Price least = ceiling(agent);
    for (const Path& path : paths[agent]) least = allows(agent, path) ? std::min(least, paid(agent, path)) : least;
    return least;
  }

  void charge(detail::Pricer& pricer) {
    std::vector<detail::Charge> charges;
    std::set<std::uint64_t> known;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (!known.insert(detail::fingerprint(rows[row])).second) prices[row] = 0;
      if (prices[row] > 0) charges.push_back({rows[row], detail::fingerprint(rows[row]), prices[row]});
    }
    for (const Term& ban : bans) charges.push_back({{&ban, 1}, ~detail::fingerprint({&ban, 1}), detail::prohibitive});
    pricer.set_charges(std::move(charges), meter);
  }

  Instance instance;
  GoalDistances distances;
  Random random;
  std::vector<std::vector<Path>> paths;
  std::vector<Row> rows;
  std::vector<Price> prices;
  std::vector<Decision> decisions;
  std::vector<Term> bans;
  StopRequested never;
  detail::Meter meter{plenty, never};
};

}  // namespace

TEST_CASE("no path loads a row twice, and any two paths that load a row collide") {
  std::map<std::string, int> seen;
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Sample sample(seed);
    for (const Row& row : sample.rows) {
      REQUIRE(!sample.breaks(row));
      const bool personal = std::ranges::any_of(row, [](const Term& term) { return term.agent != detail::no_agent; });
      ++seen[row[0].kind == Term::Kind::occupies  ? "vertex"
             : row[0].kind == Term::Kind::within  ? "tube"
             : row[1].kind == Term::Kind::visits  ? "goal"
             : row[0].kind == Term::Kind::arrives ? "deadline"
             : row[0].time != row[1].time         ? "corridor"
             : personal                           ? "clique"
                                                  : "edge"];
    }
  }
  for (const std::string kind : {"vertex", "edge", "corridor", "clique", "goal", "deadline", "tube"}) {
    CAPTURE(kind);
    CHECK(seen[kind] >= 10);
  }
}

TEST_CASE("the bans of decisions hold for just the paths that break them") {
  int broken = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Sample sample(seed);
    sample.decide();
    for (Agent agent = 0; agent < sample.instance.agents(); ++agent) {
      for (const Path& path : sample.paths[agent]) {
        const bool banned = std::ranges::any_of(sample.bans, [&](const Term& ban) {
          return ban.concerns(agent) && ban.holds(path, sample.instance.stays());
        });
        if (banned == sample.allows(agent, path)) FAIL("agent ", agent);
        broken += banned;
      }
    }
  }
  CHECK(broken > 1000);
}

TEST_CASE("pricing finds the cheapest of all paths as prices and decisions change, and stays below it when cut short") {
  int detours = 0;
  int cut_short = 0;
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Sample sample(seed);
    const detail::Occupancy nobody(sample.instance.graph.size(), sample.instance.agents(), sample.instance.at_goal);
    detail::Pricer pricer(sample.instance, sample.distances, nobody, 1 << 20);
    detail::Pricer cramped(sample.instance, sample.distances, nobody, 256);
    for (int round = 0; round < 3; ++round) {
      CAPTURE(round);
      sample.charge(pricer);
      sample.charge(cramped);
      for (Agent agent = 0; agent < sample.instance.agents(); ++agent) {
        const Price expected = sample.least(agent);
        Path path;
        REQUIRE(pricer.cheapest(agent, sample.ceiling(agent), 0, sample.meter, path) == expected);
        if (expected < sample.ceiling(agent)) {
          REQUIRE(std::ranges::count(sample.paths[agent], path) == 1);
          CHECK(sample.allows(agent, path));
          CHECK(sample.paid(agent, path) == expected);
          detours += arrival(path) > sample.distances.length(agent);
        }
        const Price rough = cramped.cheapest(agent, sample.ceiling(agent), 0, sample.meter, path);
        REQUIRE(rough <= expected);
        cut_short += rough < expected;
      }
      for (Price& price : sample.prices) price = sample.random.chance(0.3) ? price / 2 : price;
      sample.decisions.clear();
      sample.decide();
    }
  }
  CHECK(detours > 100);
  CHECK(cut_short > 100);
}

TEST_CASE("the audit accepts true rows and prices, and refuses a path that is priced too high") {
  int refused = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Sample sample(seed);
    if (sample.paths.empty()) continue;
    if (seed % 4 != 0) sample.decide();
    for (Price& price : sample.prices) price /= 4;
    detail::Pricing pricing{sample.rows, sample.prices, {}};
    for (Agent agent = 0; agent < sample.instance.agents(); ++agent) pricing.least.push_back(sample.least(agent));
    // A row that nobody meets takes up the fraction, so that the audit has no surplus by which to lower a least cost.
    const Price total = std::reduce(pricing.least.begin(), pricing.least.end()) -
                        std::reduce(pricing.prices.begin(), pricing.prices.end());
    const Price fraction = (total - 1) & (detail::step_price - 1);
    pricing.rows.push_back({{Term::Kind::moves, 0, 0, 0}});
    pricing.prices.push_back(fraction);
    const Cost bound = (total - fraction - 1) / detail::step_price + 1;
    detail::Audit audit(sample.instance);
    CHECK(audit.leaf(pricing, sample.decisions, bound, {}).value().least == pricing.least);
    CHECK_THROWS_WITH_AS(audit.leaf(pricing, sample.decisions, bound + 1, {}), doctest::Contains("add up"),
                         std::logic_error);
    if (sample.decisions.empty()) CHECK(bound <= optimum(sample.instance).value_or(bound));
    const auto agent = static_cast<Agent>(sample.random.below(sample.instance.agents()));
    if (pricing.least[agent]++ == sample.ceiling(agent)) continue;
    ++pricing.prices.back();
    ++refused;
    CHECK_THROWS_WITH_AS(audit.leaf(pricing, sample.decisions, bound, {}), doctest::Contains("cheaper path"),
                         std::logic_error);
  }
  CHECK(refused > 200);
}

TEST_CASE("the audit can be stopped within a time step") {
  constexpr Time deadline = 200;
  const Instance instance{Graph::grid(100, 100, std::vector<bool>(10'000, true)), {{0, 1}}};
  // The agent is to arrive late, and cannot do so at once, which only a search of the whole grid shows.
  const std::vector<Decision> decisions{{0, Constraint::finish_after(deadline)}, {0, Constraint::visit(3, deadline)}};
  const detail::Pricing pricing{{}, {}, {(deadline + 2) * detail::step_price}};
  int asks = 0;
  CHECK(detail::Audit(instance).leaf(pricing, decisions, deadline + 2, [&] { return ++asks < 0; }));
  CHECK(asks > 2 * deadline);
  CHECK(!detail::Audit(instance).leaf(pricing, decisions, deadline + 2, [&] { return --asks < 100; }));
  CHECK(asks == 99);
}

TEST_CASE("the audit refuses a row that two paths without a collision can load") {
  std::array<int, 2> refused = {};
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Sample sample(seed);
    for (Row row : sample.rows) {
      Term& term = row[sample.random.below(row.size())];
      if (term.tube) {
        detail::Tube wider = *term.tube;
        for (auto& place : wider.places) place.times |= place.times << 1 | place.times >> 1;
        term.tube = std::make_shared<detail::Tube>(std::move(wider));
      } else {
        ++term.time;
      }
      if (!sample.breaks(row)) continue;
      ++refused[term.tube != nullptr];
      const detail::Pricing pricing{{row}, {1}, std::vector<Price>(sample.instance.agents())};
      CHECK_THROWS_WITH_AS(detail::Audit(sample.instance).leaf(pricing, {}, 0, {}), doctest::Contains("two terms"),
                           std::logic_error);
    }
  }
  CHECK(refused[0] > 50);
  CHECK(refused[1] > 20);
}

}  // namespace bnb::mapf::test
