#pragma once

#include <bnb/check/detail/fault.hpp>
#include <bnb/kernel/problem/any_problem.hpp>

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

namespace bnb::detail::check {

/// Tests the plugin's obligations in one solve, as far as its hooks and the witnesses allow. Throws a `Fault`.
template <class Value>
class Inspector : public AnyObserver<Value> {
  using P = AnyProblem<Value>;
  using Node = void;
  using Solution = AnySolution;

 public:
  /// Throws std::invalid_argument for a witness that is not known to be feasible.
  Inspector(const P& problem, const Settings<Value>& options)
      : problem_(problem),
        scale_{problem.sense(), options.comparison.tolerance, options.comparison.relative},
        listed_(options.solutions),
        cutoff_(options.cutoff) {
    for (const Solution& solution : options.witnesses) {
      if (!problem.has(Hook::verify)) {
        throw std::invalid_argument("witnesses need a problem with 'verify', which gives their values");
      }
      const std::optional<Value> value = problem.verify(solution.get());
      if (!value) throw std::invalid_argument(say("witness ", witnesses_.size() + 1, " is not a feasible solution"));
      witnesses_.push_back({witnesses_.size() + 1, solution.get(), *value});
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
      case EventKind::give_up:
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
    const std::optional<Value> truth = problem_.has(Hook::verify) ? problem_.verify(solution.get()) : value;
    if (!truth) blame(Rule::solution, source, {}, say("the solution that is offered at ", value, " is infeasible"));
    if (is_nan(*truth) || passes(*truth, value) || passes(value, *truth)) {
      blame(Rule::solution, source, {},
            say("the solution that is offered at ", value, " is worth ", truth, rounding_note(value, truth)));
    }
    if (problem_.has(Hook::contains) && source.node && passes(value, *source.bound) && holds(source, solution.get())) {
      blame(Rule::bound, source, {},
            say(name(source), " has the bound ", source.bound, ", but yields a solution worth ", value,
                rounding_note(value, source.bound)));
    }
    if (!listed_) return;
    const std::lock_guard lock(mutex_);
    for (const Witness& witness : witnesses_) witness.offered |= problem_.equal(witness.solution, solution.get());
  }

  void inspect_branching(const Branching<P>& branching) const override {
    const Inspected<P>& parent = branching.parent;
    for (const Inspected<P>& child : branching.children) {
      if (parent.node && problem_.has(Hook::admits) && problem_.admits(child.node, parent.node)) {
        blame(Rule::exclusion, child, parent, say(name(child), " still allows the relaxed solution of its parent"));
      }
    }
    if (!follows_witnesses()) return;
    take_held(parent.id);
    for (const Witness& witness : witnesses_) {
      if (!wanted(witness, branching.cutoff, branching.incumbent)) break;
      follow(witness, branching);
    }
  }

  void inspect_tightening(const Tightening<P>& tightening) const override {
    const Inspected<P>& node = tightening.node;
    for (const Witness* witness : take_held(node.id)) {
      if (!wanted(*witness, tightening.cutoff, tightening.incumbent)) break;
      if (node.bound && holds(node, witness->solution)) {
        require_bound(node, {}, *witness);
      } else if (!tightening.dominance && !offered(*witness)) {
        blame(Rule::cover, node, {},
              say("tightening ", name(node), " loses ", name(*witness),
                  rounding_note(witness->value, tightening.incumbent)));
      }
    }
  }

  /// The witness is lost here, and rightly if the dominator holds a solution as good. Its bound may refute that at
  /// once. Otherwise the drop is named when a claim about the whole problem shows that no such solution is left.
  void inspect_domination(const Domination<P>& domination) const override {
    if (!follows_witnesses()) return;
    const auto& [dropped, dominator, cutoff] = domination;
    take_held(dropped.id);
    for (const Witness& witness : witnesses_) {
      if (!wanted(witness, cutoff, std::nullopt)) break;
      if (!holds(dropped, witness.solution)) continue;
      const std::string drop = say(name(dropped), " holds ", name(witness), ", and is dropped for node ", dominator.id);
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

  /// A list that is said to be complete must hold each witness that belongs in it.
  void inspect_list(const Result<P>& result) const {
    const auto& list = result.solutions;
    for (const Witness& witness : witnesses_) {
      if (!result.solutions_complete || list.empty() || !scale_.beats(witness.value, cutoff_)) break;
      const bool belongs = listed_ == all_optimal
                               ? !scale_.clearly_better(list.front().objective, witness.value)
                               : list.size() < listed_ || passes(witness.value, list.back().objective);
      const auto is_it = [&](const Listed<P>& one) { return problem_.equal(one.solution.get(), witness.solution); };
      if (belongs && std::ranges::none_of(list, is_it)) {
        fail(Rule::witness, whole_problem, "the list is said to be complete, but lacks ", name(witness),
             rounding_note(witness.value, std::optional(list.back().objective)));
      }
    }
  }

 protected:
  /// A line of a report, or nothing if the plugin has nothing to say.
  std::string description(NodeId id, const Node* node) const {
    return node && problem_.has(Hook::describe) ? say("\n  node ", id, ": ", problem_.describe(node)) : "";
  }

 private:
  struct Witness {
    std::size_t number;
    const void* solution;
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
    return !problem_.within_rounding(value, bound) && scale_.clearly_better(value, bound);
  }

  bool follows_witnesses() const { return !witnesses_.empty() && problem_.has(Hook::contains); }

  bool holds(const Inspected<P>& node, const void* solution) const {
    return !node.node || problem_.contains(node.node, solution);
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
    const bool inherited = holds(parent, witness.solution);
    bool covered = false;
    for (const Inspected<P>& child : branching.children) {
      if (!holds(child, witness.solution)) continue;
      if (!inherited)
        blame(Rule::subset, child, parent, say(name(child), " holds ", name(witness), ", but its parent does not"));
      require_bound(child, parent, witness);
      covered = true;
      if (problem_.has(Hook::tighten)) {
        const std::lock_guard lock(mutex_);
        held_[child.id].push_back(&witness);
      }
    }
    if (!inherited || covered || branching.dominance || branching.given_up || offered(witness)) return;
    std::string lines = description(parent.id, parent.node);
    for (const Inspected<P>& child : branching.children) lines += description(child.id, child.node);
    throw Fault(Rule::cover, parent.id,
                say(name(parent), " holds ", name(witness), ", but none of its children does (it has ",
                    branching.children.size(), ")", rounding_note(witness.value, branching.incumbent)),
                std::move(lines));
  }

  /// The witnesses that a node held at its birth, best first, which are then forgotten. They are remembered only
  /// because `tighten` may alter the node.
  std::vector<const Witness*> take_held(NodeId id) const {
    if (witnesses_.empty()) return {};
    const std::lock_guard lock(mutex_);
    auto entry = held_.extract(id);
    return entry ? std::move(entry.mapped()) : std::vector<const Witness*>();
  }

  const P& problem_;
  Scale<Value> scale_;
  std::optional<std::size_t> listed_;
  std::optional<Value> cutoff_;
  std::vector<Witness> witnesses_;  // Best first.
  int depth_ = 0;
  std::optional<Value> incumbent_;
  mutable std::mutex mutex_;
  mutable std::string last_drop_;  // Of a node with the best witness, in this pass.
  mutable std::unordered_map<NodeId, std::vector<const Witness*>> held_;
};

}  // namespace bnb::detail::check
