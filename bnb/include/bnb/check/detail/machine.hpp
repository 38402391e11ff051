#pragma once

#include <bnb/check/detail/rules.hpp>
#include <bnb/check/detail/trace_format.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <vector>

namespace bnb::detail::check {

/// The checker's state machine: one set of `Rules` for each running or paused solve. This is `feed` of
/// bnb/proof/Checker.v.
template <class Value>
class Machine {
 public:
  /// Accepts the event, or throws a `Fault` and changes nothing.
  void feed(const Event<Value>& event) {
    if (event.kind == EventKind::start ? finished() : depth_ == 0) {
      fail(Rule::nesting, whole_problem, finished() ? "an event follows the finish" : "an event precedes the start");
    }
    if (!well_formed(event))
      fail(Rule::form, whole_problem, "a value is missing or NaN, or the tolerance is out of range");
    if (event.kind == EventKind::start) {
      begin(event);
    } else {
      const bool pauses = event.kind == EventKind::finish && event.count != 0;
      if (pauses && depth_ == 1) fail(Rule::nesting, whole_problem, "the outermost solve pauses");
      solves_[depth_ - 1].step(event);
      if (pauses) paused_.emplace_back(event.count, std::exchange(solves_[depth_ - 1], {}));
      if (event.kind == EventKind::finish) --depth_;
    }
    ++accepted_;
  }

  std::uint64_t accepted() const { return accepted_; }

  /// The number of running solves.
  std::size_t depth() const { return depth_; }

  bool finished() const { return depth_ == 0 && accepted_ > 0; }

  /// The record of the outermost solve, once it has started.
  const Ledger<Value>& nodes() const { return solves_.front().nodes(); }

  /// From its root down to a live node of the outermost solve.
  std::vector<NodeId> path_to(NodeId id) const {
    std::vector<NodeId> path;
    if (depth_ == 1) path_to(id, path);
    return path;
  }

  /// The report on a fault in the next event.
  Violation report(const Fault& fault) const {
    std::string text = say("rule '", to_string(fault.rule), "' is broken at step ", accepted_ + 1, ": ", fault.what());
    if (depth_ > 1) text += say("\n  in a nested solve, at depth ", depth_ - 1);
    std::vector<NodeId> path;
    if (depth_ > 0) text += path_to(fault.node, path);
    text += fault.descriptions;
    return {fault.rule, accepted_ + 1, std::move(path), text};
  }

 private:
  /// A search that goes on keeps its sense and its tolerance.
  void begin(const Event<Value>& event) {
    if (depth_ == solves_.size()) solves_.emplace_back();
    if (event.count == 0) return solves_[depth_++].start({event.sense, event.value, event.relative});
    const auto paused =
        std::find_if(paused_.rbegin(), paused_.rend(), [&](const auto& one) { return one.first == event.count; });
    if (paused == paused_.rend())
      fail(Rule::nesting, whole_problem, "no search has paused under the number ", event.count);
    solves_[depth_++] = std::move(paused->second);
    paused_.erase(std::next(paused).base());
  }

  static bool well_formed(const Event<Value>& event) {
    if (event.value ? is_nan(*event.value) : spelling(event.kind).value) return false;
    if constexpr (std::is_signed_v<Value>) {
      if (event.kind == EventKind::start && event.count == 0 && event.value && *event.value < 0) return false;
    }
    if (!(event.relative >= 0 && event.relative < 1) || (event.relative > 0 && !std::floating_point<Value>))
      return false;
    return !event.bound || !is_nan(*event.bound);
  }

  /// Fills `path`, and returns it as a line of the report, where a long one is shown by its two ends.
  std::string path_to(NodeId id, std::vector<NodeId>& path) const {
    constexpr std::size_t shown_at_each_end = 12;
    const auto& nodes = solves_[depth_ - 1].nodes();
    std::vector<typename Ledger<Value>::Slot> slots;
    for (auto slot = nodes.find(id); slot != nodes.none && slot != nodes.whole; slot = nodes[slot].parent) {
      slots.push_back(slot);
    }
    std::string text;
    for (std::size_t depth = 0; depth < slots.size(); ++depth) {
      const auto& node = nodes[slots[slots.size() - 1 - depth]];
      path.push_back(node.id);
      if (depth < shown_at_each_end || depth + shown_at_each_end >= slots.size()) {
        text += say(depth == 0 ? "\n  path, as node (bound): " : " > ", node.id, " (", node.bound, ")");
      } else if (depth == shown_at_each_end) {
        text += say(" > ... ", slots.size() - 2 * shown_at_each_end, " more ...");
      }
    }
    return text;
  }

  std::vector<Rules<Value>> solves_;  // Those past `depth_` are kept for their storage.
  std::vector<std::pair<std::uint64_t, Rules<Value>>> paused_;
  std::size_t depth_ = 0;
  std::uint64_t accepted_ = 0;
};

}  // namespace bnb::detail::check
