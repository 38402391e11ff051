#pragma once

#include <bnb/check/detail/fault.hpp>
#include <bnb/kernel/options.hpp>
#include <bnb/kernel/problem.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

namespace bnb::detail::check {

/// Whether summing in another order explains the difference.
template <class Value>
bool within_rounding([[maybe_unused]] const Value& a, [[maybe_unused]] const Value& b) {
  if constexpr (std::floating_point<Value>) {
    return std::abs(a - b) < 64 * std::numeric_limits<Value>::epsilon() * std::abs(a);
  } else {
    return false;
  }
}

/// Specialised by a problem whose Value is wider than the numbers that it computes with.
template <class P>
struct Rounding {
  static bool explains(const typename P::Value& a, const typename P::Value& b) { return within_rounding(a, b); }
};

/// Tests the plugin's obligations in one solve, as far as its hooks and the witnesses allow. Throws a `Fault`.
template <class P>
class Inspector : public Observer<P> {
  using Value = typename P::Value;
  using Node = typename P::Node;
  using Solution = typename P::Solution;

  // A hook with the wrong signature would otherwise be passed over in silence, and check nothing.
  static_assert(
      Verifies<P> || !requires { &P::verify; }, "declare 'std::optional<Value> verify(const Solution&) const'");
  static_assert(
      Contains<P> || !requires { &P::contains; }, "declare 'bool contains(const Node&, const Solution&) const'");
  static_assert(
      Admits<P> || !requires { &P::admits; }, "declare 'bool admits(const Node& child, const Node& parent) const'");
  static_assert(
      Describes<P> || !requires { &P::describe; }, "declare 'std::string describe(const Node&) const'");

 public:
  /// Throws std::invalid_argument for a witness that is not known to be feasible.
  Inspector(const P& problem, const Options<P>& options)
      : problem_(problem),
        scale_{Direction<P>(problem).sense, options.comparison.tolerance, options.comparison.relative},
        listed_(options.solutions),
        solutions_(options.witnesses) {
    for (const Solution& solution : solutions_) {
      if constexpr (Verifies<P>) {
        const std::optional<Value> value = problem.verify(solution);
        if (!value) throw std::invalid_argument(say("witness ", witnesses_.size() + 1, " is not a feasible solution"));
        witnesses_.push_back({witnesses_.size() + 1, &solution, *value});
      } else {
        throw std::invalid_argument("witnesses need a problem with 'verify', which gives their values");
      }
    }
    std::sort(witnesses_.begin(), witnesses_.end(), [this](const Witness& a, const Witness& b) {
      return scale_.same(a.value, b.value) ? a.number < b.number : scale_.better(a.value, b.value);
    });
  }

  Interests interests() const override { return {.events = !witnesses_.empty(), .inspection = true}; }

  /// Holds claims about the whole problem against the best witness. Not even dominance excuses these.
  void event(const Event<Value>& event, const Node* /*node*/) override {
    if (witnesses_.empty()) return;
    depth_ += event.kind == EventKind::start;
    const bool own = depth_ == 1;
    depth_ -= event.kind == EventKind::finish;
    if (!own) return;
    switch (event.kind) {
      case EventKind::incumbent:
        incumbent_ = event.value;
        break;
      case EventKind::global_bound:
        require_allowed("the plugin's global bound", *event.value);
        break;
      case EventKind::dual_bound:
        require_allowed("the dual bound", *event.value);
        break;
      case EventKind::prune:
      case EventKind::defer:
        take_held(event.node);
        break;
      case EventKind::restart:
        last_drop_.clear();
        break;
      case EventKind::finish:
        if (event.bound) require_allowed("the final bound", *event.bound);
        if (event.status == Status::infeasible) {
          contradicted("the verdict is infeasible");
        }
        break;
      default:
        break;
    }
  }

  void inspect_solution(const Solution& solution, const Value& value, const Inspected<P>& source) const override {
    if constexpr (Verifies<P>) {
      const std::optional<Value> truth = problem_.verify(solution);
      if (!truth) blame(Rule::solution, source, {}, say("the solution that is offered at ", value, " is infeasible"));
      if (is_nan(*truth) || passes(*truth, value) || passes(value, *truth)) {
        blame(Rule::solution, source, {},
              say("the solution that is offered at ", value, " is worth ", truth, rounding_note(value, truth)));
      }
    }
    if constexpr (Contains<P>) {
      if (source.node && passes(value, *source.bound) && holds(source, solution)) {
        blame(Rule::bound, source, {},
              say(name(source), " has the bound ", source.bound, ", but yields a solution worth ", value,
                  rounding_note(value, source.bound)));
      }
    }
    if constexpr (Lists<P>) {
      if (!listed_) return;
      const std::lock_guard lock(mutex_);
      for (const Witness& witness : witnesses_) witness.offered = witness.offered || *witness.solution == solution;
    }
  }

  void inspect_branching(const Branching<P>& branching) const override {
    const Inspected<P>& parent = branching.parent;
    if constexpr (Admits<P>) {
      for (const Inspected<P>& child : branching.children) {
        if (parent.node && problem_.admits(*child.node, *parent.node)) {
          blame(Rule::exclusion, child, parent, say(name(child), " still allows the relaxed solution of its parent"));
        }
      }
    }
    if constexpr (Contains<P>) {
      if (witnesses_.empty()) return;
      take_held(parent.id);
      for (const Witness& witness : witnesses_) {
        if (!wanted(witness, branching.cutoff, branching.incumbent)) break;
        follow(witness, branching);
      }
    }
  }

  void inspect_tightening(const Tightening<P>& tightening) const override {
    if constexpr (Contains<P>) {
      const Inspected<P>& node = tightening.node;
      for (const Witness* witness : take_held(node.id)) {
        if (!wanted(*witness, tightening.cutoff, tightening.incumbent)) break;
        if (node.bound && holds(node, *witness->solution)) {
          require_bound(node, {}, *witness);
        } else if (!tightening.dominance && !offered(*witness)) {
          blame(Rule::cover, node, {},
                say("tightening ", name(node), " loses ", name(*witness),
                    rounding_note(witness->value, tightening.incumbent)));
        }
      }
    }
  }

  /// The witness is lost here, and rightly if the dominator holds a solution as good. Its bound may refute that at
  /// once. Otherwise the drop is named when a claim about the whole problem shows that no such solution is left.
  void inspect_domination([[maybe_unused]] const Domination<P>& domination) const override {
    if constexpr (Contains<P> && NamesStates<P>) {
      const auto& [dropped, dominator, cutoff] = domination;
      take_held(dropped.id);
      for (const Witness& witness : witnesses_) {
        if (!wanted(witness, cutoff, std::nullopt)) break;
        if (!holds(dropped, *witness.solution)) continue;
        const std::string drop =
            say(name(dropped), " holds ", name(witness), ", and is dropped for node ", dominator.id);
        if (passes(witness.value, *dominator.bound)) {
          blame(Rule::dominance, dropped, dominator,
                say(drop, ", whose bound is ", dominator.bound, rounding_note(witness.value, dominator.bound)));
        }
        if (&witness != &witnesses_.front()) continue;
        const std::lock_guard lock(mutex_);
        last_drop_ = say("\n  ", drop, ", below which no solution as good is found",
                         description(dominator.id, dominator.node), description(dropped.id, dropped.node));
      }
    }
  }

  /// A list that is said to be complete must hold each witness that belongs in it.
  Result<P> inspect_list(Result<P> result) const {
    if constexpr (Lists<P>) {
      const auto& list = result.solutions;
      for (const Witness& witness : witnesses_) {
        if (!result.solutions_complete || list.empty()) break;
        const bool belongs = listed_ == all_optimal
                                 ? !scale_.clearly_better(list.front().objective, witness.value)
                                 : list.size() < listed_ || passes(witness.value, list.back().objective);
        if (belongs && std::ranges::find(list, *witness.solution, &Listed<P>::solution) == list.end()) {
          fail(Rule::witness, whole_problem, "the list is said to be complete, but lacks ", name(witness),
               rounding_note(witness.value, std::optional(list.back().objective)));
        }
      }
    }
    return result;
  }

 protected:
  /// A line of a report, or nothing if the plugin has nothing to say.
  std::string description([[maybe_unused]] NodeId id, [[maybe_unused]] const Node* node) const {
    if constexpr (Describes<P>) {
      if (node) return say("\n  node ", id, ": ", std::string(problem_.describe(*node)));
    }
    return {};
  }

 private:
  struct Witness {
    std::size_t number;
    const Solution* solution;
    Value value;
    mutable bool offered = false;  ///< Then the list has it, and no node needs to.
  };

  static std::string name(const Witness& witness) {
    return say("witness ", witness.number, " (worth ", witness.value, ")");
  }
  static std::string name(const Inspected<P>& node) { return node.node ? say("node ", node.id) : "the whole problem"; }

  [[noreturn]] void blame(Rule rule, const Inspected<P>& node, const Inspected<P>& parent,
                          const std::string& cause) const {
    throw Fault(rule, node.id, cause, description(parent.id, parent.node) + description(node.id, node.node));
  }

  /// Whether `value` is better than `bound` by more than the tolerance, and than summing in another order explains.
  bool passes(const Value& value, const Value& bound) const {
    return !Rounding<P>::explains(value, bound) && scale_.clearly_better(value, bound);
  }

  bool holds(const Inspected<P>& node, const Solution& solution) const {
    return !node.node || problem_.contains(*node.node, solution);
  }

  void require_allowed(const char* claim, const Value& bound) const {
    const Witness& best = witnesses_.front();
    if (scale_.beats(best.value, incumbent_) && passes(best.value, bound)) {
      contradicted(say(claim, " is ", bound), rounding_note(best.value, std::optional(bound)));
    }
  }

  [[noreturn]] void contradicted(const std::string& claim, const std::string& note = {}) const {
    throw Fault(last_drop_.empty() ? Rule::witness : Rule::dominance, whole_problem,
                say(claim, ", in spite of ", name(witnesses_.front()), note), last_drop_);
  }

  bool wanted(const Witness& witness, const std::optional<Value>& cutoff, const std::optional<Value>& incumbent) const {
    return cutoff ? scale_.better(witness.value, *cutoff) : scale_.beats(witness.value, incumbent);
  }

  bool offered(const Witness& witness) const {
    const std::lock_guard lock(mutex_);
    return witness.offered;
  }

  void require_bound(const Inspected<P>& node, const Inspected<P>& parent, const Witness& witness) const {
    if (passes(witness.value, *node.bound)) {
      blame(Rule::bound, node, parent,
            say(name(node), " has the bound ", node.bound, ", but holds ", name(witness),
                rounding_note(witness.value, node.bound)));
    }
  }

  void follow(const Witness& witness, const Branching<P>& branching) const {
    const Inspected<P>& parent = branching.parent;
    const bool inherited = holds(parent, *witness.solution);
    bool covered = false;
    for (const Inspected<P>& child : branching.children) {
      if (!holds(child, *witness.solution)) continue;
      if (!inherited)
        blame(Rule::subset, child, parent, say(name(child), " holds ", name(witness), ", but its parent does not"));
      require_bound(child, parent, witness);
      covered = true;
      if constexpr (Tightens<P>) {
        const std::lock_guard lock(mutex_);
        held_[child.id].push_back(&witness);
      }
    }
    if (!inherited || covered || branching.dominance || offered(witness)) return;
    std::string lines = description(parent.id, parent.node);
    for (const Inspected<P>& child : branching.children) lines += description(child.id, child.node);
    throw Fault(Rule::cover, parent.id,
                say(name(parent), " holds ", name(witness), ", but none of its children does (it has ",
                    branching.children.size(), ")", rounding_note(witness.value, branching.incumbent)),
                std::move(lines));
  }

  /// The witnesses that a node held at its birth, best first, which are then forgotten. They are remembered only
  /// because `tighten` may alter the node.
  std::vector<const Witness*> take_held([[maybe_unused]] NodeId id) const {
    if constexpr (Tightens<P>) {
      if (witnesses_.empty()) return {};
      const std::lock_guard lock(mutex_);
      if (auto entry = held_.extract(id)) return std::move(entry.mapped());
    }
    return {};
  }

  const P& problem_;
  Scale<Value> scale_;
  std::optional<std::size_t> listed_;
  std::vector<Solution> solutions_;
  std::vector<Witness> witnesses_;  // Best first.
  int depth_ = 0;
  std::optional<Value> incumbent_;
  mutable std::mutex mutex_;
  mutable std::string last_drop_;  // Of a node with the best witness, in this pass.
  mutable std::unordered_map<NodeId, std::vector<const Witness*>> held_;
};

}  // namespace bnb::detail::check
