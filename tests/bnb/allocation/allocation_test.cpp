#include "bnb/scripted.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

using namespace scripted;

namespace {

/// The allocation that brings the countdown to 0 fails, and with `stays_full` so does each one after it.
std::atomic<std::int64_t> countdown = 0;
std::atomic<bool> stays_full = false;
std::atomic<bool> failed = false;
std::atomic<std::int64_t> live = 0;

void* allocate(std::size_t bytes) {
  if ((failed && stays_full) || (countdown > 0 && countdown.fetch_sub(1) == 1)) {
    failed = true;
    throw std::bad_alloc();
  }
  ++live;
  return std::malloc(bytes == 0 ? 1 : bytes);
}

void release(void* block) noexcept {
  live -= block != nullptr;
  std::free(block);
}

}  // namespace

// NOLINTBEGIN(misc-new-delete-overloads)
[[gnu::noinline]] void* operator new(std::size_t bytes) { return allocate(bytes); }
[[gnu::noinline]] void* operator new[](std::size_t bytes) { return allocate(bytes); }
[[gnu::noinline]] void operator delete(void* block) noexcept { release(block); }
[[gnu::noinline]] void operator delete[](void* block) noexcept { release(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept { release(block); }
[[gnu::noinline]] void operator delete[](void* block, std::size_t /*bytes*/) noexcept { release(block); }
// For std::stable_sort. A sanitizer's own version would not pair with the above.
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  ++live;
  return std::malloc(bytes == 0 ? 1 : bytes);
}
// NOLINTEND(misc-new-delete-overloads)

TEST_CASE("an allocation may fail at any point: no false claim and no leak") {
  const Scripted inner(hard(2, 8));
  Scripted tree(hard(1, 300));
  const auto best = tree.best_below();
  tree.on_tighten = [&](int node, Scripted::Out& out) {
    if (node % 64 == 0) out.solve(inner, dive);
    return node % 5 == 0 ? best[node] : out.bound();
  };
  dive.solve(tree, {.threads = 3});  // lets oneTBB make its own allocations
  int stopped = 0;
  int with_bound = 0;
  for (const auto& selector : AnySelector::all()) {
    if (selector.name() == "random") continue;  // it allocates at every step, and adds nothing here
    for (const int mode : {0, 1, 2}) {
      for (std::int64_t moment = 1, reached = 1; reached; moment += 1 + moment / 100) {
        const std::int64_t before = live;
        std::optional<bnb::Result<Scripted>> result;
        stays_full = mode == 1;
        countdown = moment;
        try {
          result = selector.solve(tree, {.threads = mode == 2 ? 3 : 1, .deterministic = true});
        } catch (const std::bad_alloc&) {  // before the search began, there is no result to give
        }
        countdown = 0;
        reached = failed.exchange(false);
        const std::int64_t leaked = live - before;
        INFO(selector.name(), " in mode ", mode, " at ", moment);
        CHECK(leaked == 0);
        CHECK((result || moment < 20));
        if (!result) continue;
        check_claims(tree, *result, tree.optimum());
        CHECK((result->stop == bnb::Stop::exhausted || (reached && result->stop == bnb::Stop::memory)));
        stopped += result->stop == bnb::Stop::memory;
        with_bound += result->stop == bnb::Stop::memory && result->bound;
      }
    }
  }
  CHECK(stopped > 500);
  CHECK(with_bound > stopped * 3 / 4);
}
