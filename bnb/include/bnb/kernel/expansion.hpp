#pragma once

#include <bnb/kernel/detail/workspace.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace bnb {

/// What a plugin may say of a child besides its bound.
struct Marks {
  /// Among nodes of equal bound and depth, the higher rank is taken first.
  std::int32_t rank = 0;
  /// Expanding the node will yield a solution, so selectors take it before any other.
  bool solution = false;
};

/// A plugin's line to the kernel during one call of `root`, `expand`, `tighten` or `improve`.
template <class P>
class Expansion {
 public:
  using Value = typename P::Value;
  using Node = typename P::Node;
  using Solution = typename P::Solution;

  explicit Expansion(detail::Workspace<P>& workspace) : ws_(workspace) {}
  Expansion(const Expansion&) = delete;
  Expansion& operator=(const Expansion&) = delete;

  /// Hands over a subproblem in which no solution is better than `bound`. Only in `root` and `expand`.
  void child(Node node, Value bound, Marks marks = {}) {
    require_number(bound, "a child's bound");
    if (!ws_.branching) [[unlikely]]
      refuse("out.child()", " may be called in root and expand only");
    ++ws_.counters.generated;
    const NodeId id = std::exchange(ws_.next_id, ws_.next_id + ws_.id_stride);
    const detail::Entry<P>* const parent = ws_.entry;
    const Value& raised = parent && ws_.better(bound, parent->bound) ? parent->bound : bound;
    if (!ws_.keeps(raised) && !ws_.audience.wants_nodes()) return;
    if (marks.solution) ws_.eventful = true;
    const auto stamp = detail::Stamp::of(id) | (marks.solution ? detail::Stamp::solution : 0);
    const Handle born = ws_.pool.add(stamp, std::move(node), raised, parent ? parent->depth + 1 : 0, marks.rank);
    if constexpr (detail::RanksByBound<P>) ws_.pool[born].entry.own_bound = std::move(bound);
    ws_.born.push_back(born);
    ws_.node_bytes += ws_.size_of(born);
  }

  /// Offers a feasible solution, from this node or from anywhere. It is kept if it beats the incumbent, or is listed.
  void solution(Solution found, const Value& value) {
    require_number(value, "a solution's value");
    if (ws_.wants(value)) ws_.offer(std::move(found), value);
  }

  /// States that no solution of the whole problem is better than `bound`.
  void global_bound(const Value& bound) {
    require_number(bound, "a global bound");
    // The plugin may have left out of its proof what it was told is not promising.
    const Value& valid = ws_.waived && ws_.better(*ws_.waived, bound) ? *ws_.waived : bound;
    if (!ws_.raise_floor(valid)) return;
    ws_.news = true;
    ws_.emit_value(EventKind::global_bound, valid);
    if (!ws_.audience.holding()) ws_.on_news();
  }

  /// States that there are solutions better than any value, which ends the solve.
  void unbounded() {
    ws_.unbounded = ws_.interrupted = true;
    if (!ws_.watch.reason) ws_.watch.reason = Stop::interrupt;
  }

  /// The value that a bound must strictly beat for its node to be kept; empty while every node is. Under a gap the dual
  /// bound can then rise no further than this value, so prefer `promising`.
  const std::optional<Value>& cutoff() const {
    ws_.knows_cutoff = true;
    ws_.waive_cutoff();
    return ws_.cutoff;
  }
  /// Whether a node with this bound would be kept, so that a plugin can skip the work of making one that would not.
  bool promising(const Value& bound) const { return ws_.keeps(bound); }
  /// Whether several solutions are wanted, so that no rule may drop one for being no better than another.
  bool listing() const { return ws_.listing(); }
  /// Null without one. Valid until the next call of `solution`.
  const Solution* incumbent() const { return ws_.solution.get(); }
  /// The bound of the node at hand. Only in `expand` and `tighten`.
  const Value& bound() const {
    if (!ws_.entry) refuse("out.bound()", " may be called in expand and tighten only");
    return ws_.entry->bound;
  }
  /// The bound on the whole problem.
  std::optional<Value> dual_bound() const { return ws_.dual_bound(); }

  /// Whether a limit has been reached. Once it says so the plugin may return at any point: the kernel keeps the call's
  /// solutions and global bounds, drops its children and its dearer bound, and leaves the node open.
  bool stop_requested() { return ws_.interrupted = ws_.watch.expired(detail::Clock::now()); }

  /// This worker's own state, which sees the worker's nodes one after another, and is made, used and destroyed on one
  /// thread. Once the plugin has called `dominance`, each pass begins with new ones.
  auto& scratch() { return ws_.scratch.get(ws_.problem); }
  /// From 0, below `workers()`. Worker 0 makes the roots.
  int worker() const { return ws_.index; }
  int workers() const { return ws_.options.threads; }
  /// Whether the checker is on, so that the plugin may verify what it alone can.
  bool checked() const { return ws_.options.check; }
  std::uint64_t seed() const { return ws_.options.seed; }

  /// Counts work in units of the plugin's choice; every call counts 1 by itself. Effort is shared by this count, and
  /// not by the clock, so that runs repeat.
  void charge(std::uint64_t work) { ws_.work += work; }
  /// Sets the fraction of this worker's work that goes to `improve`, from 0 (no more calls) to 0.99. It is 0.2 at
  /// first.
  void share(double fraction) { ws_.heuristic_share = fraction > 0 ? std::min(fraction, 0.99) : 0; }

  /// Adds to a counter of the plugin's own, for Result::counters.
  void count(std::string_view name, std::uint64_t amount = 1) {
    const auto found = ws_.named_counters.find(name);
    (found != ws_.named_counters.end() ? found->second : ws_.named_counters[std::string(name)]) += amount;
  }

  /// Declares that this call drops solutions on purpose, because others that are as good remain somewhere.
  void dominance() {
    if (ws_.listing()) refuse("out.dominance()", " loses solutions, so it may not be called while out.listing()");
    ws_.dominance = ws_.used_dominance = true;
  }
  /// Gives the reason that the result will carry if the problem turns out to have no solution.
  void explain_infeasible(const std::string& reason) { ws_.reason = reason; }

  /// Solves another problem with the same Value type on this worker, under the outer limits, observers of events and
  /// checker. Unless its status is `optimal` or `infeasible`, its bound is all that it proves.
  /// If an allocation fails in it, there is no result: it throws std::bad_alloc, and the outer solve ends too.
  /// Defined in <bnb/solve.hpp>.
  template <class Sub, class Selector>
  Result<Sub> solve(const Sub& problem, const Selector& selector, std::type_identity_t<Options<Sub>> options = {});

 private:
  static void require_number([[maybe_unused]] const Value& value, [[maybe_unused]] const char* what) {
    if constexpr (std::is_floating_point_v<Value>) {
      if (std::isnan(value)) refuse(what, " is NaN");
    }
  }

  [[noreturn, gnu::cold, gnu::noinline]] static void refuse(const char* what, const char* cause) {
    throw ContractError(std::string(what) + cause);
  }

  detail::Workspace<P>& ws_;
};

}  // namespace bnb
