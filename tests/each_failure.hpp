#pragma once

#include <bnb/bnb.hpp>

#include "failing_allocator.hpp"

#include <doctest/doctest.h>

/// Calls `solve` again and again, with a later allocation failing each time, until none does. `judge` gets each result.
void with_each_failure(const auto& solve, const auto& judge) {
  for (std::int64_t moment = 1, reached = 1; reached; moment += 1 + moment / 300) {
    CAPTURE(moment);
    std::optional<decltype(solve())> result;
    std::exception_ptr error;
    failing_allocator::arm(moment);
    try {
      result = solve();
    } catch (const bnb::SolveError& aborted) {
      error = aborted.cause();
    } catch (...) {
      error = std::current_exception();
    }
    reached = failing_allocator::disarm();
    if (error) REQUIRE_THROWS_AS(std::rethrow_exception(error), std::bad_alloc);
    if (result) judge(*result);
  }
}
