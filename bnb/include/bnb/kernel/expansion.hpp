#pragma once

#include <bnb/kernel/detail/workspace.hpp>

#include <algorithm>
#include <cmath>
#include <string>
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
    if (!ws_.branching) throw ContractError("out.child() may be called in root and expand only");
    ++ws_.counters.generated;
    std::uint32_t depth = 0;
    if (ws_.current) {
      const auto& parent = ws_.pool[ws_.current].entry;
      depth = parent.depth + 1;
      if (better(sense_of<P>, bound, parent.bound)) bound = parent.bound;
    }
    const NodeId id = std::exchange(ws_.next_id, ws_.next_id + ws_.options.threads);
    if (!ws_.can_beat_incumbent(bound) && !ws_.audience.wants_nodes()) return;
    const auto stamp = detail::Stamp::of(id) | (marks.solution ? detail::Stamp::solution : 0);
    ws_.born.push_back(ws_.pool.add(stamp, std::move(node), std::move(bound), depth, marks.rank));
    ws_.node_bytes += ws_.size_of(ws_.born.back());
  }

  /// Offers a feasible solution, from this node or from anywhere. It is kept if it beats the incumbent.
  void solution(Solution found, const Value& value) {
    require_number(value, "a solution's value");
    if (ws_.objective && !better(sense_of<P>, value, *ws_.objective)) return;
    for (const auto* inspector : ws_.audience.inspectors()) {
      inspector->inspect_solution(found, value, ws_.inspected(ws_.current));
    }
    ws_.adopt(std::make_shared<const Solution>(std::move(found)), value);
    ws_.emit_value(EventKind::incumbent, value);
    if (!ws_.audience.holding()) ws_.on_news();
  }

  /// States that no solution of the whole problem is better than `bound`.
  void global_bound(const Value& bound) {
    require_number(bound, "a global bound");
    if (!ws_.raise_floor(bound)) return;
    ws_.emit_value(EventKind::global_bound, bound);
    if (!ws_.audience.holding()) ws_.on_news();
  }

  /// The value that a bound must strictly beat for its node to be kept; empty without an incumbent.
  const std::optional<Value>& cutoff() const { return ws_.cutoff; }
  /// Whether a node with this bound would be kept, so that a plugin can skip the work of making one that would not.
  bool promising(const Value& bound) const { return ws_.can_beat_incumbent(bound); }
  /// Null without one. Valid until the next call of `solution`.
  const Solution* incumbent() const { return ws_.solution.get(); }
  /// The bound of the node at hand. Only in `expand` and `tighten`.
  const Value& bound() const {
    if (!ws_.current) throw ContractError("out.bound() may be called in expand and tighten only");
    return ws_.pool[ws_.current].entry.bound;
  }
  /// The bound on the whole problem.
  std::optional<Value> dual_bound() const { return ws_.dual_bound(); }

  /// Whether a limit has been reached. Once it says so the plugin may return at any point: the kernel keeps the call's
  /// solutions and global bounds, drops its children and its dearer bound, and leaves the node open.
  bool stop_requested() { return ws_.interrupted = ws_.watch.expired(detail::Clock::now()); }

  /// This worker's own state. It lives as long as the solve, and sees the worker's nodes one after another.
  auto& scratch() {
    using Scratch = typename detail::Workspace<P>::Scratch;
    if (!ws_.scratch) [[unlikely]] {
      if constexpr (std::is_constructible_v<Scratch, const P&>) {
        ws_.scratch.emplace(ws_.problem);
      } else if constexpr (std::is_default_constructible_v<Scratch>) {
        ws_.scratch.emplace();
      } else {  // the trait is wrong about some nested classes with default member values
        ws_.scratch.emplace(Scratch{});
      }
    }
    return *ws_.scratch;
  }
  /// From 0, below `workers()`. Worker 0 makes the roots.
  int worker() const { return ws_.index; }
  int workers() const { return ws_.options.threads; }
  std::uint64_t seed() const { return ws_.options.seed; }

  /// Counts work in units of the plugin's choice; every call counts 1 by itself. Effort is shared by this count, and
  /// not by the clock, so that runs repeat.
  void charge(std::uint64_t work) { ws_.work += work; }
  /// Sets the fraction of this worker's work that goes to `improve`, from 0 (no more calls) to 0.99. It is 0.2 at
  /// first.
  void share(double fraction) { ws_.heuristic_share = fraction > 0 ? std::min(fraction, 0.99) : 0; }

  /// Declares that this call drops solutions on purpose, because others that are as good remain somewhere.
  void dominance() { ws_.dominance = true; }
  /// Gives the reason that the result will carry if the problem turns out to have no solution.
  void explain_infeasible(const std::string& reason) { ws_.reason = reason; }

  /// Solves another problem with the same Value type on this worker, under the outer limits, observers of events and
  /// checker. Unless its status is `optimal` or `infeasible`, its bound is all that it proves.
  /// Defined in <bnb/solve.hpp>.
  template <class Sub, class Selector>
  Result<Sub> solve(const Sub& problem, const Selector& selector, std::type_identity_t<Options<Sub>> options = {});

 private:
  static void require_number([[maybe_unused]] const Value& value, [[maybe_unused]] const char* what) {
    if constexpr (std::is_floating_point_v<Value>) {
      if (std::isnan(value)) throw ContractError(std::string(what) + " is NaN");
    }
  }

  detail::Workspace<P>& ws_;
};

}  // namespace bnb
