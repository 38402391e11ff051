#pragma once

#include <bnb/kernel/options.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace bnb::detail {

/// A uniform sample of the bounds that one worker has deferred in a pass (Vitter's algorithm R).
template <class Value>
struct DeferredBounds {
  /// A pass admits about one deferred node in ten, and a hundred of them fix that share within a tenth.
  static constexpr std::size_t most = 1024;

  bool wanted = false;
  std::uint64_t count = 0;
  std::vector<Value> sample = {};

  [[gnu::noinline]] void add(const Value& bound) {
    if (++count <= most) return sample.push_back(bound);
    if (const std::uint64_t place = mixed(count) % count; place < most) sample[place] = bound;
  }
};

/// The thresholds of the policy Doubling. After IDA*_CR (Sarkar, Chakrabarti, Ghose and De Sarkar, 1991), a pass admits
/// as many of the last one's deferred nodes as it is to grow by; here each counts for the nodes that such a one brought
/// the last time.
template <class Value>
class DoublingThresholds {
 public:
  DoublingThresholds(Sense sense, double growth) : sense_(sense), growth_(growth) {}

  /// Takes over one worker's sample at the end of a pass.
  void collect(DeferredBounds<Value>& deferred) {
    const double weight = static_cast<double>(deferred.count) / static_cast<double>(deferred.sample.size() + 1e-9);
    for (Value& bound : deferred.sample) weighted_.push_back({std::move(bound), weight});
    deferred = {.wanted = true};
  }

  /// `least` is the paper's threshold, and `expanded` counts the nodes of all passes so far.
  [[gnu::cold]] Value next(const Value& least, std::uint64_t expanded) {
    const auto nodes = static_cast<double>(expanded - std::exchange(expanded_, expanded));
    const double yield = admitted_ > 0 ? std::max(1.0, (nodes - nodes_) / admitted_) : 1;
    const double wanted = nodes * (growth_ - 1) / yield;
    std::sort(weighted_.begin(), weighted_.end(),
              [this](const Weighted& a, const Weighted& b) { return better(sense_, a.bound, b.bound); });
    Value threshold = least;
    admitted_ = 0;
    for (const auto& [bound, weight] : weighted_) {
      const bool beyond = better(sense_, threshold, bound);
      if (beyond && admitted_ + weight / 2 > wanted) break;
      if (beyond) threshold = bound;
      admitted_ += weight;
    }
    if constexpr (std::is_arithmetic_v<Value>) {
      // A narrow tree defers too few nodes to grow by, so there the step doubles.
      if (last_ && !weighted_.empty() && threshold == weighted_.back().bound && 2 * admitted_ < wanted) {
        using Limits = std::numeric_limits<Value>;
        const long double far = std::clamp<long double>(*last_ + 2 * step_, Limits::lowest(), Limits::max());
        if (better(sense_, threshold, static_cast<Value>(far))) threshold = static_cast<Value>(far);
      }
      if (last_) step_ = static_cast<long double>(threshold) - *last_;
      last_ = threshold;
    }
    nodes_ = nodes;
    weighted_.clear();
    return threshold;
  }

 private:
  struct Weighted {
    Value bound;
    double weight;
  };

  Sense sense_;
  double growth_;
  std::vector<Weighted> weighted_;
  std::uint64_t expanded_ = 0;
  // Of the pass before.
  double nodes_ = 0;
  double admitted_ = 0;
  std::optional<Value> last_;
  long double step_ = 0;
};

}  // namespace bnb::detail
