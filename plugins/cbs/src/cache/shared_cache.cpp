#include "cache/shared_cache.hpp"

#include <algorithm>
#include <bit>

namespace bnb::cbs::detail {

void SharedCache::join(CacheGroup& group, std::size_t cache_bytes) {
  constexpr std::size_t bytes_a_value = 1024;  // about a route's size
  constexpr std::size_t most_slots = 1 << 22;
  if (index_ || group.workers == 1) return;
  const std::lock_guard lock(group.mutex);
  if (!group.index || group.index->closed) {
    const std::size_t values = std::min<std::size_t>(group.workers * cache_bytes / bytes_a_value, most_slots);
    group.index = std::make_shared<SharedIndex>(std::bit_ceil(values));
  }
  // Were the index closed just now, its values might be freed before this worker counts as a reader.
  ++group.index->readers;
  if (!group.index->closed) {
    index_ = group.index;
  } else {
    --group.index->readers;
  }
}

const void* SharedCache::find(Fingerprint key) const {
  if (!index_) return nullptr;
  const IndexEntry* entry = index_->slots[key.low & (index_->slots.size() - 1)].load(std::memory_order_acquire);
  return entry && entry->key == key ? entry->value : nullptr;
}

void SharedCache::post(Fingerprint key, const void* value) {
  if (!index_) return;
  entries_.push_back({key, value});
  index_->slots[key.low & (index_->slots.size() - 1)].store(&entries_.back(), std::memory_order_release);
}

void SharedCache::leave() {
  if (!index_) return;
  retire(entries_);
  depart();
  index_.reset();
}

void SharedCache::depart() {
  if (!index_) return;
  index_->closed = true;
  --index_->readers;
}

bool SharedCache::is_read() const {
  const auto has_readers = [](const std::shared_ptr<SharedIndex>& index) { return index && index->readers > 0; };
  return has_readers(index_) || std::ranges::any_of(retired_, has_readers, &Retired::index);
}

void SharedCache::dispose(const mapf::StopRequested& stop) {
  std::erase_if(retired_, [&](const Retired& retired) {
    if (retired.index && retired.index->readers > 0) return false;
    while (!retired.disposal()) {
      if (stop && stop()) return false;
    }
    return true;
  });
}

}  // namespace bnb::cbs::detail
