#include "failing_allocator.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

namespace {

std::atomic<std::int64_t> countdown = 0;
std::atomic<bool> all_later_fail = false;
std::atomic<bool> failed = false;
std::atomic<std::int64_t> live = 0;

void* allocate(std::size_t bytes) {
  if ((failed && all_later_fail) || (countdown > 0 && countdown.fetch_sub(1) == 1)) {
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

void failing_allocator::arm(std::int64_t number, bool stays_full) {
  all_later_fail = stays_full;
  countdown = number;
}

bool failing_allocator::disarm() {
  countdown = 0;
  return failed.exchange(false);
}

std::int64_t failing_allocator::live_blocks() { return live; }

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
