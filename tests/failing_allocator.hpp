#pragma once

#include <cstdint>

// A test program that links failing_allocator.cpp has an operator new that fails on request.
namespace failing_allocator {

/// The allocation of this number, from 1 and from now, fails. With `stays_full`, so does each one after it.
void arm(std::int64_t number, bool stays_full = false);
/// Lets all allocations succeed again, and returns whether one has failed.
bool disarm();
/// The blocks that have not been freed.
std::int64_t live_blocks();

}  // namespace failing_allocator
