#pragma once

#include <bnb/kernel/observer.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace bnb {

/// Records the primal and dual bounds at each change. Past `limit` points it drops every second one, and from then on
/// records that much more sparsely. The first point, the first incumbent and the last point are always kept.
template <class P>
class History : public Observer<P> {
  using Value = typename P::Value;

 public:
  struct Point {
    std::uint64_t expanded = 0;
    double seconds = 0;
    std::optional<Value> objective;
    std::optional<Value> bound;
  };

  explicit History(std::size_t limit = 1000) : limit_(std::max<std::size_t>(limit, 8)) {}

  const std::vector<Point>& points() const { return points_; }

  void progress(const Progress<Value>& now) override {
    if (skipped_ > 0 && !is_first_incumbent(points_.size() - 1)) points_.pop_back();
    if (points_.size() >= limit_) thin();
    points_.push_back({now.expanded, now.seconds, now.objective, now.bound});
    skipped_ = (skipped_ + 1) % stride_;
  }

 private:
  bool is_first_incumbent(std::size_t index) const {
    return points_[index].objective && (index == 0 || !points_[index - 1].objective);
  }

  void thin() {
    std::vector<Point> kept;
    for (std::size_t index = 0; index < points_.size(); ++index) {
      if (index % 2 == 0 || is_first_incumbent(index)) kept.push_back(points_[index]);
    }
    points_ = std::move(kept);
    stride_ *= 2;
  }

  std::size_t limit_;
  std::size_t stride_ = 1;
  std::size_t skipped_ = 0;
  std::vector<Point> points_;
};

}  // namespace bnb
