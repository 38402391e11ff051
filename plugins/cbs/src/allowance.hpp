#pragma once

#include <cstdint>
#include <functional>

namespace bnb::cbs::detail {

/// How much one call from the kernel may spend on optional reasoning. With a thousand agents the pairs of a single
/// node would take seconds and gigabytes; once the allowance is spent, what is not yet cached counts as unknown.
class Allowance {
 public:
  explicit Allowance(const std::uint64_t& work) : work_(work) {}

  /// `over` is asked about twice a millisecond whether to end sooner.
  void renew(std::function<bool()> over) {
    over_ = std::move(over);
    next_poll_ = work_ + 50'000;
    end_ = work_ + 10'000'000;
  }

  bool spent() {
    if (work_ >= next_poll_ && work_ < end_) {
      next_poll_ = work_ + 50'000;
      if (over_()) end_ = 0;
    }
    return work_ >= end_;
  }

 private:
  const std::uint64_t& work_;
  std::function<bool()> over_;
  std::uint64_t next_poll_ = ~std::uint64_t{0};
  std::uint64_t end_ = ~std::uint64_t{0};
};

}  // namespace bnb::cbs::detail
