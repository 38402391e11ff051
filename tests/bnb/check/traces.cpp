// usage: test-check-traces TRACES VERDICTS
// Writes seeded traces, real and corrupted, for driver.ml, and what the C++ checker says of each.

#include "events.hpp"
#include "packing.hpp"

#include <fstream>
#include <iostream>
#include <limits>
#include <map>

namespace {

using bnb::EventKind;

constexpr int real_traces = 4000;
constexpr int corruptions_of_each = 9;

/// With the table of states: those that have decided the same items and are equally heavy.
struct Tabled : Packing<> {
  // The inherited hooks are for another Expansion.
  std::optional<Value> tighten(Node& /*node*/, bnb::Expansion<Tabled>& out) const { return out.bound(); }
  void improve(bnb::Expansion<Tabled>& out) const { out.share(0); }
  static constexpr bnb::Hooks hooks = bnb::Hook::state;
  std::pair<int, std::int64_t> state(const Node& node) const { return {node.decided, sum(node.taken).weight}; }
  void root(bnb::Expansion<Tabled>& out) const { capacity >= 0 ? out.child({}, relax({}).bound + 9) : void(); }
  void expand(const Node& node, bnb::Expansion<Tabled>& out) const {
    const Solution item = node.decided + 1;
    if (item >> items.size()) return out.solution(node.taken, sum(node.taken).profit);
    for (const Node child : {Node{node.decided | item, node.taken}, Node{node.decided | item, node.taken | item}}) {
      if (sum(child.taken).weight <= capacity) out.child(child, relax(child).bound + 9);
    }
  }
};

template <class Problem>
Trace real_trace(std::mt19937_64& random) {
  Problem problem{Problem::random(random, 1 + static_cast<int>(random() % 9))};
  for (bool* feature : {&problem.lazy, &problem.nesting, &problem.heuristic, &problem.pausing, &problem.gives_up})
    *feature = random() % 2 == 0;
  if (random() % 30 == 0) problem.capacity = -1;
  Recorder<Problem> recorder;
  bnb::Options<Problem> options{.threads = random() % 3 == 0 ? 3 : 1, .deterministic = true, .observers = {&recorder}};
  if (random() % 3 == 0) options.node_limit = random() % 10;
  if (random() % 3 == 0) options.passes = bnb::Deepening{};
  if (random() % 3 == 0) options.comparison = {random() % 3};
  if (random() % 4 == 0) options.gap = 0.1;
  if (random() % 4 == 0 && problem.capacity >= 0) options.warm_start = {0, 0};
  if (random() % 4 == 0) options.cutoff = problem.optimum() - Problem::sign * static_cast<int>(random() % 3);
  bnb::solve(problem, bnb::Dive{}, options);
  return recorder.trace;
}

std::int64_t near(std::optional<std::int64_t> value, std::mt19937_64& random) {
  using Limits = std::numeric_limits<std::int64_t>;
  if (random() % 20 == 0) return random() % 2 ? Limits::min() : Limits::max();
  return value.value_or(0) % 1000 + static_cast<std::int64_t>(random() % 7) - 3;
}

void corrupt(Trace& trace, std::mt19937_64& random) {
  // A kind is drawn first, so that rare events are hit as often as common ones.
  const auto wanted = static_cast<EventKind>(random() % bnb::detail::check::spellings.size());
  std::size_t place = random() % trace.size();
  for (std::size_t tries = 0; tries < trace.size() && trace[place].kind != wanted; ++tries)
    place = (place + 1) % trace.size();
  Event& event = trace[place];
  const Event other = trace[random() % trace.size()];
  const auto position = trace.begin() + static_cast<std::ptrdiff_t>(place);
  switch (random() % 11) {
    case 0:
      if (trace.size() > 1) trace.erase(position);
      break;
    case 1:
      trace.insert(position, other);
      break;
    case 2:
      std::swap(event, trace[(place + 1 + random() % 3) % trace.size()]);
      break;
    case 3:
      event.kind = static_cast<EventKind>(random() % bnb::detail::check::spellings.size());
      break;
    case 4:
      (random() % 3 ? event.node : event.kind == EventKind::dominate ? event.dominator : event.parent) = other.node;
      break;
    case 5:
      trace.resize(place + 1);
      break;
    case 6:
      event.status = static_cast<bnb::Status>(random() % 6);
      event.sense = static_cast<bnb::Sense>(random() % 2);
      event.count += random() % 2;
      break;
    case 7:
      event.bound = random() % 4 ? std::optional(near(event.bound, random)) : std::nullopt;
      break;
    case 8:
      *position = trace.back();
      break;
    default:
      event.value = near(event.value, random);
      break;
  }
  // The extracted checker's events cannot lack a value.
  for (Event& each : trace) {
    if (!each.value && bnb::detail::check::spelling(each.kind).value) each.value = near(other.value, random);
  }
}

void write(const Trace& trace, std::ostream& out) {
  using bnb::detail::check::show;
  for (const Event& event : trace) {
    out << bnb::detail::check::spelling(event.kind).name << ' ' << event.node << ' ' << event.parent << ' '
        << show(event.value) << ' ' << show(event.bound) << ' ' << event.count << ' ' << to_string(event.sense) << ' '
        << to_string(event.status) << ' ' << event.dominator << '\n';
  }
  out << "end\n";
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  std::ofstream traces(argv[1]);
  std::ofstream verdicts(argv[2]);
  std::mt19937_64 random(2024);
  std::map<std::string_view, int> tally;
  for (int round = 0; round < real_traces; ++round) {
    const Trace real = round % 5 == 0 ? real_trace<Tabled>(random)
                       : round % 2    ? real_trace<Packing<bnb::Sense::minimize>>(random)
                                      : real_trace<Packing<>>(random);
    for (int copy = 0; copy <= corruptions_of_each; ++copy) {
      Trace trace = real;
      for (int count = (copy + 3) / 4; count > 0; --count) corrupt(trace, random);
      const Judgement judgement = judge(trace);
      if (copy == 0 && !judgement.finished) {
        std::cerr << "a real trace is not accepted:\n";
        write(trace, std::cerr);
        return 1;
      }
      const std::string_view verdict = judgement.violation  ? to_string(judgement.violation->rule())
                                       : judgement.finished ? "finished"
                                                            : "running";
      ++tally[verdict];
      write(trace, traces);
      verdicts << verdict << ' ' << judgement.accepted << '\n';
    }
  }
  // The comparison says little of a rule that the traces rarely break.
  bool thorough = tally.size() == static_cast<std::size_t>(bnb::Rule::verdict) + 4;
  for (const auto& [verdict, count] : tally) {
    std::cout << verdict << ": " << count << '\n';
    thorough = thorough && count >= 20;
  }
  return thorough && traces.flush() && verdicts.flush() ? 0 : 1;
}
