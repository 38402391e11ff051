// usage: cases CASES VERDICTS
// Writes real, corrupted and made-up certificates with their instances for driver.ml, and the C++ verdict on each.
// It fails if the checker accepts a bound that brute force refutes.
#include <bnb/cbs/certify.hpp>
#include <bnb/mapf/certificate/format.hpp>

#include "plugins/cbs_differential/composed_instance.hpp"

#include <fstream>
#include <iostream>
#include <sstream>

namespace bnb::mapf::test {
namespace {

namespace proof = detail::proof;
using Lines = std::vector<std::vector<std::string>>;

proof::Place places_of(const Graph& graph) { return graph.is_grid() ? graph.width() * graph.height() : graph.size(); }

class Cases {
 public:
  Cases(const char* cases, const char* verdicts) : cases_(cases), verdicts_(verdicts) {}

  void add(const Instance& instance, const std::string& text, Cost optimum) {
    const Graph& graph = instance.graph;
    std::ostringstream edges;
    int count = 0;
    for (Vertex from = 0; from < graph.size(); ++from) {
      for (const Vertex to : graph.successors(from)) {
        edges << ' ' << proof::place_of(graph, from) << ' ' << proof::place_of(graph, to);
        ++count;
      }
    }
    cases_ << places_of(graph) << ' ' << instance.stays() << ' ' << count << edges.str() << ' ' << instance.agents();
    for (const auto [start, goal] : instance.tasks)
      cases_ << ' ' << proof::place_of(graph, start) << ' ' << proof::place_of(graph, goal);
    cases_ << ' ' << text.size() << '\n' << text;
    try {
      const Verification verdict = verify_certificate(instance, text, "case");
      if (verdict && (verdict.bound > optimum || verdict.objective < optimum))
        throw std::logic_error("accepted:\n" + text);
      verdicts_ << verdict.fault.value_or("true " + std::to_string(verdict.bound) + ' ' +
                                          std::to_string(verdict.objective))
                << '\n';
    } catch (const FormatError& error) {
      verdicts_ << error.what() << '\n';
    }
  }

 private:
  std::ofstream cases_;
  std::ofstream verdicts_;
};

std::string corrupted(const std::string& text, Random& random) {
  Lines lines;
  std::istringstream all(text);
  for (std::string line; std::getline(all, line);) {
    std::istringstream words(line);
    lines.emplace_back(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
  }
  // Rows are most of the lines, so a kind of line is drawn first.
  const std::string kind =
      std::array{"bound", "objective", "path", "row", "row", "group", "split", "leaf", "leaf"}[random.below(9)];
  auto at = lines.begin() + random.below(lines.size());
  for (int tries = 0; tries < 200 && at->front() != kind; ++tries) at = lines.begin() + random.below(lines.size());
  const auto word = at->begin() + (at->size() == 1 ? 0 : 1 + random.below(at->size() - 1));
  const int change = random.below(20);
  if (change == 0) {
    lines.erase(at);
  } else if (change == 1) {
    std::swap(*at, lines[random.below(lines.size())]);
  } else if (change == 2) {
    at->erase(word);
  } else if (change == 3) {
    at->insert(word, std::string(*word));
  } else if (change == 4 || !std::isdigit(word->front())) {
    *word = std::array{"*", "/", "at", "visits", "0", "-1", "#", "99999999999999999999"}[random.below(8)];
  } else {
    const std::int64_t number = std::stoll(*word);
    *word = std::to_string(
        std::array<std::int64_t, 5>{number + 1, number - 1, number + 2, 3 * number, random.below(9)}[random.below(5)]);
  }
  std::string result;
  for (const auto& line : lines) {
    for (const std::string& each : line) result += each + ' ';
    result += random.chance(0.9) ? "\n" : "\r\n";
  }
  return result;
}

/// Also one that no solver would write: at time 0, on the agent's own goal, or off the map.
proof::Term any_term(const Instance& instance, proof::Term::Kind kind, Agent agent, Random& random) {
  const auto place = [&] {
    return random.chance(0.3) ? proof::place_of(instance.graph, instance.tasks[random.below(instance.agents())].goal)
                              : random.below(places_of(instance.graph) + 1);
  };
  proof::Term term{kind, agent, random.below(6), place(), place()};
  if (kind <= proof::Term::Kind::move && random.chance(0.5)) term.agent = proof::anyone;
  if (kind == proof::Term::Kind::within) term.layers.resize(1 + random.below(3));
  for (auto& layer : term.layers) {
    for (proof::Place at = 0; at < places_of(instance.graph); ++at) {
      if (random.chance(0.6) || (layer.empty() && at + 1 == places_of(instance.graph))) layer.push_back(at);
    }
  }
  return term;
}

proof::Term::Kind any_kind(Random& random) { return static_cast<proof::Term::Kind>(random.below(5)); }

void add_made_up_row(Cases& cases, const Instance& instance, proof::Certificate certificate, Cost optimum,
                     Random& random) {
  const proof::Term one = any_term(instance, any_kind(random), random.below(instance.agents()), random);
  proof::Term other =
      any_term(instance, random.chance(0.7) ? one.kind : any_kind(random), random.below(instance.agents()), random);
  if (random.chance(0.7)) other.time = one.time;
  certificate.rows = {std::make_shared<proof::Row>(proof::Row{{one, other}})};
  cases.add(instance, write(certificate), optimum);
}

/// A leaf for the first agent, below some splits: with the highest least cost that C++ accepts, and with one more.
void add_made_up_leaf(Cases& cases, const Instance& instance, proof::Certificate certificate, Cost optimum,
                      Random& random) {
  certificate.step_price = 100;
  proof::Leaf leaf{{0}, {}};
  // At times more than fit the 64 bits of a word.
  const int rows = random.chance(0.1) ? 200 : 2 + random.below(12);
  proof::Amount accepted = 0;
  for (int row = 0; row < rows; ++row) {
    certificate.rows.push_back(
        std::make_shared<proof::Row>(proof::Row{{any_term(instance, any_kind(random), 0, random)}}));
    leaf.prices.push_back({certificate.rows.back(), random.below(600 / rows)});
    accepted += leaf.prices.back().price;
  }
  const proof::TreeNode nothing{.leaf = {{0}, {}}};
  auto& tree = certificate.groups.emplace_back(proof::Group{0, {0}, {{.leaf = leaf}}}).tree;
  std::size_t index = 0;
  for (int splits = random.below(4); splits > 0; --splits) {
    const Agent agent = random.below(instance.agents());
    proof::Term split =
        any_term(instance, random.chance(0.5) ? proof::Term::Kind::at : proof::Term::Kind::arrives, agent, random);
    split.agent = agent;
    const bool first = random.chance(0.5);
    tree.insert(first ? tree.end() : tree.begin(), nothing);
    tree.insert(tree.begin(), {.split = split});
    index += first ? 1 : 2;
  }
  const auto text_with = [&](proof::Amount least) { return tree[index].leaf.least[0] = least, write(certificate); };
  accepted = std::max<proof::Amount>(accepted - 99, 0);  // a lower one would fall short of the bound 0
  for (proof::Amount step = 1024; step > 0; step /= 2)
    accepted += verify_certificate(instance, text_with(accepted + step)) ? step : 0;
  for (const int more : {0, 1}) cases.add(instance, text_with(accepted + more), optimum);
}

/// The plan, with some waits put in.
void add_delayed_plan(Cases& cases, const Instance& instance, proof::Certificate certificate, Cost optimum,
                      Random& random) {
  for (int waits = 1 + random.below(4); waits > 0; --waits, ++certificate.objective) {
    auto& path = certificate.paths[random.below(instance.agents())];
    const auto at = path.begin() + random.below(path.size());
    path.insert(at, proof::Place(*at));
  }
  cases.add(instance, write(certificate), optimum);
}

void add_all(Cases& cases, const Instance& instance, const Plan& plan, Cost optimum, Random& random) {
  int asks = 0;
  const std::string text = cbs::certify(cbs::Cbs(instance), plan, {.stop = [&] { return ++asks > 400; }}).text;
  cases.add(instance, text, optimum);
  for (int count = 0; count < 25; ++count) cases.add(instance, corrupted(text, random), optimum);

  proof::Certificate certificate = proof::read(text, "real");
  if (!certificate.groups.empty()) certificate.groups.push_back(certificate.groups.front());
  cases.add(instance, write(certificate), optimum);
  certificate = {instance.at_goal, 0, certificate.objective, 1, certificate.paths};
  for (int count = 0; count < 8 && instance.graph.size() <= 12; ++count) {
    add_delayed_plan(cases, instance, certificate, optimum, random);
    add_made_up_row(cases, instance, certificate, optimum, random);
    add_made_up_leaf(cases, instance, certificate, optimum, random);
  }
}

}  // namespace
}  // namespace bnb::mapf::test

int main(int argc, char** argv) try {
  using namespace bnb::mapf;
  if (argc != 3) return 2;
  test::Cases cases(argv[1], argv[2]);
  for (int seed = 0; seed < 200; ++seed) {
    test::Random random(seed);
    if (seed % 6 == 5) {
      const test::Composed known = test::composed_instance(random);
      if (known.feasible()) add_all(cases, known.instance, known.plan, sum_of_costs(known.plan), random);
      continue;
    }
    Instance instance = test::tiny_instance(seed);
    if (seed % 7 < 2) instance.at_goal = AtGoal::disappear;
    const Plan plan = test::first_plan(instance, GoalDistances(instance));
    if (plan.empty()) continue;
    add_all(cases, instance, plan, test::optimum(instance).value(), random);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
