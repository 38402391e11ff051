#pragma once

#include <bnb/mapf/lagrangian.hpp>
#include <bnb/mapf/repair.hpp>
#include "anytime/method.hpp"

#include <map>

namespace bnb::cbs::detail {

/// Branch and price: a second tree, whose nodes are bounded by prices and split on what the relaxation leaves
/// fractional. All nodes share one relaxation, so each begins with the paths, rows and prices of the one before.
/// It is a nested search of the kernel's, which pauses between slices.
class PricedTree {
 public:
  /// The relaxation has had no decisions so far, and has proven `bound` with this much work.
  PricedTree(mapf::detail::LagrangianBound& relaxation, Cost bound, Work work, const SearchState& state);

  /// Expands whole nodes until it has done `budget`, and reports its plans and its bound. Returns the work done.
  Work run(const SearchState& state, Work budget);
  std::size_t bytes() const;

 private:
  using Decision = mapf::detail::Decision;
  using Split = mapf::detail::Split;

  /// By how much a kind of decision has raised the relaxation's value, for each unit of weight that it cut off.
  struct PseudoCost {
    double sum = 0;
    int count = 0;
  };

  struct Open {
    Trail<Decision> decisions;
    /// The parent's, before rounding.
    double value = 0;
    /// The weight that the last decision cuts off.
    double cut = 0;
  };

  struct Problem {
    using Value = Cost;
    using Node = Open;
    using Solution = mapf::Plan;

    PricedTree& tree;
    Cost root_bound;

    void root(Expansion<Problem>& out) const { out.child({}, root_bound); }
    void expand(const Node& node, Expansion<Problem>& out) const;
  };

  void learn_of(const mapf::Plan& plan);
  /// The node's bound once the prices have settled, or nothing if the solve or the relaxation has stopped.
  std::optional<Cost> settle(const Open& node, Cost bound, const SearchState& state);
  /// The relaxation's favourite paths if they are a valid plan, or else at times a repair of them; or null.
  const mapf::Plan* plan_from_draft(const SearchState& state);
  void learn_gain(const Open& node);
  double expected_gain(const Split& split, int side) const;
  /// Hands over children that together hold the plans of `node`.
  void split(const Open& node, Cost bound, Expansion<Problem>& out) const;

  mapf::detail::LagrangianBound& relaxation_;
  mapf::detail::Repair repair_;
  Problem problem_;
  Search<Problem> search_{problem_, Dive{}};
  /// Of the slice that is under way.
  const SearchState* state_ = nullptr;
  std::uint64_t open_ = 0;
  bool has_begun_ = false;
  /// Only plans that cost less are sought.
  Cost limit_ = no_plan;
  std::map<std::pair<Agent, Constraint::Kind>, PseudoCost> pseudo_costs_;
  std::map<Constraint::Kind, PseudoCost> usual_costs_;
  Work work_ = 0;
  Work repair_work_ = 0;
  bool repairing_ = false;
};

}  // namespace bnb::cbs::detail
