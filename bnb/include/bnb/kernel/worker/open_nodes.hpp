#pragma once

#include <bnb/kernel/open_set/open_set.hpp>
#include <bnb/kernel/worker/dominance.hpp>

namespace bnb::detail {

/// The part of a worker that keeps its open nodes between steps: it prunes them, moves them, and finds their best
/// bound.
template <class P, class DeclaredOrders>
class OpenNodes : public Workspace<P> {
  using Value = typename P::Value;

 public:
  using Workspace<P>::pool;

  OpenNodes(const P& solved, const AnyProblem<Value>& erased, const Settings<Value>& chosen, AnyWorker<Value>* lead,
            int number, const DeclaredOrders& orders)
      : Workspace<P>(solved, erased, chosen, number),
        open_(pool, orders),
        dominance_(*this, lead ? &lead->table() : nullptr) {}

  void sweep() final {
    const std::size_t before = pool.size();
    pool.for_each([this](Handle node) { admit(node); });
    if (pool.size() < before) open_.forget_closed();
  }

  std::optional<Value> best_open_bound(bool scan) final {
    if (!frontier_stands()) best_ = find_best(scan);
    return best_ ? std::optional(pool[best_].entry.bound) : std::nullopt;
  }
  bool frontier_stands() const final { return pool.holds(best_); }
  bool keeps_bounds() const final { return open_.keeps_bounds(); }
  bool continues_dive(Handle node) const final { return std::ranges::count(open_.children(), node) > 0; }
  AnyTable& table() final { return dominance_; }

  std::size_t bytes() const final {
    const std::size_t nodes = pool.size() * sizeof(typename NodePool<P>::Slot) + this->node_bytes;
    return nodes + open_.bytes() + this->list.bytes() + dominance_.bytes();
  }

  std::optional<MigratingNode<P>> take_spare() final {
    const Handle node = open_.spare();
    if (!node) return std::nullopt;
    open_.release(node);
    this->node_bytes -= this->size_of(node);
    MigratingNode<P> spare{Stamp::moved(pool[node].stamp), std::move(pool[node].entry)};
    pool.remove(node);
    return spare;
  }

  void add_open(MigratingNode<P>&& added, bool as_child) final {
    const Handle node = pool.add(added.stamp, std::move(added.entry));
    this->node_bytes += this->size_of(node);
    best_ = {};
    file(node, as_child);
  }

  std::optional<AnyMigratingNode<Value>> give() final {
    std::optional<MigratingNode<P>> spare = take_spare();
    if (!spare) return std::nullopt;
    return {{spare->entry.bound, std::make_shared<MigratingNode<P>>(std::move(*spare))}};
  }
  void receive(const AnyMigratingNode<Value>& given) final {
    add_open(std::move(*static_cast<MigratingNode<P>*>(given.node.get())), false);
  }
  void drop_unused_bounds() final { open_.drop_unused_bounds(); }

  [[gnu::cold]] void drop_all_nodes() noexcept final {
    this->finish_in_flight();
    this->new_children.clear();
    pool.clear();
  }

 protected:
  /// Returns whether the node stays open; if not, it is freed.
  [[gnu::noinline]] bool admit(Handle node) {
    const Value& bound = pool[node].entry.bound;
    if (!this->keeps(bound)) {
      this->emit(EventKind::prune, node);
    } else if (this->threshold && this->better(*this->threshold, bound)) {
      this->note_deferred(bound);
      if (this->deferred_bounds.wanted) this->deferred_bounds.add(bound);
      this->emit(EventKind::defer, node);
    } else {
      return true;
    }
    this->free(node);
    return false;
  }

  [[gnu::noinline]] void file(Handle node, bool as_child) {
    if (!as_child) return open_.add(node);
    open_.add_child(node);
    open_.sort_many_children();
  }

  OpenSet<P, DeclaredOrders> open_;
  Dominance<P> dominance_;
  /// The node that last had the best bound.
  Handle best_;

 private:
  /// A selector that has no use for the order by bound mostly leaves the best bound alone for long, and then an
  /// occasional scan is cheaper than keeping that order up.
  Handle find_best(bool scan) {
    constexpr std::uint64_t scanned_at_first = 1 << 16;
    constexpr std::uint64_t scanned_for_each_node = 16;
    scanned_ += this->options.threads == 1 ? pool.slots() : 0;
    const bool scans_are_dear = scanned_ > scanned_at_first + scanned_for_each_node * this->counters.generated;
    const auto before = [this](Handle a, Handle b) { return this->better(pool[a].entry.bound, pool[b].entry.bound); };
    const Handle flying = this->current;
    // With a node in flight the order must not be built, as half-made children would enter it.
    if (!scan && (keeps_bounds() || (scans_are_dear && !flying))) {
      const Handle first = open_.template first<ByBound>();
      return first && (!flying || before(first, flying)) ? first : flying;
    }
    Handle best;
    pool.for_each([&](Handle node) {
      const bool lasts_longer = best && pool[node].entry.depth < pool[best].entry.depth;
      if (!best || (lasts_longer ? !before(best, node) : before(node, best))) best = node;
    });
    return best;
  }

  std::uint64_t scanned_ = 0;
};

}  // namespace bnb::detail
