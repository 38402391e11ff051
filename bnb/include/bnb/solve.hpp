#pragma once

#include <bnb/search.hpp>

namespace bnb {

/// Solves a problem by branch and bound, taking nodes in the order that the selector chooses.
/// Throws std::invalid_argument for bad options, Aborted<P> if the plugin, the selector or an observer throws, and
/// Violation if the checker finds a broken rule.
template <class P, class S>
Result<P> solve(const P& problem, S selector, typename detail::Diagnosed<P>::Options options = {}) {
  return Search<P>(problem, std::move(selector), std::move(options)).run();
}

}  // namespace bnb
