#pragma once

#include <bnb/check/detail/values.hpp>
#include <bnb/check/violation.hpp>

#include <stdexcept>
#include <string>
#include <utility>

namespace bnb::detail::check {

/// A broken rule, before the machine gives it a step and a path and so makes it a Violation.
struct Fault : std::runtime_error {
  Fault(Rule broken, NodeId at, const std::string& cause, std::string lines = {})
      : std::runtime_error(cause), rule(broken), node(at), descriptions(std::move(lines)) {}

  Rule rule;
  NodeId node;               ///< The live node that the report leads to, or `whole_problem`.
  std::string descriptions;  ///< The plugin's, each on a new line.
};

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Rule rule, NodeId node, const Parts&... parts) {
  throw Fault(rule, node, say(parts...));
}

}  // namespace bnb::detail::check
