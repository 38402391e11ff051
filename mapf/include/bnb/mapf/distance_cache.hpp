#pragma once

#include <bnb/mapf/distances.hpp>

#include <mutex>
#include <unordered_map>

namespace bnb::mapf::detail {

/// Tables of distances on one graph, by goal, for one instance after another. Threads may share it.
class DistanceCache {
 public:
  using Table = std::shared_ptr<const std::vector<Distance>>;

  /// Before the tables of an instance are asked for. From now on it holds at most `room` bytes. It drops the tables
  /// that have lain idle for longest, so that the instance's fit. Returns the bytes of the idle ones that remain.
  std::size_t make_room(const Instance& instance, std::size_t room);
  /// Null if it has none.
  Table find(Vertex goal) const;
  /// Does nothing if the table does not fit.
  void keep(Vertex goal, Table table);
  std::size_t bytes() const;

 private:
  struct Entry {
    Table table;
    std::uint64_t last_use;
  };

  mutable std::mutex mutex_;
  std::unordered_map<Vertex, Entry> entries_;
  std::uint64_t instances_ = 0;
  std::size_t table_bytes_ = 0;
  std::size_t most_tables_ = 0;
};

}  // namespace bnb::mapf::detail
