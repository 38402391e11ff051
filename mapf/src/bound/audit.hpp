#pragma once

#include <bnb/mapf/lagrangian.hpp>

#include <optional>
#include <set>

#include "row.hpp"

namespace bnb::mapf::detail {

/// All that a Lagrangian bound rests on.
struct Certificate {
  /// What a time step costs.
  std::int64_t unit = 1;
  std::vector<Row> rows;
  std::vector<std::int64_t> prices;
  /// No path of each agent costs less, its prices included.
  std::vector<std::int64_t> least;
  /// The bound is for the plans that keep these.
  std::vector<Decision> decisions = {};
};

/// Verifies certificates by plain means, and shares no code with those that make them.
class Audit {
 public:
  explicit Audit(const Instance& instance) : instance_(instance) {}

  /// The bound that follows, or nothing if `stop` came first. Throws std::logic_error if the certificate is false.
  std::optional<Cost> bound_of(const Certificate& certificate, const StopRequested& stop);

 private:
  // The two searches give up with "they can" once `stop` says so.
  bool exclude_each_other(const Term& a, const Term& b, bool same_term, const StopRequested& stop) const;
  bool both_can_arrive(const Term& a, const Term& b, const StopRequested& stop) const;
  bool both_can_stay_within(const Tube& a, const Tube& b, const StopRequested& stop) const;

  const Instance& instance_;
  std::set<Row> valid_;
};

}  // namespace bnb::mapf::detail
