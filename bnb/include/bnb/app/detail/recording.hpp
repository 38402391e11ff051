#pragma once

#include <bnb/kernel/observer.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace bnb::app::detail {

/// The tree and the queue size of one search, in bounded room apart from one entry for each open node.
class Recording {
 public:
  static constexpr std::int32_t no_parent = -1;

  struct Node {
    /// An index into `nodes()`.
    std::int32_t parent = no_parent;
    /// Counts from 1.
    std::uint32_t dive = 0;
    double bound = 0;
    bool improved_incumbent = false;
    /// The later expansions below it, of which it is the nearest recorded ancestor.
    std::uint64_t folded = 0;
  };

  /// The first `limit` expansions are recorded one by one, and later ones are folded.
  explicit Recording(std::size_t limit = 5000) : limit_(limit) {}

  void event(const Event<double>& event);
  /// Whether the node is recorded, and `expanded` is still to be called for it.
  bool awaits(NodeId node) const { return awaited_.contains(node); }
  void expanded(const Outcome<double>& outcome);

  /// In the order of expansion.
  const std::vector<Node>& nodes() const { return nodes_; }
  /// Expansions that have no recorded ancestor, as they belong to a later pass or root.
  std::uint64_t unplaced() const { return unplaced_; }
  /// The largest open set within each `stride()` expansions, from 0 on.
  const std::vector<std::uint64_t>& queue() const { return queue_; }
  std::uint64_t stride() const { return stride_; }
  Sense sense() const { return sense_; }

 private:
  std::int32_t anchor_of(NodeId node) const;
  void close(NodeId node);
  void census(std::uint64_t open);

  std::size_t limit_;
  std::vector<Node> nodes_;
  /// For each open or in-flight node, its nearest recorded ancestor.
  std::unordered_map<NodeId, std::int32_t> anchors_;
  /// Children whose parent is not closed yet.
  std::vector<NodeId> born_;
  /// The recorded nodes whose outcome has not come yet.
  std::unordered_map<NodeId, std::int32_t> awaited_;
  std::vector<std::uint64_t> queue_;
  std::uint64_t stride_ = 1;
  std::uint64_t expanded_ = 0;
  std::uint64_t unplaced_ = 0;
  std::uint32_t dives_ = 0;
  int nesting_ = 0;
  Sense sense_ = Sense::minimize;
};

/// Feeds a Recording. `number` gives a value as the result record shows it.
template <class P>
class Recorder : public Observer<P> {
  using Value = typename P::Value;

 public:
  Recorder(Recording& recording, std::function<double(const Value&)> number)
      : recording_(recording), number_(std::move(number)) {}

  Interests interests() const override { return {.expansions = true, .events = true}; }

  void event(const Event<Value>& event, const typename P::Node* /*node*/) override {
    Event<double> plain{.kind = event.kind, .node = event.node, .parent = event.parent};
    plain.count = event.count;
    plain.sense = event.sense;
    if (event.kind == EventKind::start && event.value) plain.value = number_(*event.value);
    recording_.event(plain);
  }

  void expanded(const Outcome<Value>& outcome) override {
    if (!recording_.awaits(outcome.node)) return;
    recording_.expanded({.node = outcome.node,
                         .bound = number_(outcome.bound),
                         .continued_dive = outcome.continued_dive,
                         .improved_incumbent = outcome.improved_incumbent});
  }

 private:
  Recording& recording_;
  std::function<double(const Value&)> number_;
};

}  // namespace bnb::app::detail
