// The gallery of faults in a kernel. A small kernel of its own carries them, so that the real one needs no switches.

#include "events.hpp"
#include "packing.hpp"

#include <doctest/doctest.h>

namespace {

using bnb::EventKind;
using bnb::Rule;
using Problem = Packing<bnb::Sense::minimize>;

enum class Bug : std::uint8_t {
  none,
  sibling_lost_when_dive_ends,
  threshold_jumps_too_far,
  final_bound_forgets_node_in_flight,
  selects_closed_node,
  cutoff_off_by_one,
  keeps_worse_solution,
  bound_forgets_deferred_nodes,
  optimal_after_first_pass,
  restarts_with_nodes_open,
};

/// Iterative deepening, in dives, which stops in the middle of an expansion once `budget` is spent.
class SmallKernel {
 public:
  SmallKernel(const Problem& problem, Bug bug, int budget) : problem_(problem), bug_(bug), budget_(budget) {}

  Trace run() {
    trace_.push_back({.kind = EventKind::start});
    threshold_ = problem_.relax({}).bound;
    while (pass()) {
      if (!deferred_ || (best_ && *best_ <= *deferred_) || bug_ == Bug::optimal_after_first_pass) {
        return finish(best_ ? bnb::Status::optimal : bnb::Status::infeasible, best_);
      }
      threshold_ = *deferred_ + (bug_ == Bug::threshold_jumps_too_far ? 2 : 0);
      trace_.push_back({.kind = EventKind::restart, .value = threshold_});
    }
    return finish(best_ ? bnb::Status::feasible : bnb::Status::unknown, frontier());
  }

 private:
  struct Open {
    bnb::NodeId id;
    Problem::Node node;
    std::int64_t bound;
  };

  /// Returns false if it was cut short.
  bool pass() {
    open_.clear();
    deferred_.reset();
    branch(bnb::whole_problem, {Problem::Node{}});
    while (!open_.empty()) {
      const Open chosen = open_.back();
      open_.pop_back();
      emit(EventKind::select, chosen.id);
      if (budget_-- == 0) {
        if (bug_ != Bug::final_bound_forgets_node_in_flight) open_.push_back(chosen);
        return false;
      }
      const std::size_t waiting = open_.size();
      expand(chosen);
      if (open_.size() == waiting && waiting > 0) {
        if (bug_ == Bug::sibling_lost_when_dive_ends) open_.pop_back();
        if (bug_ == Bug::selects_closed_node) open_.back() = chosen;
        if (bug_ == Bug::restarts_with_nodes_open && deferred_ && *deferred_ < *best_) return true;
      }
      trace_.push_back({.kind = EventKind::census, .count = open_.size()});
      if (const auto bound = frontier()) trace_.push_back({.kind = EventKind::dual_bound, .value = bound});
    }
    return true;
  }

  void expand(const Open& parent) {
    const auto [whole, split, bound] = problem_.relax(parent.node);
    const std::int64_t value = *problem_.verify(whole);
    if (!best_ || value < *best_ || (bug_ == Bug::keeps_worse_solution && value > *best_)) {
      trace_.push_back({.kind = EventKind::incumbent, .value = best_ = value});
    }
    std::vector<Problem::Node> children;
    for (const auto taken : {parent.node.taken, parent.node.taken | split}) {
      if (split && problem_.verify(taken)) children.push_back({parent.node.decided | split, taken});
    }
    branch(parent.id, children);
  }

  void branch(bnb::NodeId parent, const std::vector<Problem::Node>& nodes) {
    std::vector<Open> children;
    for (const auto& node : nodes) {
      children.push_back({++last_id_, node, problem_.relax(node).bound});
      trace_.push_back({EventKind::child, last_id_, parent, children.back().bound});
    }
    emit(EventKind::close, parent);
    for (const Open& child : children) {
      if (best_ && child.bound >= *best_ - (bug_ == Bug::cutoff_off_by_one)) {
        emit(EventKind::prune, child.id);
      } else if (child.bound > threshold_) {
        emit(EventKind::defer, child.id);
        deferred_ = std::min(child.bound, deferred_.value_or(child.bound));
      } else {
        open_.push_back(child);
      }
    }
  }

  std::optional<std::int64_t> frontier() const {
    auto bound = best_;
    const auto cover = [&](std::int64_t value) { bound = std::min(value, bound.value_or(value)); };
    for (const Open& node : open_) cover(node.bound);
    if (deferred_ && bug_ != Bug::bound_forgets_deferred_nodes) cover(*deferred_);
    return bound ? std::max(*bound, threshold_) : bound;
  }

  void emit(EventKind kind, bnb::NodeId node) { trace_.push_back({.kind = kind, .node = node}); }

  Trace finish(bnb::Status status, std::optional<std::int64_t> bound) {
    trace_.push_back({.kind = EventKind::finish, .value = best_, .bound = bound, .status = status});
    return trace_;
  }

  const Problem& problem_;
  Bug bug_;
  int budget_;
  Trace trace_;
  std::vector<Open> open_;
  bnb::NodeId last_id_ = 0;
  std::int64_t threshold_ = 0;
  std::optional<std::int64_t> best_;
  std::optional<std::int64_t> deferred_;
};

constexpr int instances = 200;

/// Runs the kernel on seeded instances, and returns how often it was caught. It must always be by `rule`, and no wrong
/// claim may pass.
int caught(Bug bug, Rule rule, int budget = 100'000) {
  std::mt19937_64 random(7);
  int count = 0;
  for (int instance = 0; instance < instances; ++instance) {
    const Problem problem = Problem::random(random, 9);
    const Trace trace = SmallKernel(problem, bug, budget).run();
    if (const auto violation = judge(trace).violation) {
      CHECK_MESSAGE(violation->rule() == rule, std::string(violation->what()));
      ++count;
    } else {
      CHECK(trace.back().bound.value() <= problem.optimum());
      if (trace.back().status == bnb::Status::optimal) CHECK(trace.back().value == problem.optimum());
    }
  }
  return count;
}

}  // namespace

TEST_CASE("the small kernel is accepted when it has no fault, cut short or not") {
  for (const int budget : {0, 2, 100'000}) CHECK(caught(Bug::none, Rule::nesting, budget) == 0);
}

TEST_CASE("fault: a sibling is lost when a dive ends") {
  CHECK(caught(Bug::sibling_lost_when_dive_ends, Rule::census) > 0);
}
TEST_CASE("fault: the threshold jumps too far") {
  CHECK(caught(Bug::threshold_jumps_too_far, Rule::restart_floor) > 0);
}
TEST_CASE("fault: the final bound forgets a node in flight") {
  CHECK(caught(Bug::final_bound_forgets_node_in_flight, Rule::dual_valid, 2) > 0);
}
TEST_CASE("fault: a closed node is selected") { CHECK(caught(Bug::selects_closed_node, Rule::open) > 0); }
TEST_CASE("fault: the cutoff is off by one") { CHECK(caught(Bug::cutoff_off_by_one, Rule::prune) > 0); }
TEST_CASE("fault: a worse solution replaces the incumbent") {
  CHECK(caught(Bug::keeps_worse_solution, Rule::incumbent_improves) > 0);
}
TEST_CASE("fault: the dual bound forgets deferred nodes") {
  CHECK(caught(Bug::bound_forgets_deferred_nodes, Rule::dual_valid) > 0);
}
TEST_CASE("fault: the first pass is taken for a proof") {
  CHECK(caught(Bug::optimal_after_first_pass, Rule::verdict) > 0);
}
TEST_CASE("fault: a pass begins while nodes are open") {
  CHECK(caught(Bug::restarts_with_nodes_open, Rule::restart_idle) > 0);
}
