#pragma once

#include <bnb/kernel/detail/search.hpp>

#include <memory>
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

}  // namespace detail

/// Solves a problem by branch and bound, taking nodes in the order that the selector chooses.
/// Throws std::invalid_argument for bad options, and Aborted<P> if the plugin, the selector or an observer throws.
template <class P, class S>
Result<P> solve(const P& problem, S selector, typename detail::Diagnosed<P>::Options options = {}) {
  static_assert(Selector<S, P>, "a selector must be copyable and have 'bnb::Handle select(const auto& open)'");
  std::shared_ptr<void>* const remains = options.remains;
  const auto search = std::make_shared<detail::Search<P, S>>(problem, selector, std::move(options));
  if (remains) *remains = search;
  return search->run();
}

template <class P>
template <class Sub, class S>
Result<Sub> Expansion<P>::solve(const Sub& problem, S selector, std::type_identity_t<Options<Sub>> options) {
  static_assert(detail::diagnose_problem<Sub>());
  static_assert(std::is_same_v<typename Sub::Value, Value>, "a nested problem needs the outer problem's Value type");
  options.threads = 1;
  detail::Nest<Value> nest{.watch = &ws_.watch};
  if (ws_.audience.wants_events()) nest.events = [this](const Event<Value>& event) { ws_.audience.send(event); };
  try {
    Result<Sub> result = detail::Search<Sub, S>(problem, selector, std::move(options), nest).run();
    ws_.counters.nested_expanded += result.expanded + result.nested_expanded;
    ws_.interrupted = ws_.watch.reason.has_value();
    return result;
  } catch (const SolveError& error) {
    std::rethrow_exception(error.cause());
  }
}

}  // namespace bnb
