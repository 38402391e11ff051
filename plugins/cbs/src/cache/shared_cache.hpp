#pragma once

#include <bnb/mapf/work.hpp>

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "cache/fingerprint.hpp"

// The same routes and pairs recur all over a constraint tree, so each of several workers would work out nearly all of
// them. Instead a worker posts what it has cached in an index, where the others find it.
namespace bnb::cbs::detail {

/// Says where the value of a key is. Both belong to the worker that posted them.
struct IndexEntry {
  Fingerprint key;
  const void* value;
};

/// Entries by key, without locks. A newer entry may displace an older one, whose value is then worked out again.
struct SharedIndex {
  explicit SharedIndex(std::size_t size) : slots(size) {}

  /// A power of two of them.
  std::vector<std::atomic<const IndexEntry*>> slots;
  /// The workers that may still read what was posted here.
  std::atomic<int> readers = 0;
  /// Set by the first worker that empties its caches. Values point to each other, so all must follow.
  std::atomic<bool> closed = false;
};

/// The workers of one solve, and their current index.
struct CacheGroup {
  /// Changes only while none of them runs.
  int workers = 1;
  std::mutex mutex;
  std::shared_ptr<SharedIndex> index;
};

/// One worker's part in the sharing of caches. A worker that is alone posts and finds nothing.
class SharedCache {
 public:
  /// Keeps the keys of different caches apart. Every worker must ask for its caches in the same order.
  Fingerprint new_salt() { return Fingerprint::of(++salts_, 0); }

  /// Takes up the current index, unless this worker has one or is alone. `cache_bytes` is what a worker may hold.
  void join(CacheGroup& group, std::size_t cache_bytes);
  const void* find(Fingerprint key) const;
  void post(Fingerprint key, const void* value);

  /// Whether the caches must be emptied, as another worker has emptied its own.
  bool closed() const { return index_ && index_->closed.load(std::memory_order_relaxed); }
  /// Takes over the values of a cache that is being emptied, at their addresses. Call `leave` after the last.
  template <class T>
  void retire(std::deque<T>& values) {
    const auto kept = std::make_shared<std::deque<T>>();
    retired_.push_back({index_, [kept] {
                          for (int count = 0; count < 1024 && !kept->empty(); ++count) kept->pop_back();
                          return kept->empty();
                        }});
    kept->swap(values);  // last, so that a failed allocation frees no value that another worker is reading
  }
  void leave();
  /// Frees the retired values that no worker reads any more. That takes long enough to heed a limit.
  void dispose(const mapf::StopRequested& stop = {});

  /// For a worker that ends while others go on. It reads no more, but its values must last while `is_read`.
  void depart();
  bool is_read() const;

  std::size_t bytes() const { return entries_.size() * sizeof(IndexEntry); }

 private:
  struct Retired {
    std::shared_ptr<SharedIndex> index;
    /// Frees a few values, and says whether none is left.
    std::function<bool()> disposal;
  };

  std::uint64_t salts_ = 0;
  std::shared_ptr<SharedIndex> index_;
  std::deque<IndexEntry> entries_;
  std::vector<Retired> retired_;
};

}  // namespace bnb::cbs::detail
