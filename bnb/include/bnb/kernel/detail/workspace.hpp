#pragma once

#include <bnb/kernel/detail/audience.hpp>
#include <bnb/kernel/detail/bounds.hpp>
#include <bnb/kernel/detail/node_pool.hpp>
#include <bnb/kernel/detail/watch.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace bnb::detail {

/// What a nested solve inherits from the worker that runs it.
template <class Value>
struct Nest {
  Watch* watch = nullptr;
  std::function<void(const Event<Value>&)> events = {};
};

/// A worker's Scratch, which is made on first use, and destroyed on the thread that made it or not at all.
template <class P>
class ScratchPlace {
  using Scratch = typename ScratchOf<P>::Type;

 public:
  ScratchPlace() {}  // NOLINT(modernize-use-equals-default): the union has no default
  ScratchPlace(const ScratchPlace&) = delete;
  ScratchPlace& operator=(const ScratchPlace&) = delete;
  ~ScratchPlace() { reset(); }

  explicit operator bool() const { return made_; }
  Scratch* operator->() { return &scratch_; }

  Scratch& get(const P& problem) {
    if (!made_) [[unlikely]]
      make(problem);
    return scratch_;
  }

  void reset() noexcept {
    if (!made_ || home_ != std::this_thread::get_id()) return;
    made_ = false;
    scratch_.~Scratch();
  }

 private:
  [[gnu::noinline]] void make([[maybe_unused]] const P& problem) {
    if constexpr (std::is_constructible_v<Scratch, const P&>) {
      ::new (&scratch_) Scratch(problem);
    } else {
      ::new (&scratch_) Scratch();
    }
    home_ = std::this_thread::get_id();
    made_ = true;
  }

  union {
    Scratch scratch_;
  };
  bool made_ = false;
  std::thread::id home_;
};

/// The part of a worker that does not depend on the selector: what an Expansion reads and writes.
template <class P>
struct Workspace : Bounds<P> {
  using Value = typename P::Value;
  using Solution = typename P::Solution;

  Workspace(const P& solved, const Options<P>& chosen, int worker, const Nest<Value>& nest)
      : Bounds<P>(solved, chosen),
        problem(solved),
        audience(chosen.observers, nest.events),
        index(worker),
        next_id(worker + 1),
        id_stride(chosen.threads),
        pool(*this) {}

  const P& problem;
  Audience<P> audience;
  int index;
  NodeId next_id;
  NodeId id_stride;
  ScratchPlace<P> scratch;
  NodePool<P> pool;
  Watch watch;
  Counters counters{.dive_breaks = 0};
  NamedCounters named_counters;
  std::size_t node_bytes = 0;
  Clock::time_point began;
  std::function<void()> on_news;  // of the incumbent or the floor, unless calls are being held back
  std::function<std::optional<Value>()> dual_bound;

  // The call into the plugin that is under way.
  Handle current;                   // empty in `root` and `improve`
  const Entry<P>* entry = nullptr;  // of `current`
  bool branching = false;
  bool dominance = false;
  bool interrupted = false;
  /// Whether something has happened that the children cannot simply be opened after.
  bool eventful = false;
  std::vector<Handle> born;
  std::uint64_t work = 0;
  double heuristic_share = 0.2;

  // What the plugin has done so far.
  std::string reason;
  /// Whether it has raised the floor or offered a solution since the worker last began to advance.
  bool news = false;
  bool unbounded = false;
  bool used_dominance = false;
  bool knows_cutoff = false;

  /// As `promising`, for something that is dropped if it is not. Under a gap the dual bound must still cover that.
  bool keeps(const Value& bound) {
    if (this->promising(bound)) return true;
    if (this->gapped) [[unlikely]]
      waive(bound);
    if constexpr (std::is_floating_point_v<Value>) {
      if (this->better(bound, *this->objective) && !this->beats_incumbent(bound)) [[unlikely]]
        this->keep_better(this->overlooked, bound);
    }
    return false;
  }

  /// A plugin that has seen the cutoff may drop whatever does not beat it, now or later, without a word.
  void waive_cutoff() {
    if (this->gapped && knows_cutoff && this->cutoff) [[unlikely]]
      waive(*this->cutoff);
  }

  /// Takes a solution that the worker `wants`, and tells of it.
  [[gnu::noinline]] void offer(Solution&& found, const Value& value) {
    for (const auto* inspector : audience.inspectors()) inspector->inspect_solution(found, value, inspected(current));
    eventful = news = true;
    if (!this->take(std::make_shared<const Solution>(std::move(found)), value)) return;
    emit_value(EventKind::incumbent, value);
    waive_cutoff();
    if (!audience.holding()) on_news();
  }

  std::size_t size_of([[maybe_unused]] Handle node) const {
    if constexpr (SizesNodes<P>) {
      return problem.size_of(pool[node].entry.node);
    } else {
      return 0;
    }
  }

  void free(Handle node) {
    node_bytes -= size_of(node);
    pool.remove(node);
  }

  /// Ends the flight of the current node, and gives its handle.
  Handle land() {
    entry = nullptr;
    return std::exchange(current, {});
  }

  Inspected<P> inspected(Handle node) const {
    if (!node) return {};
    return {pool[node].id(), &pool[node].entry.node, pool[node].entry.bound};
  }

  /// An event about a node, or about the whole problem if the handle is empty.
  void emit(EventKind kind, Handle node) {
    if (audience.wants_events()) [[unlikely]]
      emit_now(kind, node);
  }

  void emit_value(EventKind kind, const Value& value) {
    if (audience.wants_events()) audience.send({.kind = kind, .value = value});
  }

 private:
  [[gnu::noinline]] void waive(const Value& bound) {
    if (this->beats_incumbent(bound) && this->keep_better(this->waived, bound)) emit_value(EventKind::waive, bound);
  }

  [[gnu::noinline]] void emit_now(EventKind kind, Handle node) {
    if (!node) return audience.send({.kind = kind});
    const auto& slot = pool[node];
    Event<Value> event{.kind = kind, .node = slot.id()};
    if (kind == EventKind::child && current) event.parent = pool[current].id();
    if (kind == EventKind::child || kind == EventKind::raise) event.value = slot.entry.bound;
    audience.send(event, &slot.entry.node);
  }
};

}  // namespace bnb::detail
