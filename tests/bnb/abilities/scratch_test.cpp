// Where and for how long a Scratch lives, and which members count as hooks.
#include "problems.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <map>
#include <thread>

using namespace abilities;

namespace {

struct Tally {
  std::atomic<int> made = 0, destroyed = 0, strays = 0, shrunk = 0, elsewhere = 0;
  std::thread::id caller = std::this_thread::get_id();
};

/// Climbs stairs by strides of one (cost 2) or three (cost 4), and keeps its own table of the cheapest way to a step.
/// Its members `hooks`, `state`, `dominates` and `sense` mean something else than the kernel's.
struct Stairs {
  using Value = int;
  using Solution = int;
  struct Node {
    int step, cost;
  };
  struct Scratch {
    explicit Scratch(const Stairs& stairs) : tally(*stairs.tally) {
      ++tally.made;
      tally.elsewhere += home != tally.caller;
    }
    ~Scratch() { use(), ++tally.destroyed; }
    void use() const { tally.strays += home != std::this_thread::get_id(); }
    std::size_t bytes() const { return use(), held; }
    void shrink() { use(), held = 0, ++tally.shrunk; }
    void share_with(Scratch& /*other*/) {}

    Tally& tally;
    std::thread::id home = std::this_thread::get_id();
    std::map<int, int> seen;
    std::size_t held = 0;
  };

  Tally* tally;
  int top = 9;
  bool tabled = true;
  std::function<void(bnb::Expansion<Stairs>&)> on_expand = [](auto& /*out*/) {};

  static constexpr int hooks = ~0;
  int state(const Node& /*node*/) const { return 0; }
  bool dominates(const Node& /*a*/, const Node& /*b*/) const { return true; }
  bnb::Sense sense() const { return bnb::Sense::maximize; }
  std::size_t sizeof_node(const Node& /*node*/) const { return 0; }

  void root(bnb::Expansion<Stairs>& out) const { out.child({0, 0}, 0); }
  void expand(const Node& node, bnb::Expansion<Stairs>& out) const {
    out.scratch().use();
    on_expand(out);
    if (node.step == top) return out.solution(node.cost, node.cost);
    if (tabled) out.dominance();
    for (const Node next : {Node{node.step + 1, node.cost + 2}, Node{node.step + 3, node.cost + 4}}) {
      const auto [seen, fresh] = out.scratch().seen.try_emplace(next.step, next.cost);
      if (next.step > top || (tabled && !fresh && seen->second <= next.cost)) continue;
      seen->second = next.cost;
      out.child(next, next.cost);
    }
  }
};

/// An endless chain with a terabyte of tables, which at the usual rate would take half an hour to free.
struct Vast {
  using Value = int;
  using Node = int;
  using Solution = int;
  struct Scratch {
    explicit Scratch(const Vast& problem) : needed(problem.needed) {}
    std::size_t bytes() const { return std::size_t{1} << 40; }
    bnb::Seconds time_to_end() const { return needed; }
    bnb::Seconds needed;
  };

  bnb::Seconds needed;

  void root(bnb::Expansion<Vast>& out) const { out.scratch(), out.child(0, 0); }
  void expand(int node, bnb::Expansion<Vast>& out) const { out.child(node + 1, 0); }
};

static_assert(bnb::hooks_of<Stairs> == (Hook::scratch | Hook::bytes | Hook::shrink | Hook::share_with));
static_assert(bnb::hooks_of<Walk> == (Hook::state | Hook::any_depth));
static_assert(bnb::hooks_of<Bag<int>>.has(Hook::sense | Hook::tighten | Hook::dominates | Hook::describe));

}  // namespace

TEST_CASE("a plugin's own table is safe under passes, and members that only share a hook's name are left alone") {
  Tally tally;
  for (const int threads : {1, 3}) {
    CHECK(bnb::testing::check_problem(Stairs{&tally}, {.threads = threads}).optimum == 12);
  }
  CHECK(to_string(bnb::hooks_of<Stairs>) == "scratch bytes shrink share_with");
}

TEST_CASE("a Scratch says how long before the time limit the search must stop") {
  for (const int threads : {1, 2}) {
    const auto stop_if = [&](double needed) {
      return bnb::solve(Vast{bnb::Seconds(needed)}, bnb::Dive{},
                        {.time_limit = bnb::Seconds(600), .node_limit = 2000, .threads = threads})
          .stop;
    };
    CHECK(stop_if(1) == bnb::Stop::nodes);
    CHECK(stop_if(601) == bnb::Stop::time);
  }
}

TEST_CASE("without declared dominance a Scratch outlasts the passes") {
  Tally tally;
  CHECK(deepening.solve(Stairs{&tally, 9, false}).objective == 12);
  CHECK(tally.made == 1);
}

TEST_CASE("a Scratch is made, used and destroyed on one thread, however the solve ends") {
  Tally tally;
  for (const int arena : {1, 2, 5}) {
    for (int way = 0; way < 8; ++way) {
      Stairs stairs{&tally, 24, way == 0};
      std::atomic<int> calls = 0;
      stairs.on_expand = [&](auto& out) {
        out.scratch().held += 20'000;
        if (++calls == 900 && way == 1) throw std::domain_error("boom");
        if (calls == 900 && way == 2) throw std::bad_alloc();
        if (way == 3 && calls % 200 == 0) tbb::parallel_for(0, 20, [](int /*index*/) { std::this_thread::yield(); });
      };
      std::shared_ptr<void> remains;
      on_threads(arena, [&] {
        try {
          (way == 0 ? deepening : best_first)
              .solve(stairs, {.memory_limit = 50'000'000,
                              .threads = 4,
                              .deterministic = way % 2 == 1,
                              .remains = way >= 6 ? &remains : nullptr});
        } catch (const bnb::SolveError&) {
          CHECK(way == 1);
        }
      });
    }
  }
  CHECK(tally.strays == 0);
  CHECK(tally.made == tally.destroyed);
  CHECK(tally.shrunk > 0);
  CHECK(tally.elsewhere > 0);
}

TEST_CASE("a thread that is busy when the solve begins takes its worker later") {
  Tally tally;
  Stairs stairs{&tally, 60, false};
  std::atomic<bool> busy = false;
  std::atomic<bool> begun = false;
  std::atomic<bool> cancel = false;
  stairs.on_expand = [&](auto& out) {
    begun = true;
    if (std::this_thread::get_id() != tally.caller && out.worker() == 1) cancel = true;
  };
  on_threads(2, [&] {
    tbb::task_group other;
    other.run([&] {
      for (busy = true; !begun;) std::this_thread::yield();
    });
    while (!busy) std::this_thread::yield();
    CHECK(depth_first.solve(stairs, {.threads = 2, .cancel = &cancel}).threads == 2);
    other.wait();
  });
  CHECK(tally.strays == 0);
  CHECK(tally.made == tally.destroyed);
}
