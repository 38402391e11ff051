#pragma once

#include <bnb/kernel/bounds/primal_bound.hpp>

#include <vector>

namespace bnb::detail {

/// For a part of a search, the best bound of each kind of place in which a better solution may still be.
template <class Value>
struct Frontier {
  /// False while the roots are being made, and once a node may be lost. Then only `floor` says anything.
  bool complete = true;
  /// Of the nodes that are open, in flight or on their way to another rank.
  std::optional<Value> open = {};
  /// Of the nodes that this pass has freed: beyond its threshold, and at the plugin's word.
  std::optional<Value> deferred = {}, given_up = {};
  /// Of the solutions that a gap or the user's cutoff has dropped, in any pass.
  std::optional<Value> waived = {};
  /// No solution of the whole problem beats this: the tightest of the global bounds and dual bounds so far.
  std::optional<Value> floor = {};

  void merge(const Frontier& other, Sense sense) {
    complete = complete && other.complete;
    for (const auto kind : {&Frontier::open, &Frontier::deferred, &Frontier::given_up, &Frontier::waived}) {
      if (other.*kind && (!(this->*kind) || better(sense, *(other.*kind), *(this->*kind)))) this->*kind = other.*kind;
    }
    if (other.floor && (!floor || better(sense, *floor, *other.floor))) floor = other.floor;
  }
};

template <class Value>
class DualBound;

/// What one worker knows of both bounds. It can only add to the dual bound's record, which DualBound alone clears.
template <class Value>
class LocalBounds : public PrimalBound<Value> {
 public:
  using PrimalBound<Value>::PrimalBound;
  virtual ~LocalBounds() = default;

  /// The best bound of its open and in-flight nodes. `scan` does without the queues.
  virtual std::optional<Value> best_open_bound(bool scan) = 0;

  const std::optional<Value>& floor() const { return record_.floor; }
  const std::optional<Value>& waived() const { return record_.waived; }

  // Call these before the node is freed. The last two return whether the record has changed.
  void note_deferred(const Value& bound) { this->keep_better(record_.deferred, bound); }
  void note_given_up(const Value& bound) { this->keep_better(record_.given_up, bound); }
  bool note_waived(const Value& bound) { return this->keep_better(record_.waived, bound); }
  bool raise_floor(const Value& bound) {
    return (!floor() || this->better(*floor(), bound)) && (record_.floor = bound, true);
  }

 private:
  friend DualBound<Value>;
  Frontier<Value> record_{.waived = this->options.cutoff};
};

/// The one owner of the dual bound, and of all that it must cover: nodes that are open, in flight, deferred, given up,
/// waived or on other ranks. Not for use while the workers run side by side.
template <class Value>
class DualBound {
 public:
  /// The first worker holds the incumbent and the floor of all.
  void add(LocalBounds<Value>& worker) { workers_.push_back(&worker); }

  /// Empty if there is no bound yet, or no solution at all. It never gets weaker.
  std::optional<Value> value(bool scan = false) {
    if (complete_ && !distributed_ && !raise_to(frontier(scan))) return std::nullopt;
    return proven() ? lead().objective : lead().floor();
  }

  /// What `value` has come to, or a plugin has stated.
  const std::optional<Value>& floor() const { return lead().floor(); }
  /// Whether it has met the incumbent.
  bool proven() const { return lead().floor() && !lead().beats_incumbent(*lead().floor()); }
  /// Whether it has met the cutoff, so that no node is worth expanding.
  bool finished() const { return lead().floor() && !lead().promising(*lead().floor()); }
  /// As in Frontier.
  bool complete() const { return complete_; }
  /// Whether other ranks may hold nodes, so that this process's own give no bound.
  bool distributed() const { return distributed_; }

  /// Of this process. `scan` does without the queues.
  Frontier<Value> frontier(bool scan = false) const {
    Frontier<Value> all{.complete = complete_, .open = remote_};
    for (LocalBounds<Value>* worker : workers_) {
      all.merge(worker->record_, lead().sense);
      if (const auto open = complete_ ? worker->best_open_bound(scan) : std::nullopt)
        lead().keep_better(all.open, *open);
    }
    return all;
  }

  /// Calls `change`, during which the nodes need not cover the problem. They do again if it returns true.
  bool while_incomplete(const auto& change) {
    complete_ = false;
    return complete_ = change();
  }
  /// Nodes may be lost from now on, so the bound stays where it is.
  void freeze() { complete_ = false; }
  /// For a frozen bound that nobody has checked: goes back to an earlier one.
  void fall_back_to(const std::optional<Value>& bound) { lead().record_.floor = bound; }

  /// The roots of a new pass cover the deferred and given-up nodes. Not while the bound is complete and local.
  void begin_pass() {
    for (LocalBounds<Value>* worker : workers_) worker->record_.deferred = worker->record_.given_up = std::nullopt;
  }

  /// After a batch: gives the first worker the others' global bounds.
  void gather() {
    for (LocalBounds<Value>* worker : workers_) learn_from(*worker, lead());
  }
  /// Before a batch: gives all workers the bound.
  void spread() {
    value();
    for (LocalBounds<Value>* worker : workers_) learn_from(lead(), *worker);
  }

  // For a checkpoint and other ranks.

  /// Takes over what a search has recorded elsewhere, but not its open nodes.
  void adopt(Frontier<Value> other) {
    other.open.reset();
    other.complete = true;
    lead().record_.merge(other, lead().sense);
  }
  /// From now on other ranks may hold nodes.
  void distribute() {
    if (!distributed_) value();
    distributed_ = true;
  }
  /// Raises the floor by the frontier of the whole search. Returns false if that has neither a node nor a solution.
  bool raise_to(const Frontier<Value>& all) {
    std::optional<Value> best = lead().objective;
    for (const auto* bound : {&all.open, &all.deferred, &all.given_up, &all.waived, &lead().waived()}) {
      if (*bound) lead().keep_better(best, **bound);
    }
    if (best && all.complete) lead().raise_floor(*best);
    return best.has_value();
  }
  /// No rank works any more, and `all` is their frontier.
  void reunite(const Frontier<Value>& all) {
    adopt(all);
    remote_ = all.open;
    complete_ = all.complete;
    distributed_ = false;
  }

 private:
  LocalBounds<Value>& lead() const { return *workers_.front(); }

  static void learn_from(const LocalBounds<Value>& from, LocalBounds<Value>& to) {
    if (from.waived()) to.note_waived(*from.waived());
    if (from.floor()) to.raise_floor(*from.floor());
  }

  std::vector<LocalBounds<Value>*> workers_;
  /// The best bound of the nodes that are open on other ranks, once those have stopped.
  std::optional<Value> remote_;
  bool complete_ = false;
  bool distributed_ = false;
};

}  // namespace bnb::detail
