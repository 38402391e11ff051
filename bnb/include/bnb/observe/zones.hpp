#pragma once

#include <bnb/kernel/options.hpp>
#include <bnb/kernel/orders.hpp>

#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace bnb {

/// Expansions whose bound is better than, equal to and worse than the optimum.
struct ZoneCounts {
  std::uint64_t dual = 0;
  std::uint64_t optimal = 0;
  std::uint64_t primal = 0;
  friend bool operator==(const ZoneCounts&, const ZoneCounts&) = default;
};

/// Sorts expansions into the paper's three zones. It keeps one counter for each distinct bound that lies between the
/// dual bound and the incumbent, and gives up beyond a million of them.
template <class P>
class Zones : public Observer<P> {
  using Value = typename P::Value;

 public:
  /// Bounds within the tolerance of the optimum count as equal to it.
  explicit Zones(Comparison<Value> comparison = detail::default_comparison<P>()) : comparison_(std::move(comparison)) {}

  /// Empty until the optimum is proven.
  std::optional<ZoneCounts> counts() const {
    if (!proven_ || overflowed_) return std::nullopt;
    ZoneCounts all = settled_;
    for (const auto& [bound, count] : undecided_) all.optimal += count;
    for (const auto& [bound, count] : recent_) {
      std::uint64_t* const zone = zone_of(bound, all);
      (zone ? *zone : all.optimal) += count;
    }
    return all;
  }

  Interests interests() const override { return {.expansions = true}; }

  void expanded(const Outcome<Value>& outcome) override {
    Recent& recent = recent_[place_of(outcome.bound)];
    if (recent.bound != outcome.bound) [[unlikely]]
      replace(recent, outcome.bound);
    ++recent.count;
  }

  void progress(const Progress<Value>& now) override {
    if constexpr (detail::ChoosesSense<P>) direction_.sense = now.sense;
    dual_ = now.bound;
    objective_ = now.objective;
    proven_ = dual_ && dual_ == objective_;
    while (dual_ && !undecided_.empty() && clearly_better(undecided_.begin()->first.bound, *dual_)) {
      settled_.dual += undecided_.extract(undecided_.begin()).mapped();
    }
    while (objective_ && !undecided_.empty() && clearly_better(*objective_, undecided_.rbegin()->first.bound)) {
      settled_.primal += undecided_.extract(std::prev(undecided_.end())).mapped();
    }
  }

 private:
  /// Expansions of one bound that have not been sorted yet. A zone can only become known, so the delay changes nothing.
  struct Recent {
    Value bound = {};
    std::uint64_t count = 0;
  };
  /// A depth-first search meets hundreds of bounds again and again, and a look into the map costs more than its node.
  static constexpr int place_bits = std::is_arithmetic_v<Value> ? 10 : 0;

  static std::size_t place_of([[maybe_unused]] const Value& bound) {
    if constexpr (std::is_integral_v<Value>) return static_cast<std::size_t>(bound) % (1 << place_bits);
    if constexpr (std::is_floating_point_v<Value>) {
      return detail::mixed(std::bit_cast<std::uint64_t>(static_cast<double>(bound))) % (1 << place_bits);
    }
    return 0;
  }

  /// Null while the bound lies between the dual bound and the incumbent.
  std::uint64_t* zone_of(const Value& bound, ZoneCounts& counts) const {
    if (dual_ && clearly_better(bound, *dual_)) return &counts.dual;
    return objective_ && clearly_better(*objective_, bound) ? &counts.primal : nullptr;
  }

  [[gnu::noinline]] void replace(Recent& recent, const Value& bound) {
    if (std::uint64_t* const zone = zone_of(recent.bound, settled_)) {
      *zone += recent.count;
    } else if (recent.count > 0 && !overflowed_) {
      undecided_[{recent.bound, direction_}] += recent.count;
      overflowed_ = undecided_.size() > 1'000'000;
    }
    recent = {bound};
  }

  bool clearly_better(const Value& a, const Value& b) const {
    return detail::clearly_better(direction_.sense, comparison_, a, b);
  }

  Comparison<Value> comparison_;
  detail::Direction<P> direction_;
  std::optional<Value> dual_;
  std::optional<Value> objective_;
  bool proven_ = false;
  bool overflowed_ = false;
  ZoneCounts settled_;
  std::vector<Recent> recent_ = std::vector<Recent>(1 << place_bits);
  std::map<BoundKey<P>, std::uint64_t> undecided_;
};

}  // namespace bnb
