#include "cache/memo.hpp"
#include "failing_allocator.hpp"

#include <doctest/doctest.h>

namespace bnb::cbs::detail {

TEST_CASE("a cache that fails to empty itself frees no value that another worker reads") {
  int failures = 0;
  for (bool failed = true; failed; failures += failed) {
    CacheGroup group;
    group.workers = 2;
    std::array<SharedCache, 2> caches;
    Memo<std::shared_ptr<int>> owner(caches[0]);
    Memo<std::shared_ptr<int>> reader(caches[1]);
    for (SharedCache& cache : caches) cache.join(group, 1 << 20);
    const std::weak_ptr<int> value = owner.add(Fingerprint::of(7, 0), std::make_shared<int>());
    REQUIRE(reader.find(Fingerprint::of(7, 0)) != nullptr);
    failing_allocator::arm(failures + 1);
    try {
      owner.clear();
      caches[0].leave();
    } catch (const std::bad_alloc&) {
      caches[0].depart();
    }
    failed = failing_allocator::disarm();
    CHECK(!value.expired());
    CHECK(caches[0].is_read());
  }
  CHECK(failures >= 4);
}

}  // namespace bnb::cbs::detail
