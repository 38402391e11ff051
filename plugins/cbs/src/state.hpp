#pragma once

#include <bnb/cbs/cbs.hpp>
#include "anytime/scheduler.hpp"
#include "heuristics/informed_brancher.hpp"
#include "tree/conflict_counter.hpp"

#include <mutex>

namespace bnb::cbs::detail {

/// The parts of one worker's solver, and the upkeep of their caches.
class ScratchState {
 public:
  ScratchState(const mapf::Instance& instance, const mapf::GoalDistances& distances, const Config& config,
               GlobalBounds& bounds, const Probe& probe, const mapf::Plan& old_paths)
      : context(instance, distances, config), scheduler({*brancher, *group_brancher, bounds, probe, old_paths}) {}

  Context context;
  DependencyGraph dependencies{context};
  const std::unique_ptr<Brancher> brancher = make_brancher(context, dependencies);
  const std::unique_ptr<Brancher> group_brancher = make_brancher(context, dependencies);
  Scheduler scheduler;
  /// Kept for a search that begins again, as iterative deepening does. One that gets its paths in steps may have none.
  std::optional<Decisions> root;
  /// See ProblemState::departed.
  std::unique_ptr<ScratchState> next_departed;

  void begin_call(CacheGroup& group, Expansion<Cbs>& out) {
    counts_distances_ = out.worker() == 0;
    if (const auto limit = out.memory_limit())
      cache_limit_ = std::min(cache_limit_, std::max(*limit / cache_divisor / out.workers(), least_cache));
    context.shared_cache.join(group, cache_limit_);
    // The caches cannot be emptied within a call, so it may pass their limit by a quarter.
    dependencies.limit.renew([this, &out] {
      context.gauge.note_ask();
      return cache_bytes() > cache_limit_ / 4 * 5 || out.stop_requested();
    });
  }

  /// Returns the work that it has charged.
  std::uint64_t end_call(Expansion<Cbs>& out) {
    const std::uint64_t work = context.work - std::exchange(charged_, context.work);
    out.charge(work);
    if (cache_bytes() > cache_limit_) clear_caches();
    context.shared_cache.dispose([&out] { return out.stop_requested(); });
    return work;
  }

  void clear_caches() {
    brancher->clear_caches();
    group_brancher->clear_caches();
    dependencies.cover.clear();
    dependencies.pairs.clear();
    context.routes.clear();
    context.shared_cache.leave();
  }

  std::size_t bytes() const {
    const std::size_t shared = counts_distances_ ? context.distances.bytes() : 0;
    const std::size_t searches = search_bytes_a_vertex * context.instance.graph.size() + context.routes.closure_bytes();
    return shared + searches + cache_bytes() + brancher->plan().bytes() + group_brancher->plan().bytes() +
           scheduler.bytes();
  }

  /// The caches are small blocks to free, the methods' tables mostly large ones, and the distances stay with the
  /// problem. The plan is then validated and handed over.
  Seconds time_to_end() const {
    constexpr std::size_t nanoseconds_a_step = 40;
    return std::chrono::nanoseconds(cache_bytes() + scheduler.bytes() / 4 +
                                    nanoseconds_a_step * scheduler.plan_steps());
  }

  void shrink() {
    const std::size_t before = cache_bytes();
    cache_limit_ = std::max(std::min(cache_limit_, before) / 2, least_cache);
    clear_caches();
    context.triggers[Trigger::cache_shrink] += cache_bytes() < before;
    context.shared_cache.dispose();
    scheduler.shrink();
  }

 private:
  // Pairs recur all over a tree and are dear to work out. Routes alone are cheap, and need less room.
  static constexpr std::size_t cache_with_pairs = 256 << 20;
  static constexpr std::size_t cache_without_pairs = 16 << 20;
  static constexpr std::size_t least_cache = 1 << 20;
  /// The tables of the single-agent searches, and of the conflicts.
  static constexpr std::size_t search_bytes_a_vertex = 32;
  /// All workers' caches get one part in this of the memory limit.
  static constexpr std::size_t cache_divisor = 8;

  std::size_t cache_bytes() const {
    return context.routes.bytes() + dependencies.pairs.bytes() + dependencies.cover.bytes() + brancher->cache_bytes() +
           group_brancher->cache_bytes() + context.shared_cache.bytes();
  }

  std::size_t cache_limit_ = looks_at_pairs(context.config) ? cache_with_pairs : cache_without_pairs;
  std::uint64_t charged_ = 0;
  bool counts_distances_ = false;
};

/// What all workers, and all solves of one problem, have in common.
struct ProblemState : std::enable_shared_from_this<ProblemState> {
  ProblemState(mapf::Instance solved, Config chosen) : instance(std::move(solved)), config(chosen) {}

  static ProblemState& of(const Cbs& problem) { return *problem.state_; }

  /// Computed on first use, under the limits of the solve that needs them. Null if `stop` came first.
  const mapf::GoalDistances* distances(const mapf::StopRequested& stop = {}, std::size_t room = SIZE_MAX) {
    const std::lock_guard lock(mutex);
    if (!tables) tables = mapf::GoalDistances::compute(instance, stop, room, distance_cache);
    return tables ? &*tables : nullptr;
  }

  /// Takes over the state of a worker that has ended. Allocates nothing, as it may have ended for lack of memory.
  void retire(std::unique_ptr<ScratchState> state) {
    state->context.shared_cache.depart();
    const std::lock_guard lock(mutex);
    triggers += state->context.triggers;
    state->next_departed = std::move(departed);
    departed = std::move(state);
  }

  /// Frees the states whose caches nobody reads any more.
  void free_departed() {
    const std::lock_guard lock(mutex);
    for (std::unique_ptr<ScratchState>* link = &departed; *link;) {
      if ((*link)->context.shared_cache.is_read()) {
        link = &(*link)->next_departed;
      } else {
        *link = std::move((*link)->next_departed);
      }
    }
  }

  const mapf::Instance instance;
  const Config config;
  /// A Planner sets these two before a solve.
  mapf::Plan old_paths;
  std::shared_ptr<mapf::detail::DistanceCache> distance_cache;
  /// A test may set it before a solve.
  Probe probe;
  GlobalBounds bounds{instance, probe};
  ConflictCounter counter{instance, config};
  std::mutex mutex;  // guards the rest
  std::optional<mapf::GoalDistances> tables;
  /// The counts of the workers that have ended.
  Triggers triggers;
  /// A list of the states of workers that have ended, while others still read their caches.
  std::unique_ptr<ScratchState> departed;
};

/// Makes a problem and solves it with the default selector. The time limit and the result's seconds cover all of that,
/// and the validation of the plan.
Result<Cbs> solve_whole(const std::function<Cbs()>& make, Options<Cbs> options);

}  // namespace bnb::cbs::detail
