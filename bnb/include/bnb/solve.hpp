#pragma once

#include <bnb/check/detail/checker.hpp>
#include <bnb/check/violation.hpp>
#include <bnb/kernel/detail/search.hpp>
#include <bnb/kernel/detail/worker.hpp>

#include <exception>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

namespace bnb {
namespace detail {

/// Names Options<P> only after P has been diagnosed, so that a missing member is the first error.
template <class P>
struct Diagnosed {
  static_assert(diagnose_problem<P>());
  using Options = bnb::Options<P>;
};

/// Calls `search`, which reads `options`, under the checker if they ask for it. Within a solve that is `supervised`
/// already, the events reach that solve's machine, and only the inspection is added here.
template <class P, class Run>
Result<P> run_checked(const P& problem, Options<P>& options, bool supervised, const Run& search) {
  options.check = options.check || supervised || !options.witnesses.empty();
  if (!options.check) return search();
  if (supervised) {
    check::Inspector<P> inspector(problem, options);
    options.observers.push_back(&inspector);
    return inspector.inspect_list(search());
  }
  check::Checker<P> checker(problem, options);
  options.observers.push_back(&checker);  // Last, so that a trace includes the event at fault.
  return checker.supervise(search);
}

/// Gives the options the selector's passes, unless they have their own.
template <class S, class P>
void add_passes([[maybe_unused]] Options<P>& options) {
  if constexpr (requires { typename S::Passes; }) {
    if (!options.passes) options.passes = typename S::Passes{};
  }
}

template <class P, class S>
typename Team<P>::Maker workers_with(const S& selector, const P& problem, const Nest<typename P::Value>& nest) {
  return [&](const Options<P>& options, int index, const AnyWorker<P>* lead) -> std::unique_ptr<AnyWorker<P>> {
    return std::make_unique<Worker<P, S>>(selector, problem, options, index, nest, lead);
  };
}

template <class P>
[[gnu::cold]] Result<P> solve_with(const typename Team<P>::Maker& workers, const P& problem, Options<P>& options) {
  validate(options);
  const Extender<P> extend = options.ranks ? options.ranks : options.checkpoint;
  std::unique_ptr<Extension<P>> extension = extend ? extend(problem, options) : nullptr;
  return run_checked(problem, options, extension && extension->supervises(), [&] {
    std::shared_ptr<void>* const remains = options.remains;
    const auto search =
        std::make_shared<Search<P>>(workers, std::move(options), Nest<typename P::Value>{}, std::move(extension));
    if (remains) *remains = search;
    return search->run();
  });
}

/// Whether the events make no sense after this: the checker has refused one, or one may be lost.
inline bool ends_events(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const check::Fault&) {
    return true;
  } catch (const Violation&) {
    return true;
  } catch (const std::bad_alloc&) {
    return true;
  } catch (...) {
    return false;
  }
}

}  // namespace detail

/// Solves a problem by branch and bound, taking nodes in the order that the selector chooses.
/// Throws std::invalid_argument for bad options, Aborted<P> if the plugin, the selector or an observer throws, and
/// Violation if the checker finds a broken rule.
template <class P, class S>
Result<P> solve(const P& problem, S selector, typename detail::Diagnosed<P>::Options options = {}) {
  static_assert(Selector<S, P>, "a selector must be copyable and have 'bnb::Handle select(const auto& open)'");
  static_assert(detail::Observes<S, typename P::Value> || !detail::names_observe<S>(),
                "declare 'void observe(const auto& outcome)'");
  detail::add_passes<S>(options);
  const detail::Nest<typename P::Value> none;
  return detail::solve_with(detail::workers_with(selector, problem, none), problem, options);
}

template <class P>
template <class Sub, class S>
Result<Sub> Expansion<P>::solve(const Sub& problem, const S& selector, std::type_identity_t<Options<Sub>> options) {
  static_assert(detail::diagnose_problem<Sub>());
  static_assert(std::is_same_v<typename Sub::Value, Value>, "a nested problem needs the outer problem's Value type");
  options.threads = 1;
  detail::add_passes<S>(options);
  detail::validate(options);
  if (options.checkpoint || options.ranks) throw ContractError("a nested solve has no checkpoint or ranks of its own");
  detail::Nest<Value> nest{.watch = &ws_.watch};
  int unfinished = 0;  // the nested solves that the events have begun and not ended
  if (ws_.audience.wants_events()) {
    nest.events = [&](const Event<Value>& event) {
      ws_.audience.send(event);
      unfinished += (event.kind == EventKind::start) - (event.kind == EventKind::finish);
    };
  }
  const auto run = [&] {
    detail::Search<Sub> search(detail::workers_with(selector, problem, nest), std::move(options), nest);
    try {
      Result<Sub> result = search.run();
      // The failure may have left state that the two problems share half changed, so the caller must not go on with it.
      if (search.ran_out_of_memory()) throw std::bad_alloc();
      return result;
    } catch (const Aborted<Sub>& error) {
      // The plugin may catch this and go on, so the nested events are ended, claiming nothing.
      if (unfinished > 0 && !detail::ends_events(error.cause())) {
        nest.events({.kind = EventKind::finish, .value = error.result().objective, .status = error.result().status});
      }
      std::rethrow_exception(error.cause());
    }
  };
  try {
    Result<Sub> result = detail::run_checked(problem, options, ws_.options.check, run);
    ws_.counters.nested_expanded += result.expanded + result.nested_expanded;
    for (const auto& [name, amount] : result.counters) count(name, amount);
    ws_.interrupted = ws_.watch.reason.has_value();
    return result;
  } catch (const std::bad_alloc&) {
    // The search ends, and this call's node stays open, even if the plugin catches it.
    ws_.watch.reason = Stop::memory;
    ws_.interrupted = true;
    if (unfinished > 0) ws_.audience.note_loss();
    throw;
  }
}

}  // namespace bnb
