#pragma once

#include <bnb/check/detail/machine.hpp>
#include <bnb/kernel/observer.hpp>

#include <cstdint>
#include <optional>
#include <vector>

using Event = bnb::Event<std::int64_t>;
using Trace = std::vector<Event>;

/// What the machine makes of a trace.
struct Judgement {
  std::uint64_t accepted = 0;
  bool finished = false;
  std::optional<bnb::Violation> violation = {};
};

template <class Value>
Judgement judge(const std::vector<bnb::Event<Value>>& trace) {
  bnb::detail::check::Machine<Value> machine;
  try {
    for (const auto& event : trace) machine.feed(event);
  } catch (const bnb::detail::check::Fault& fault) {
    return {machine.accepted(), false, machine.report(fault)};
  }
  return {machine.accepted(), machine.finished()};
}

template <class P>
struct Recorder : bnb::Observer<P> {
  std::vector<bnb::Event<typename P::Value>> trace;

  bnb::Interests interests() const override { return {.events = true}; }
  void event(const bnb::Event<typename P::Value>& event, const typename P::Node* /*node*/) override {
    trace.push_back(event);
  }
};
