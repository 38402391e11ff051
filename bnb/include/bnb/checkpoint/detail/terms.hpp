#pragma once

#include <bnb/check/detail/values.hpp>
#include <bnb/kernel/bounds/tolerance_warning.hpp>
#include <bnb/kernel/options.hpp>

#include <string>

namespace bnb::detail {

/// The lines that tell whether two searches give their nodes the same meaning, beside the problem's own.
template <class P>
[[gnu::cold]] std::string terms_of(const P& problem, const Settings<typename P::Value>& options,
                                   const std::string& identity) {
  using Value = typename P::Value;
  // No stream, which would swallow a failed allocation and leave the lines cut short.
  std::string lines = identity + "\nsense " + std::string(to_string(Direction<P>(problem).sense));
  if constexpr (std::is_arithmetic_v<Value>) {
    lines += "\nvalues of " + std::to_string(std::numeric_limits<Value>::digits) + " bits";
    lines += "\ntolerance " + short_text(static_cast<double>(options.comparison.tolerance.value_or(0)));
    if (options.comparison.relative > 0) lines += "\nrelative tolerance " + short_text(options.comparison.relative);
    if (options.cutoff) lines += "\ncutoff " + check::show(*options.cutoff);
  }
  if (options.solutions)
    lines += "\nsolutions " + (options.solutions == all_optimal ? "all" : std::to_string(*options.solutions));
  return lines;
}

}  // namespace bnb::detail
