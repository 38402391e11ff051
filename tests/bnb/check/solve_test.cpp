// The checker on the real kernel: the gallery of faults in a plugin, no false alarms, and traces.

#include "events.hpp"
#include "packing.hpp"

#include <bnb/check/replay.hpp>

#include <doctest/doctest.h>
#include <sstream>
#include <stdexcept>

namespace {

using bnb::Rule;
using Problem = Packing<>;
using Options = bnb::Options<Problem>;

/// The optimum is 18, without the first item.
Problem three_items(Slip slip) { return {{{12, 6}, {9, 5}, {9, 5}}, 10, slip}; }

bnb::Violation violation_of(const Problem& problem, Options options) {
  options.check = true;
  try {
    bnb::solve(problem, bnb::Dive{}, std::move(options));
  } catch (const bnb::Violation& violation) {
    return violation;
  }
  throw std::logic_error("the fault was not caught");
}

bnb::Violation with_all_witnesses(const Problem& problem) {
  return violation_of(problem, {.witnesses = problem.solutions()});
}

bool says(const bnb::Violation& violation, const char* text) {
  return std::string_view(violation.what()).find(text) != std::string_view::npos;
}

/// Calls `body` once, in `root`, and has no hooks.
template <class V>
struct Scripted {
  using Value = V;
  using Node = int;
  using Solution = int;
  std::function<void(bnb::Expansion<Scripted>&)> body;
  void root(bnb::Expansion<Scripted>& out) const { body(out); }
  void expand(const Node& /*node*/, bnb::Expansion<Scripted>& /*out*/) const {}
};

}  // namespace

TEST_CASE("fault: the bound skips the fractional item") {
  Problem problem = three_items(Slip::bound_skips_fraction);
  problem.heuristic = true;
  CHECK(bnb::solve(problem, bnb::Dive{}).objective == 12);
  CHECK(std::string(violation_of(problem, {.witnesses = {0b110}}).what()) ==
        "rule 'bound' is broken at step 3: node 1 has the bound 12, but holds witness 1 (worth 18)\n"
        "  path, as node (bound): 1 (12)\n"
        "  node 1: items ???");
}

TEST_CASE("fault: a node yields a solution that is better than its bound, and there is no witness") {
  CHECK(violation_of({{{12, 6}, {9, 5}, {4, 4}}, 10, Slip::bound_skips_fraction}, {}).rule() == Rule::bound);
}

TEST_CASE("fault: a child is missing") {
  const Problem problem = three_items(Slip::missing_child);
  for (const int threads : {1, 3}) {
    const auto violation = violation_of(problem, {.threads = threads, .witnesses = {0b110}});
    CHECK(violation.rule() == Rule::cover);
    CHECK(violation.path() == std::vector<bnb::NodeId>{1});
    CHECK(says(violation, "node 1 holds witness 1 (worth 18)"));
    CHECK(says(violation, ": items ?0?"));
  }
}

TEST_CASE("fault: a child equals its parent") {
  const auto violation = violation_of(three_items(Slip::child_equals_parent), {.node_limit = 100});
  CHECK(violation.rule() == Rule::exclusion);
  CHECK(violation.path() == std::vector<bnb::NodeId>{1, 2});
}

TEST_CASE("fault: a child forgets its parent's decisions") {
  const Problem problem = three_items(Slip::child_forgets_decisions);
  CHECK(violation_of(problem, {.node_limit = 100, .witnesses = problem.solutions()}).rule() == Rule::subset);
}

TEST_CASE("fault: a solution is infeasible") {
  const auto violation = violation_of(three_items(Slip::overfull_solution), {});
  CHECK(violation.rule() == Rule::solution);
  CHECK(says(violation, "is infeasible"));
}

TEST_CASE("fault: a solution has the wrong value") {
  CHECK(violation_of(three_items(Slip::misvalued_solution), {}).rule() == Rule::solution);
  for (const int value : {17, 19}) {
    CHECK(violation_of(three_items(Slip::none), {.warm_start = {{0b110, value}}}).rule() == Rule::solution);
  }
}

TEST_CASE("fault: the dearer bound is too tight") {
  const auto violation = with_all_witnesses(three_items(Slip::tighten_overshoots));
  CHECK(violation.rule() == Rule::bound);
  CHECK(says(violation, "node 1 has the bound 16"));
}

TEST_CASE("fault: the dearer bound discards a good node, or fixes an item that is needed") {
  for (const Slip slip : {Slip::tighten_discards, Slip::tighten_fixes_item}) {
    const auto violation = with_all_witnesses(three_items(slip));
    CHECK(violation.rule() == Rule::cover);
    CHECK(says(violation, "tightening node"));
  }
}

TEST_CASE("fault: the global bound is too tight") {
  const auto violation = with_all_witnesses(three_items(Slip::global_bound_too_tight));
  CHECK(violation.rule() == Rule::witness);
  CHECK(says(violation, "global bound"));
}

TEST_CASE("fault: there is no root") { CHECK(with_all_witnesses(three_items(Slip::no_root)).rule() == Rule::cover); }

TEST_CASE("fault: a nested solve goes wrong, on one worker or on several at once") {
  std::mt19937_64 random(3);
  Problem problem = Problem::random(random, 10);
  for (Item& item : problem.items) item = {3, 2};
  problem.capacity = 9;
  problem.nesting = true;
  problem.nested_slip = Slip::child_equals_parent;
  for (const int threads : {1, 4}) {
    const auto violation = violation_of(problem, {.threads = threads, .deterministic = true});
    CHECK(violation.rule() == Rule::exclusion);
    CHECK(says(violation, "in a nested solve, at depth 1"));
    CHECK(violation.path() == std::vector<bnb::NodeId>{1, 2});
  }
}

TEST_CASE("a dominance rule may drop a witness only if it is declared") {
  Problem problem{{{12, 6}, {9, 5}, {9, 5}, {5, 3}}, 8};
  problem.symmetry = true;
  const Options options{.witnesses = {0b1100}};  // Its twin is 0b1010.
  CHECK(bnb::solve(problem, bnb::Dive{}, options).objective == 14);
  problem.declares = false;
  CHECK(violation_of(problem, options).rule() == Rule::cover);
}

TEST_CASE("fault: a declared dominance rule drops all optima") {
  const Problem problem = three_items(Slip::false_dominance);
  CHECK(says(violation_of(problem, {.witnesses = {0b110}}), "the verdict is infeasible, in spite of witness 1"));
  const auto violation = violation_of(problem, {.witnesses = {0b110}, .warm_start = {{0b001, 12}}});
  CHECK(violation.rule() == Rule::witness);
  CHECK(says(violation, "the dual bound is 12, in spite of witness 1 (worth 18)"));
}

TEST_CASE("a witness must be feasible") {
  CHECK_THROWS_WITH_AS(bnb::solve(three_items(Slip::none), bnb::Dive{}, {.witnesses = {0b110, 0b111}}),
                       "witness 2 is not a feasible solution", std::invalid_argument);
  CHECK_THROWS_AS(bnb::solve(Scripted<double>{}, bnb::Dive{}, {.witnesses = {1}}), std::invalid_argument);
}

TEST_CASE("no false alarm, whatever the features, and the trace replays") {
  std::mt19937_64 random(11);
  for (int round = 0; round < 1500; ++round) {
    CAPTURE(round);
    Problem problem = Problem::random(random, 1 + round % 10);
    for (bool* feature : {&problem.lazy, &problem.nesting, &problem.heuristic, &problem.symmetry})
      *feature = random() % 2;
    std::stringstream text;
    bnb::TraceWriter<Problem> writer(text);
    Recorder<Problem> recorder;
    const std::int64_t tolerance = random() % 2 * 2;
    Options options{.threads = 1 + static_cast<int>(random() % 2) * 2,
                    .deterministic = random() % 2 == 0,
                    .witnesses = problem.solutions(),
                    .comparison = {tolerance},
                    .observers = {&writer, &recorder}};
    if (random() % 3 == 0) options.node_limit = random() % 10;
    if (random() % 3 == 0) options.passes = bnb::Deepening{};
    if (random() % 3 == 0) options.warm_start = {0, 0};
    const auto result = bnb::solve(problem, bnb::Dive{}, options);
    CHECK(result.checked == recorder.trace.size());
    if (!options.node_limit) CHECK(result.objective >= problem.optimum() - tolerance);
    const bnb::Replay replay = bnb::replay(text);
    CHECK(replay.outcome == bnb::Replay::Outcome::accepted);
    CHECK(replay.events == recorder.trace.size());
  }
}

TEST_CASE("without the option nothing is checked") {
  CHECK_FALSE(bnb::solve(three_items(Slip::overfull_solution), bnb::Dive{}).checked);
}

TEST_CASE("a plugin may catch an exception from a nested solve and go on, and its own exceptions stay its own") {
  using Real = Scripted<double>;
  const Real failing{[](auto& out) {
    out.solution(0, 1.5);
    throw std::range_error("gave up");
  }};
  const Real outer{[&](auto& out) {
    CHECK_THROWS_AS(out.solve(failing, bnb::Dive{}), std::range_error);
    out.solution(0, 2.5);
  }};
  CHECK(bnb::solve(outer, bnb::Dive{}, {.check = true}).status == bnb::Status::optimal);
  CHECK_THROWS_WITH_AS(bnb::solve(failing, bnb::Dive{}, {.check = true}), "gave up", bnb::Aborted<Real>);
}

TEST_CASE("a trace keeps real numbers exact, infinite ones too, and ends with the event at fault") {
  using Real = Scripted<double>;
  const Real problem{[](auto& out) {
    out.global_bound(-std::numeric_limits<double>::infinity());
    out.global_bound(0.1 + 0.2);
    out.solution(0, 0.25);
  }};
  std::stringstream text;
  bnb::TraceWriter<Real> writer(text);
  CHECK_THROWS_AS(bnb::solve(problem, bnb::Dive{}, {.check = true, .observers = {&writer}}), bnb::Violation);
  CHECK(text.str() == R"({"trace":"bnb","format":3,"values":"float64"}
{"event":"start","sense":"minimize","value":1e-09}
{"event":"global_bound","value":"-inf"}
{"event":"dual_bound","value":"-inf"}
{"event":"global_bound","value":0.30000000000000004}
{"event":"dual_bound","value":0.30000000000000004}
{"event":"incumbent","value":0.25}
)");
  const bnb::Replay replay = bnb::replay(text);
  REQUIRE(replay.violation);
  CHECK(replay.violation->rule() == Rule::incumbent_bound);
  CHECK(replay.line == 7);
}

TEST_CASE("a stream that fails ends the solve") {
  std::ostream nowhere(nullptr);
  bnb::TraceWriter<Problem> writer(nowhere);
  CHECK_THROWS_AS(bnb::solve(three_items(Slip::none), bnb::Dive{}, {.observers = {&writer}}), bnb::SolveError);
}
