#pragma once

#include "network.hpp"

namespace bnb::mapf::detail::proof {

/// One side of a split.
struct Decision {
  Term term;
  bool holds = false;
};

/// The least costs of a leaf less its prices, rounded up to whole steps: what its group costs at least, if it is true.
Cost bound_of(const Leaf& leaf, Amount step_price);

/// Tests the least costs of leaves, as `none_is_cheaper` in mapf/proof/Paths.v does.
class LeafCheck {
 public:
  LeafCheck(Network& network, Amount step_price);
  LeafCheck(const LeafCheck&) = delete;
  LeafCheck& operator=(const LeafCheck&) = delete;
  ~LeafCheck();

  /// The first member with a path that keeps the decisions and costs less than the leaf says. Throws Stopped.
  std::optional<Agent> first_with_cheaper_path(const Leaf& leaf, std::span<const Agent> members,
                                               std::span<const Decision> decisions, Pace& pace);

 private:
  struct Tables;
  class PathSearch;

  Network& network_;
  Amount step_price_;
  std::unique_ptr<Tables> tables_;
};

}  // namespace bnb::mapf::detail::proof
