#pragma once

#include <bnb/kernel/bounds/tolerance_warning.hpp>
#include <bnb/kernel/search/extension.hpp>
#include <bnb/kernel/worker/worker.hpp>

// Between a problem's own types and the kernel, which knows only its Value. This and the worker are all that is
// compiled for each problem.
namespace bnb::detail {

/// Whether summing in another order explains the difference.
template <class Value>
bool within_rounding([[maybe_unused]] const Value& a, [[maybe_unused]] const Value& b) {
  if constexpr (std::floating_point<Value>) {
    return std::abs(a - b) < 64 * std::numeric_limits<Value>::epsilon() * std::abs(a);
  }
  return false;
}

/// Specialised by a problem whose Value is wider than the numbers that it computes with.
template <class P>
struct Rounding {
  static bool explains(const typename P::Value& a, const typename P::Value& b) { return within_rounding(a, b); }
};

template <class P>
const typename P::Node& node_at(const void* node) {
  return *static_cast<const typename P::Node*>(node);
}
template <class P>
const typename P::Solution& solution_at(const void* solution) {
  return *static_cast<const typename P::Solution*>(solution);
}
template <class P>
AnySolution erased(typename P::Solution solution) {
  return std::make_shared<typename P::Solution>(std::move(solution));
}

/// A solution that nothing else holds is moved, so that the end of a search needs no room for a copy.
template <class P>
Result<P> typed(AnyResult<typename P::Value> any) {
  const auto take = [](const AnySolution& solution) -> typename P::Solution {
    if (solution.use_count() > 1) return solution_at<P>(solution.get());
    return std::move(const_cast<typename P::Solution&>(solution_at<P>(solution.get())));
  };
  Result<P> result{any,
                   any.status,
                   any.stop,
                   {},
                   any.first_incumbent,
                   any.checked,
                   std::move(any.reason),
                   {},
                   any.solutions_complete,
                   std::move(any.counters),
                   any.threads,
                   any.resumed,
                   any.saved,
                   std::move(any.warnings)};
  if (any.solution) result.solution.emplace(take(*any.solution));
  for (const auto& listed : any.solutions) result.solutions.push_back({listed.objective, take(listed.solution)});
  return result;
}

template <class P>
class ObserverAdaptor final : public AnyObserver<typename P::Value> {
  using Value = typename P::Value;
  using Any = AnyProblem<Value>;

 public:
  explicit ObserverAdaptor(Observer<P>* own) : own_(own) {}

  Interests interests() const override { return own_->interests(); }
  void progress(const Progress<Value>& now) override { own_->progress(now); }
  void tick(const Progress<Value>& now) override { own_->tick(now); }
  void expanded(const Outcome<Value>& outcome) override { own_->expanded(outcome); }
  void incumbent(const AnySolution& found, const Progress<Value>& now) override {
    own_->incumbent(solution_at<P>(found.get()), now);
  }
  void event(const Event<Value>& event, const void* node) override {
    own_->event(event, static_cast<const typename P::Node*>(node));
  }

  void inspect_branching(const Branching<Any>& any) const override {
    std::vector<Inspected<P>> children(any.children.size());
    std::ranges::transform(any.children, children.begin(), of);
    own_->inspect_branching({of(any.parent), children, any.incumbent, any.dominance, any.cutoff, any.given_up});
  }
  void inspect_tightening(const Tightening<Any>& any) const override {
    own_->inspect_tightening({of(any.node), any.incumbent, any.dominance, any.cutoff});
  }
  void inspect_solution(const AnySolution& found, const Value& value, const Inspected<Any>& source) const override {
    own_->inspect_solution(solution_at<P>(found.get()), value, of(source));
  }
  void inspect_domination(const Domination<Any>& any) const override {
    own_->inspect_domination({of(any.dropped), of(any.dominator), any.cutoff});
  }

 private:
  static Inspected<P> of(const Inspected<Any>& any) {
    return {any.id, static_cast<const typename P::Node*>(any.node), any.bound};
  }

  Observer<P>* own_;
};

/// A problem and its options, as the kernel takes them.
template <class P>
class ProblemAdaptor : public AnyProblem<typename P::Value> {
  using Value = typename P::Value;

 public:
  ProblemAdaptor(const P& problem, Options<P>&& options)
      : AnyProblem<Value>({Direction<P>(problem).sense, hooks_of<P>, options.checkpoint || options.ranks,
                           bool(options.ranks), precision_of<P>}),
        problem_(problem),
        options_(std::move(options)),
        observers_(options_.observers.begin(), options_.observers.end()) {}

  [[gnu::cold]] Settings<Value> take_settings() override {
    Settings<Value> settings = settings_of(options_);
    for (auto& observer : observers_) settings.observers.push_back(&observer);
    for (const auto& witness : options_.witnesses) settings.witnesses.push_back(erased<P>(witness));
    if (auto& start = options_.warm_start) settings.warm_start = {erased<P>(std::move(start->solution)), start->value};
    if (options_.on_incumbent) {
      settings.on_incumbent = [this](const AnySolution& found, const Progress<Value>& now) {
        options_.on_incumbent(solution_at<P>(found.get()), now);
      };
    }
    return settings;
  }

  std::unique_ptr<Extension<Value>> make_extension(Settings<Value>& settings) const override {
    return (options_.ranks ? options_.ranks : options_.checkpoint)(problem_, options_, settings);
  }

  std::optional<Value> verify([[maybe_unused]] const void* solution) const override {
    if constexpr (Verifies<P>) return problem_.verify(solution_at<P>(solution));
    return std::nullopt;
  }
  bool contains([[maybe_unused]] const void* node, [[maybe_unused]] const void* solution) const override {
    if constexpr (Contains<P>) return problem_.contains(node_at<P>(node), solution_at<P>(solution));
    return false;
  }
  bool admits([[maybe_unused]] const void* child, [[maybe_unused]] const void* parent) const override {
    if constexpr (Admits<P>) return problem_.admits(node_at<P>(child), node_at<P>(parent));
    return false;
  }
  std::string describe([[maybe_unused]] const void* node) const override {
    if constexpr (Describes<P>) return problem_.describe(node_at<P>(node));
    return {};
  }
  bool within_rounding(const Value& a, const Value& b) const override { return Rounding<P>::explains(a, b); }

  bool equal(const void* a, const void* b) const override {
    if constexpr (Lists<P>) return solution_at<P>(a) == solution_at<P>(b);
    return a == b;
  }
  /// Solutions that cannot be hashed are compared one by one.
  std::size_t hash([[maybe_unused]] const void* solution) const override {
    if constexpr (Lists<P>) {
      if constexpr (is_hashable<typename P::Solution>()) return hash_of(solution_at<P>(solution));
    }
    return 0;
  }
  std::size_t bytes([[maybe_unused]] const void* solution) const override {
    if constexpr (Lists<P>) return sizeof(typename P::Solution) + heap_bytes(solution_at<P>(solution));
    return 0;
  }

 protected:
  const P& problem_;

 private:
  Options<P> options_;
  std::vector<ObserverAdaptor<P>> observers_;
};

/// Joins a problem, which must outlive the answer, to a selector. The options get the selector's passes, unless they
/// have their own.
template <class P, class S>
[[gnu::cold]] std::unique_ptr<AnyProblem<typename P::Value>> adapt(const P& problem, S selector, Options<P>&& options) {
  using Value = typename P::Value;
  static_assert(Selector<S, P>, "a selector must be copyable and have 'bnb::Handle select(const auto& open)'");
  static_assert(Observes<S, Value> || !names_observe<S>(), "declare 'void observe(const auto& outcome)'");
  struct WithSelector final : ProblemAdaptor<P> {
    WithSelector(const P& solved, S&& chosen, Options<P>&& given)
        : ProblemAdaptor<P>(solved, std::move(given)), selector(std::move(chosen)) {}
    std::unique_ptr<AnyWorker<Value>> make_worker(const Settings<Value>& settings, AnyWorker<Value>* lead,
                                                  int index) const override {
      return std::make_unique<Worker<P, S>>(this->problem_, selector, *this, settings, lead, index);
    }
    S selector;
  };
  if constexpr (requires { typename S::Passes; }) {
    if (!options.passes) options.passes = typename S::Passes{};
  }
  return std::make_unique<WithSelector>(problem, std::move(selector), std::move(options));
}

}  // namespace bnb::detail
