// Limits, policies and hooks, on random trees whose optimum is known from a scan.
#include "bnb/scripted.hpp"

#include <atomic>
#include <chrono>
#include <cmath>
#include <set>
#include <thread>

using namespace scripted;
using bnb::Status;
using bnb::Stop;
using Options = bnb::Options<Scripted>;
using Out = Scripted::Out;
using Value = Scripted::Value;

namespace {

bnb::Result<Scripted> sound_solve(const AnySelector& selector, const Scripted& tree, Options options = {}) {
  INFO(selector.name());
  options.witnesses = tree.optimal_solutions();
  options.check = true;
  auto result = selector.solve(tree, options);
  check_claims(tree, result, tree.optimum());
  return result;
}

}  // namespace

TEST_CASE("a node limit is exact, and the bound only rises with it, observed or not") {
  const Scripted tree(hard(1, 120));
  for (const auto& selector : AnySelector::all()) {
    const std::uint64_t needed = selector.solve(tree).expanded;
    Value bound = 0;
    for (std::uint64_t limit = 0; limit <= needed; ++limit) {
      const auto plain = selector.solve(tree, {.node_limit = limit});
      const auto checked = sound_solve(selector, tree, {.node_limit = limit});
      CHECK(plain.expanded == limit);
      CHECK(plain.stop == checked.stop);
      CHECK(plain.bound == checked.bound);
      CHECK(plain.objective == checked.objective);
      CHECK(std::exchange(bound, *plain.bound) <= *plain.bound);
      if (plain.stop != Stop::nodes) break;
    }
    CHECK(bound == tree.optimum());
  }
}

TEST_CASE("a gap limit stops at the first step that meets it") {
  const Scripted tree(hard(2, 2000));
  const auto result = sound_solve(dive, tree, {.gap = 0.05});
  CHECK(result.stop == Stop::gap);
  CHECK(*result.gap() <= 0.05);
  CHECK(dive.solve(tree, {.node_limit = result.expanded - 1}).gap().value_or(1) > 0.05);
}

TEST_CASE("a time limit ends the search between expansions, and inside one that asks") {
  Scripted tree(hard(3));
  const auto at_once = sound_solve(dive, tree, {.time_limit = bnb::Seconds(0)});
  CHECK(at_once.stop == Stop::time);
  CHECK(at_once.expanded == 0);
  CHECK(sound_solve(dive, tree, {.time_limit = bnb::Seconds(INFINITY)}).stop == Stop::exhausted);
  tree.on_expand = [](int, Out& out) {
    while (!out.stop_requested()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return false;
  };
  const auto inside = sound_solve(dive, tree, {.time_limit = std::chrono::milliseconds(20)});
  CHECK(inside.stop == Stop::time);
  CHECK(inside.bound == 1000);
}

TEST_CASE("a call that is cancelled half-way leaves its node in the bound") {
  for (const auto& selector : AnySelector::all()) {
    for (int moment = 0; moment < 150; ++moment) {
      CAPTURE(moment);
      Scripted tree(hard(moment % 5, 100));
      std::atomic<bool> cancel = false;
      int calls = 0;
      const auto goes_on = [&](Out& out) {
        cancel = calls++ >= moment;
        return !out.stop_requested();
      };
      tree.on_root = goes_on;
      tree.on_expand = [&](int, Out& out) { return goes_on(out); };
      tree.on_tighten = [&](int, Out& out) { return goes_on(out) ? std::optional(out.bound()) : std::nullopt; };
      const auto result = sound_solve(selector, tree, {.cancel = &cancel});
      if (cancel && result.status != Status::optimal) CHECK(result.stop == Stop::interrupt);
      CHECK(calls <= moment + 1);
      if (moment == 0) CHECK_FALSE(result.bound);
    }
  }
}

TEST_CASE("a warm start is the first incumbent, and never makes best-first or DIVE expand more") {
  for (int seed = 0; seed < 20; ++seed) {
    const Scripted tree(hard(seed));
    const bnb::WarmStart<Scripted> start{tree.optimal_solutions()[0], *tree.optimum()};
    for (const auto& selector : {best_first, dive}) {
      const auto warm = sound_solve(selector, tree, {.warm_start = start});
      CHECK(warm.solution == start.solution);
      CHECK(warm.first_incumbent->expanded == 0);
      CHECK(warm.expanded <= selector.solve(tree).expanded);
    }
  }
}

TEST_CASE("each better solution is announced") {
  const Scripted tree(hard(4));
  std::vector<Value> values;
  const auto result = depth_first.solve(tree, {.on_incumbent = [&](int solution, const auto& now) {
                                          CHECK(tree.verify(solution) == now.objective);
                                          CHECK(*now.bound <= *tree.optimum());
                                          if (!values.empty()) CHECK(*now.objective < values.back());
                                          values.push_back(*now.objective);
                                        }});
  REQUIRE(values.size() > 1);
  CHECK(values.front() == result.first_incumbent->objective);
  CHECK(values.back() == tree.optimum());
}

TEST_CASE("bad options are refused before the search") {
  const Scripted tree(hard(0));
  for (const Options& bad : {Options{.threads = 0}, Options{.threads = 5000}, Options{.gap = -1}, Options{.gap = NAN},
                             Options{.time_limit = bnb::Seconds(-1)}, Options{.comparison = {-1}}}) {
    CHECK_THROWS_AS(dive.solve(tree, bad), std::invalid_argument);
  }
}

TEST_CASE("an infeasible problem carries the plugin's reason") {
  Scripted tree({.leaf_solutions = 0});
  tree.on_root = [](Out& out) { return out.explain_infeasible("walled in"), false; };
  const auto result = sound_solve(dive, tree);
  CHECK(result.reason == "walled in");
  CHECK(result.expanded == 0);
}

TEST_CASE("the stopping rule, the passes and the comparison can be replaced") {
  const Scripted tree(hard(5, 2000));
  const auto at_first_solution = [](const auto& now) {
    return now.objective ? std::optional(Stop::gap) : std::nullopt;
  };
  const auto stopped = sound_solve(dive, tree, {.stopping_rule = at_first_solution});
  CHECK(stopped.stop == Stop::gap);
  CHECK(stopped.expanded == stopped.first_incumbent->expanded);

  const auto passes_with = [&](Value stride) {
    std::uint64_t count = 0;
    const auto passes = [&](Value dual, std::uint64_t pass) { return CHECK(pass == count++), dual + stride; };
    CHECK(sound_solve(depth_first, tree, {.passes = passes}).status == Status::optimal);
    return count;
  };
  CHECK(passes_with(-100) == passes_with(0));
  CHECK(passes_with(3) < passes_with(0));
  CHECK(passes_with(10'000) == 1);

  for (const auto& selector : AnySelector::all()) {
    const auto rough = selector.solve(tree, {.check = true, .comparison = bnb::Comparison<Value>::within(40)});
    CHECK(rough.status == Status::optimal);
    CHECK(*rough.objective <= *tree.optimum() + 40);
    CHECK(rough.expanded < selector.solve(tree).expanded);
  }
}

TEST_CASE("a dearer bound is asked for once a node, and a perfect one leads best-first straight down") {
  for (int seed = 0; seed < 20; ++seed) {
    Scripted tree(hard(seed));
    const auto best = tree.best_below();
    std::multiset<int> asked;
    tree.on_tighten = [&](int node, Out&) { return asked.insert(node), best[node]; };
    tree.on_expand = [&](int node, Out& out) { return CHECK(out.bound() == best[node]), true; };
    for (const auto& selector : AnySelector::all()) sound_solve(selector, tree);
    asked.clear();
    const auto result = sound_solve(best_first, tree);
    for (const int node : asked) CHECK(asked.count(node) == 1);
    std::uint64_t path = 0;
    for (int at = *result.solution; at >= 0; at = tree.vertices()[at].parent) ++path;
    CHECK(result.expanded == path);
  }
}

TEST_CASE("the heuristic gets its share of the counted work") {
  Scripted tree({.nodes = 2000, .leaf_solutions = 0});
  tree.on_expand = [](int, Out& out) { return out.charge(9), true; };
  for (const double share : {0.0, 0.2, 0.5, 0.9}) {
    double work = 0;
    tree.on_root = [&](Out& out) { return out.share(share), true; };
    tree.on_improve = [&](Out& out) { out.charge(24), work += 25; };
    CHECK(dive.solve(tree).expanded == 2000);
    CHECK(work / (work + 20'000) == doctest::Approx(share).epsilon(0.005));
  }
}

TEST_CASE("a new share also holds for the work that the tree has done before") {
  Scripted tree({.nodes = 20, .leaf_solutions = 0});
  int calls = 0;
  tree.on_root = [](Out& out) { return out.share(0.99), true; };
  tree.on_expand = [](int, Out& out) { return out.charge(999), true; };
  tree.on_improve = [&](Out& out) { out.charge(99), out.share(++calls < 5 ? 0.99 : 0.5); };
  dive.solve(tree);
  CHECK(calls == doctest::Approx(195).epsilon(0.03));
}

TEST_CASE("a heuristic's solution and a global bound that meet end the search") {
  Scripted tree(hard(6));
  int calls = 0;
  tree.on_improve = [&](Out& out) {
    if (++calls == 2) out.global_bound(*tree.optimum());
    if (calls == 3) CHECK(out.dual_bound() == tree.optimum());
    if (calls == 3) out.solution(tree.optimal_solutions()[0], *tree.optimum());
  };
  for (const auto& selector : AnySelector::all()) {
    calls = 0;
    CHECK(sound_solve(selector, tree).status == Status::optimal);
    CHECK(calls == 3);
  }
}

TEST_CASE("scratch state lasts from node to node, and shows the dives") {
  Scripted tree(hard(7));
  std::uint64_t breaks = 0;
  tree.on_expand = [&](int node, Out& out) {
    const int last = std::exchange(out.scratch().last, node);
    breaks += node == 0 || last != tree.vertices()[node].parent;
    return true;
  };
  for (const auto& selector : AnySelector::all()) {
    breaks = 0;
    const auto result = selector.solve(tree);
    CHECK(result.dive_breaks == breaks);
  }
}

TEST_CASE("a nested solve is counted apart, and gives no verdict when it is cut short") {
  Scripted outer(hard(8, 30));
  Scripted inner(hard(9, 100));
  const std::uint64_t each = dive.solve(inner).expanded;
  std::atomic<bool> cancel = false;
  Options limits;
  std::vector<bnb::Result<Scripted>> results;
  outer.on_expand = [&](int, Out& out) {
    results.push_back(out.solve(inner, dive, limits));
    check_claims(inner, results.back(), inner.optimum());
    return !cancel;
  };
  const auto whole = sound_solve(dive, outer);
  CHECK(whole.status == Status::optimal);
  CHECK(whole.nested_expanded == whole.expanded * each);

  limits.node_limit = 3;
  CHECK(sound_solve(dive, outer).status == Status::optimal);
  CHECK(results.back().stop == Stop::nodes);

  limits = {};
  std::uint64_t calls = 0;
  inner.on_expand = [&](int, Out& out) { return cancel = ++calls > each + 5, !out.stop_requested(); };
  const auto cut = sound_solve(dive, outer, {.cancel = &cancel});
  CHECK(results.back().stop == Stop::interrupt);
  CHECK(cut.stop == Stop::interrupt);
  CHECK(cut.expanded == 2);
}

TEST_CASE("near the memory limit the search turns depth-first, and still proves the optimum") {
  Scripted tree({.nodes = 60'000, .leaf_solutions = 0.01, .most_slack = 100'000});
  tree.node_size = 1000;
  const auto free = best_first.solve(tree);
  const std::size_t limit = free.max_open * 1000 / 2;
  const auto limited = sound_solve(best_first, tree, {.memory_limit = limit});
  CHECK(limited.status == Status::optimal);
  CHECK(limited.max_open * 1000 < limit);
}

TEST_CASE("near the memory limit scratch state shrinks; at the limit the search stops with what it has") {
  Scripted tree(hard(10, 5000));
  const auto first = std::find_if(tree.vertices().rbegin(), tree.vertices().rend(),
                                  [&](const auto& vertex) { return vertex.solution > tree.optimum(); });
  const bnb::WarmStart<Scripted> start{static_cast<int>(tree.vertices().rend() - first) - 1, *first->solution};
  const Options options{.memory_limit = 10'000'000, .warm_start = start};
  int shrunk = 0;
  tree.on_expand = [&](int, Out& out) { return out.scratch().held += 20'000, shrunk = out.scratch().shrunk, true; };
  CHECK(sound_solve(dive, tree, options).status == Status::optimal);
  CHECK(shrunk > 0);

  const auto check_stops = [&](const Options& with) {
    const auto result = sound_solve(dive, tree, with);
    CHECK(result.stop == Stop::memory);
    CHECK(result.status == Status::feasible);
    CHECK(result.bound);
  };
  std::size_t held = 0;
  tree.on_expand = [&](int, Out& out) { return out.scratch().held = held += 5'000'000, true; };
  check_stops(options);
  tree.on_expand = [](int, Out&) { return true; };
  Options measured = options;
  measured.memory_in_use = [] { return std::size_t{10'000'000}; };
  check_stops(measured);
}

TEST_CASE("a mistake of the plugin ends the solve with its message, the incumbent and no bound") {
  Scripted tree(hard(11));
  const auto check_aborts = [&](const char* message) {
    try {
      dive.solve(tree);
      FAIL("the solve went through");
    } catch (const bnb::Aborted<Scripted>& error) {
      CHECK(std::string(error.what()).find(message) != std::string::npos);
      CHECK(error.result().status == Status::feasible);
      CHECK(tree.verify(*error.result().solution) == error.result().objective);
      CHECK_FALSE(error.result().bound);
    }
  };
  tree.on_expand = [](int, Out& out) { return out.incumbent() ? throw std::domain_error("plugin's own") : true; };
  check_aborts("plugin's own");
  tree.on_expand = [](int, Out& out) { return out.incumbent() ? throw 7 : true; };
  check_aborts("no std::exception");
  tree.on_expand = [](int, Out&) { return true; };
  tree.on_improve = [](Out& out) { out.incumbent() ? out.child(0, 0) : void(); };
  check_aborts("in root and expand only");
  tree.on_improve = [](Out& out) { out.incumbent() ? void(out.bound()) : void(); };
  check_aborts("in expand and tighten only");
}

TEST_CASE("best-first expands the fewest nodes and DIVE has the fewest breaks, given one node in the optimal zone") {
  int trees = 0;
  for (int seed = 0; seed < 600; ++seed) {
    const Scripted tree({.seed = std::uint64_t(seed), .nodes = 150, .most_step = 100, .leaf_solutions = 0.08});
    const auto& all = tree.vertices();
    const auto count = [&](auto holds) { return std::count_if(all.begin(), all.end(), holds); };
    if (count([&](const auto& vertex) { return vertex.bound == tree.optimum(); }) != 1) continue;
    ++trees;
    // Every selector must expand the nodes up to the optimum, and needs a dive for each leaf among them.
    const auto needed = [&](const auto& vertex) { return vertex.bound <= tree.optimum(); };
    const std::uint64_t nodes = count(needed);
    const std::uint64_t leaves = count([&](const auto& vertex) {
      const auto first = all.begin() + vertex.first_child;
      return needed(vertex) && std::none_of(first, first + vertex.children, needed);
    });
    const auto agreed = bnb::testing::check_problem(tree);
    CHECK(agreed.optimum == tree.optimum());
    for (const auto& [name, result] : agreed.runs) {
      CHECK((name == "best-first" ? result.expanded == nodes : result.expanded >= nodes));
      CHECK((name == "dive" ? result.dive_breaks == leaves : result.dive_breaks >= leaves));
    }
  }
  CHECK(trees > 300);
}
