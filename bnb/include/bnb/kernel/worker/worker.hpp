#pragma once

#include <bnb/kernel/expansion.hpp>
#include <bnb/kernel/open.hpp>
#include <bnb/kernel/worker/open_nodes.hpp>

namespace bnb::detail {

/// Runs the body of the paper's Algorithm 3 on its own part of the open set.
template <class P, class Selector>
class Worker final : public OpenNodes<P, OrdersOf<Selector>> {
  using Value = typename P::Value;
  using Base = OpenNodes<P, OrdersOf<Selector>>;
  using Base::call, Base::counters, Base::current, Base::dominance_, Base::emit, Base::entry, Base::new_children,
      Base::observers, Base::open_, Base::pool, Base::problem;

 public:
  [[gnu::cold]] Worker(const P& solved, const Selector& selector, const AnyProblem<Value>& erased,
                       const Settings<Value>& chosen, AnyWorker<Value>* lead, int number)
      : Base(solved, erased, chosen, lead, number, orders_of(selector)), selector_(selector) {
    if constexpr (HearsArrivals<Selector, P>) open_.list_arrivals();
  }

  std::uint64_t advance(std::uint64_t steps) override {
    this->needs_attention = false;
    if (this->width > 0) this->narrow();  // for the nodes that have come since
    for (std::uint64_t taken = 1;; ++taken) {
      step();
      if (this->width > 0) [[unlikely]]
        this->advance_beam();
      if (taken >= steps || pool.size() == 0 || this->needs_attention || this->watch.reason) return taken;
      if (this->follows_frontier && !this->frontier_stands()) return taken;
    }
  }

  [[gnu::cold]] bool make_roots() override {
    this->interrupted = false;
    this->best_ = {};
    branch([this](auto& out) { void(problem.root(out)), call.eventful = true; });  // roots need no fast way
    open_.disown_children();
    this->prune_if_improved();
    return !this->interrupted;
  }

 private:
  /// One iteration of the search loop. The open set must not be empty.
  [[gnu::always_inline]] void step() {
    if (improve_if_due()) return;
    const Handle node = select();  // P ← π(S)
    if (!node) return;             // the selector asks for a pause
    Outcome<Value> outcome = begin_with(node);
    if (remove(node) && bound_holds(outcome)) {  // remove P from OPEN and solve it; go on if it is cut off
      expand(outcome);                           // take its solution, or branch and add the children to OPEN
    }
    conclude(outcome);  // a new incumbent prunes OPEN
  }

  [[gnu::always_inline]] auto timed(Stopwatch::Part part, const auto& job) {
    const Stopwatch::Lap lap(this->stopwatch, part);
    return job();
  }

  Handle select() {
    const Stopwatch::Lap lap(this->stopwatch, &TimeSplit::selector);
    if constexpr (HearsArrivals<Selector, P>) tell_of_arrivals();
    if (this->short_of_memory) [[unlikely]] {
      if (const Handle next = next_depth_first()) return ++counters.overruled, next;
    }
    const Open<P, OrdersOf<Selector>> state(*this, open_);
    const Handle chosen = selector_.select(state);
    if (chosen || !this->selector_paused) static_cast<void>(state[chosen]);  // throws unless the node is open
    return chosen;
  }

  void tell_of_arrivals() {
    for (const Handle node : open_.arrivals()) {
      if (pool.holds(node)) selector_.arrived(node, pool.view(node));
    }
    open_.arrivals().clear();
  }

  [[gnu::noinline]] Handle next_depth_first() {
    for (const Handle child : open_.children()) backtrack_.push_back(child);
    while (!backtrack_.empty() && !pool.holds(backtrack_.back())) backtrack_.pop_back();
    return backtrack_.empty() ? Handle() : backtrack_.back();
  }

  Outcome<Value> begin_with(Handle chosen) {
    const auto& slot = pool[chosen];
    return {.node = slot.id(),
            .bound = slot.entry.bound,
            .depth = slot.entry.depth,
            .continued_dive = open_.release(chosen),
            .work = this->work++,
            .worker = this->index};
  }

  /// Puts the node in flight, and returns true, unless another worker has made one that stands for it.
  bool remove(Handle chosen) {
    if (dominance_.overtaken(chosen)) return false;
    current = pool.flip(chosen, Stamp::in_flight);
    entry = &pool[chosen].entry;
    emit(EventKind::select, current);
    return true;
  }

  /// Asks for the dearer bound, once a node. Returns false if the node has been refiled or dropped.
  bool bound_holds([[maybe_unused]] const Outcome<Value>& outcome) {
    if constexpr (Tightens<P>) {
      if (pool[current].stamp & (Stamp::tightened | Stamp::solution)) return true;
      auto& own = pool[current].entry;
      Expansion<P> out(*this);
      call = {};
      this->node_bytes -= this->size_of(current);
      const std::optional<Value> dearer = timed(&TimeSplit::tighten, [&] { return problem.tighten(own.node, out); });
      this->node_bytes += this->size_of(current);
      if (this->interrupted) return refile(outcome.continued_dive);
      if (call.given_up) return drop(EventKind::give_up);
      if (dearer) require_number(*dearer, "the bound from tighten");
      for (const auto* inspector : observers.inspectors()) {
        inspector->inspect_tightening(
            {{outcome.node, std::addressof(own.node), dearer}, this->objective, call.dominance, this->cutoff});
      }
      current = pool.flip(current, Stamp::tightened);
      if (!dearer) return drop(EventKind::discard);
      if (this->better(own.bound, *dearer)) {
        own.bound = *dearer;
        emit(EventKind::raise, current);
        return refile(outcome.continued_dive);
      }
      if (!this->promising(own.bound)) return refile(outcome.continued_dive);
    }
    return true;
  }

  [[gnu::noinline]] bool refile(bool as_child) {
    emit(EventKind::refile, current);
    const Handle node = pool.flip(this->finish_in_flight(), Stamp::in_flight);
    if (this->admit(node)) this->file(node, as_child);
    return false;
  }

  /// Frees the node in flight, for the reason that the event gives.
  [[gnu::noinline]] bool drop(EventKind event) {
    if (event == EventKind::give_up) this->note_given_up(entry->bound);
    emit(event, current);
    this->free_in_flight();
    return false;
  }

  void expand(Outcome<Value>& outcome) {
    outcome.bound = entry->bound;
    outcome.expanded = true;
    counters.dive_breaks += !outcome.continued_dive;
    ++counters.expanded;
    open_.begin_children();
    Ancestry::Family& family = this->ancestry.place(counters.expanded, outcome.depth);
    family.parent = outcome.node;
    family.first = family.end = this->next_id;
    branch([this](auto& out) {
      if constexpr (Declares<P, Hook::consume>) {
        // A checkpoint or another rank may need a node whose expansion was cut short.
        call.consumed = !observers.wants_nodes() && !this->options.extend;
        if (call.consumed) {
          this->node_bytes -= this->size_of(current);
          return void(problem.expand(std::move(pool[current].entry.node), out));
        }
      }
      problem.expand(entry->node, out);
    });
    family.end = this->next_id;
  }

  /// Replaces the node in flight, or the whole problem, by the children that `hand_over` makes.
  template <class HandOver>
  void branch(HandOver hand_over) {
    Expansion<P> out(*this);
    call = {.branching = true, .eventful = observers.wants_nodes() || this->threshold || dominance_.active()};
    timed(&TimeSplit::expand, [&] { hand_over(out); });
    call.branching = false;
    if (this->interrupted) [[unlikely]]
      return abandon_children();
    if (call.eventful) return admit_children();
    this->free_in_flight();
    for (const Handle child : new_children) open_.add_child(child);
    open_.settle_children();
    new_children.clear();
  }

  [[gnu::noinline]] void admit_children() {
    if (observers.wants_nodes()) announce_children();
    drop(call.given_up ? EventKind::give_up : EventKind::close);
    const auto release = [this](Handle dropped) { open_.release(dropped); };
    const bool unmeasured = this->width > 0 && observers.wants_nodes();
    for (const Handle child : new_children) {
      if (this->admit(child) && (!unmeasured || this->fits_width(child)) && dominance_.admit(child, release))
        open_.add_child(child);
    }
    open_.settle_children();
    new_children.clear();
  }

  [[gnu::noinline]] void announce_children() {
    for (const Handle child : new_children) emit(EventKind::child, child);
    if (observers.inspectors().empty()) return;
    inspected_.clear();
    for (const Handle child : new_children) inspected_.push_back(this->inspected(child));
    for (const auto* inspector : observers.inspectors()) {
      inspector->inspect_branching(
          {this->inspected(current), inspected_, this->objective, call.dominance, this->cutoff, call.given_up});
    }
  }

  /// A node that `expand` has consumed cannot be open again, but the search ends now and needs only its bound.
  [[gnu::noinline]] void abandon_children() {
    for (const Handle child : new_children) this->free(child);
    new_children.clear();
    if (current) call.consumed ? drop(EventKind::give_up) : refile(false);
  }

  void conclude(Outcome<Value>& outcome) {
    outcome.improved_incumbent = this->prune_if_improved();
    outcome.children = outcome.expanded ? open_.children().size() : 0;
    outcome.open = pool.size();
    outcome.work = this->work - outcome.work;
    counters.max_open = std::max(counters.max_open, outcome.open);
    if constexpr (Improves<P>) heuristic_credit_ += this->heuristic_share > 0 ? static_cast<double>(outcome.work) : 0;
    if constexpr (Observes<Selector, Value>) selector_.observe(std::as_const(outcome));
    if (observers.wants_expansions() && outcome.expanded) observers.send(outcome);
  }

  bool improve_if_due() {
    if constexpr (Improves<P>) {
      if (heuristic_credit_ < 0 || this->heuristic_share == 0) return false;
      const std::uint64_t before = this->work++;
      Expansion<P> out(*this);
      timed(&TimeSplit::improve, [&] { problem.improve(out); });
      if (const double share = this->heuristic_share; share > 0)
        heuristic_credit_ -= static_cast<double>(this->work - before) * (1 - share) / share;
      this->prune_if_improved();
      return true;
    }
    return false;
  }

  Selector selector_;
  /// In the tree's work, so that a new share also holds for what the tree has done before.
  double heuristic_credit_ = 0;
  std::vector<Handle> backtrack_;
  std::vector<Inspected<AnyProblem<Value>>> inspected_;
};

}  // namespace bnb::detail
