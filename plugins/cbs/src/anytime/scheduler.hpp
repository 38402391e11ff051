#pragma once

#include "anytime/method.hpp"

namespace bnb::cbs::detail {

/// Shares a worker's counted work between the tree and the methods beside it, by the one rule that `Schedule` states.
/// Like CP-SAT's subsolvers, each has a name, says whether it applies, and is chosen by one score.
class Scheduler {
 public:
  explicit Scheduler(MethodResources resources);

  SearchState state(std::string_view method, Expansion<Cbs>& out) { return {method, resources_, out}; }
  /// Runs the methods that give a first plan until there is one, or they have had their time. It asks `stop` between
  /// slices.
  void warm_start(Expansion<Cbs>& out, const mapf::StopRequested& stop);
  /// Tells it of the work on a node, and of the node's bound.
  void note_tree(std::uint64_t work, Cost bound, Expansion<Cbs>& out);
  /// Tells it that the tree is about to offer a plan of this cost.
  void note_tree_plan(Cost cost, Expansion<Cbs>& out);
  /// Runs one slice of the method whose turn it is, or gives the tree one.
  void run(Expansion<Cbs>& out);

  /// Of the best plan so far, or else of the shortest paths.
  Cost plan_steps() const { return plan_steps_; }
  std::size_t bytes() const;
  void shrink();
  /// The scheduler that loads may have other methods.
  void save(Saver& archive) const;
  void load(Loader& archive);

 private:
  /// Where the tree or a method stands.
  struct Record {
    /// What its gap has lately fallen by.
    double gain = 0;
    double weight = 0;
    /// All that it has had.
    double work = 0;
    /// Its share of all work so far, less what it has had.
    double credit = 0;
    /// Its work since the last `settle`.
    double unsettled = 0;
  };
  struct Account : Record {
    explicit Account(std::unique_ptr<AnytimeMethod> own) : method(std::move(own)) {}

    std::unique_ptr<AnytimeMethod> method;
    /// Its name at first.
    std::string key{method->name()};
  };

  /// The rule. Sets the weights, and returns their sum.
  double weigh(const SearchState& state);
  /// Shares out the work since the last call by those weights, and lets the gains fade.
  void settle(double weights);
  /// The one that will first have a slice to its credit; null for the tree.
  Account* next(Work slice, const SearchState& state);
  bool applies(const AnytimeMethod& method, const SearchState& state) const;
  /// Charges the work, and returns it with that of nested searches.
  Work run_slice(AnytimeMethod& method, Work budget, Expansion<Cbs>& out);
  /// Credits it with what the bound has risen by since the last call.
  void report_bound(std::string_view method, const SearchState& state, Expansion<Cbs>& out);
  void report(std::string_view method, std::string_view figure, Cost amount, Expansion<Cbs>& out);

  MethodResources resources_;
  std::vector<Account> accounts_;
  Record tree_;
  double total_work_ = 1;
  /// The bound that the tree has reached by itself, and the least of its nodes' since the last slice.
  Cost tree_bound_ = 0;
  Cost recent_bound_ = no_plan;
  /// The dual bound, as far as its rise has been reported. Empty after a checkpoint, whose counters have that.
  std::optional<Cost> reported_bound_ = resources_.shortest;
  Cost plan_steps_ = resources_.shortest;
  std::string counter_name_;
};

}  // namespace bnb::cbs::detail
