#pragma once

#include <bnb/kernel/options.hpp>

#include <functional>
#include <string>

namespace bnb::app {

/// What a plugin's `certify` may use.
struct CertifyingLimits {
  /// What the search has left of the time limit.
  Seconds time_limit;
  /// Says whether to end at once with what is proven, for a signal or the memory limit. It is cheap to ask.
  std::function<bool()> stop;
};

/// What it gives back.
template <class P>
struct Certified {
  /// For the file that --certificate names.
  std::string text;
  /// The search's solution or a better one, and its value.
  typename P::Solution solution;
  typename P::Value objective;
  /// What the text proves: no solution beats it.
  typename P::Value bound;
};

}  // namespace bnb::app
