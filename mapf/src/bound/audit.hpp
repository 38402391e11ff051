#pragma once

#include <bnb/mapf/lagrangian.hpp>

#include "../certificate/leaf_check.hpp"
#include "row.hpp"

#include <unordered_map>

namespace bnb::mapf::detail {

/// One round of prices: all that a Lagrangian bound rests on. A time step costs `step_price`.
struct Pricing {
  std::vector<Row> rows;
  std::vector<std::int64_t> prices;
  /// No path of each agent costs less, its prices included.
  std::vector<std::int64_t> least;
};

/// Words prices as leaves of a certificate, and has the checker of certificates judge them.
class Audit {
 public:
  explicit Audit(const Instance& instance);

  /// A leaf that proves `bound` for the plans that keep the decisions. Nothing if `stop` came first, or if the leaf
  /// would pass the horizon. Throws std::logic_error if the prices do not prove the bound.
  std::optional<proof::Leaf> leaf(const Pricing& pricing, std::span<const Decision> decisions, Cost bound,
                                  const StopRequested& stop);

 private:
  proof::Row worded(const Row& row) const;
  std::shared_ptr<const proof::Row> checked(const Row& row, proof::Pace& pace);
  void trim(proof::Leaf& leaf, Cost bound, proof::Pace& pace);

  const Instance& instance_;
  proof::Network network_;
  proof::LeafCheck check_;
  /// The rows that have passed, by fingerprint, for as long as a leaf has them. The last leaf's are always kept.
  std::unordered_map<std::uint64_t, std::weak_ptr<const proof::Row>> valid_;
  std::vector<proof::PricedRow> last_;
  std::size_t valid_after_sweep_ = 0;
};

}  // namespace bnb::mapf::detail
