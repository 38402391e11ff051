#pragma once

#include <bnb/mapf/repair.hpp>
#include "anytime/method.hpp"
#include "anytime/priced_node.hpp"

namespace bnb::cbs::detail {

/// Branch and price: a second tree, whose nodes are bounded by prices and split on what the relaxation leaves
/// fractional. All nodes share one relaxation, so each begins with the paths, rows and prices of the one before.
/// It is a search of the kernel's, which pauses between slices.
class PricedTree {
 public:
  struct Setup {
    const mapf::Instance& instance;
    const mapf::GoalDistances& distances;
    std::uint64_t seed = 0;
    /// Whether a bound counts only after its audit, which `proof` needs.
    bool audits = false;
    /// Takes the splits and the leaves, if it is not null.
    ProofTree* proof = nullptr;
    /// Whether to spend work on making plans of the relaxation's paths.
    bool repairs = true;
  };

  /// The relaxation has had no decisions so far, and has proven `bound` with this much work. A tree that goes on from
  /// an `earlier` one can make no proof.
  PricedTree(mapf::detail::LagrangianBound& relaxation, Cost bound, Work work, const Setup& setup,
             std::optional<SavedPricedTree> earlier = {});

  /// As a nested search: expands whole nodes until it has done `budget`, and reports its plans and its bound. Returns
  /// the work done.
  Work run(const SearchState& state, Work budget);
  /// On its own: expands one node in search of a plan that costs less than `limit`. A better plan replaces `plan`.
  /// Says whether any nodes are left.
  bool step(mapf::Plan& plan, Cost limit, const mapf::StopRequested& stop);
  Work work() const { return work_; }
  /// What its last `run` has proven.
  Cost bound() const { return bound_; }
  std::size_t bytes() const;
  /// Empty if it has not begun, or has given up a node.
  std::optional<SavedPricedTree> saved() const;

 private:
  using Decision = mapf::detail::Decision;
  using Split = mapf::detail::Split;

  struct Problem {
    using Value = Cost;
    using Node = PricedNode;
    using Solution = mapf::Plan;

    PricedTree& tree;
    Cost root_bound;

    void root(Expansion<Problem>& out) const;
    void expand(const Node& node, Expansion<Problem>& out) const;
  };

  /// Returns the limit that is in force.
  Cost begin_slice(const mapf::Plan& incumbent, Cost limit, mapf::StopRequested stop);
  void learn_of(const mapf::Plan& plan);
  /// The node's bound once the prices have settled, or nothing if the solve or the relaxation has stopped.
  std::optional<Cost> settle(const PricedNode& node, Cost bound);
  /// The relaxation's favourite paths if they are a valid plan, or else at times a repair of them; or null.
  const mapf::Plan* plan_from_draft();
  void learn_gain(const PricedNode& node);
  double expected_gain(const Split& split, int side) const;
  /// Hands over children that together hold the plans of `node`.
  void split(const PricedNode& node, Cost bound, Expansion<Problem>& out) const;

  Setup setup_;
  mapf::detail::LagrangianBound& relaxation_;
  mapf::detail::Repair repair_;
  Problem problem_;
  Search<Problem> search_{problem_, Dive{}};
  /// Of the slice that is under way.
  mapf::StopRequested stop_;
  std::uint64_t open_ = 0;
  std::uint64_t settled_nodes_ = 0;
  bool has_begun_ = false;
  /// Only plans that cost less are sought.
  Cost limit_ = no_plan;
  /// Of the best plan that it knows of. Under a gap that is more.
  Cost plan_cost_ = no_plan;
  /// That plan, if it is its own and has yet to be offered.
  mapf::Plan found_;
  Cost bound_ = 0;
  PricedGains gains_;
  /// Until its nodes have become the roots.
  std::optional<SavedPricedTree> earlier_;
  Work work_ = 0;
  Work repair_work_ = 0;
  bool repairing_ = false;
};

}  // namespace bnb::cbs::detail
