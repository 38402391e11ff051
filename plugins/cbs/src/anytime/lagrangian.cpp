#include <bnb/checkpoint/archive.hpp>
#include "anytime/priced_tree.hpp"

namespace bnb::cbs::detail {
namespace {

/// After this much work the prices have settled, and their paths make a good draft.
constexpr Work work_to_settle = 30'000'000;
/// A plan within one part in this of the bound is not worth a new beginning from the draft.
constexpr Cost least_gap_divisor = 100;

/// The Lagrangian bound on the whole problem, and then branch and price from it.
class LagrangianMethod final : public AnytimeMethod {
 public:
  LagrangianMethod() : AnytimeMethod({.hope = &Schedule::price_hope, .one_copy = true}) {}

  std::string_view name() const override { return tree_ ? "branch-and-price" : "lagrangian"; }

  bool applies(const SearchState& state) const override {
    const bool too_large = state.context.distances.lazy() && state.crowd();  // one round would take minutes
    return !over_ && state.incumbent() && !too_large;
  }
  Cost gap(const SearchState& state) const override { return state.gap_from(own_bound_); }
  bool slow_to_start(const SearchState& /*state*/) const override { return true; }

  Work run(const SearchState& state, Work budget) override {
    const Work work = tree_ ? tree_->run(state, budget) : raise_root(state, budget);
    own_bound_ = std::max(own_bound_, tree_ ? tree_->bound() : bound_->bound());
    work_ += work;
    const bool done = bound_->exhausted() || (!tree_ && (bound_->finished() || bound_->stalled()));
    if (!drafted_ && (work_ > work_to_settle || done)) {
      drafted_ = true;
      // Prices that trail another bound have not seen a crowd's jams, and their paths take long to repair.
      const bool trails = state.crowd() && bound_->bound() < state.dual_bound();
      if (!trails && least_gap_divisor * state.gap() > state.plan_cost()) state.draft = bound_->draft();
    }
    if (done) shrink();
    return work;
  }

  std::size_t setup_bytes(std::size_t vertices, std::size_t steps) const override {
    return bound_ ? 0 : 120 * vertices + 110 * steps;
  }
  std::size_t bytes() const override { return (bound_ ? bound_->bytes() : 0) + (tree_ ? tree_->bytes() : 0); }

  void shrink() override {
    tree_.reset();
    bound_.reset();
    over_ = true;
  }

  void save(Saver& archive) const override {
    if (!over_)
      archive(bound_ ? bound_->saved() : earlier_prices_, tree_ ? tree_->saved() : earlier_tree_, work_, drafted_);
  }
  void load(Loader& archive) override { archive(earlier_prices_, earlier_tree_, work_, drafted_); }

 private:
  Work raise_root(const SearchState& state, Work budget) {
    if (!bound_) {
      bound_.emplace(state.context.instance, state.context.distances,
                     mapf::detail::LagrangianOptions{.audits = state.checked()});
      bound_->restore(std::move(earlier_prices_));
    }
    if (state.plan_cost() < std::exchange(offered_, state.plan_cost())) bound_->offer(*state.incumbent());
    if (earlier_tree_ && state.context.config.branch_and_price && !bound_->exhausted()) {
      ++state.context.triggers[Trigger::resumed_priced_tree];
      return begin_tree(state), 0;
    }
    const Work work = bound_->run(budget, state.stop());
    if (bound_->bound() > state.dual_bound()) {
      ++state.context.triggers[Trigger::lagrangian_bound];
      const std::optional<Cost> proven = state.checked() ? bound_->audited_bound(state.stop()) : bound_->bound();
      if (proven) state.bound_all(*proven);
    }
    // In a wider gap a tree adds less to the bound than further rounds do.
    const Schedule& schedule = state.context.config.schedule;
    const bool near =
        static_cast<double>(state.gap()) <=
        std::max(schedule.branching_gap, schedule.branching_share * static_cast<double>(state.plan_cost()));
    const bool ready = (near && bound_->settled()) || bound_->stalled() || state.pacing.forced();
    if (state.context.config.branch_and_price && !bound_->finished() && ready) begin_tree(state);
    return work;
  }

  void begin_tree(const SearchState& state) {
    tree_.emplace(*bound_, std::min(bound_->bound(), state.dual_bound()), work_,
                  PricedTree::Setup{state.context.instance, state.context.distances, state.seed(), state.checked()},
                  std::exchange(earlier_tree_, std::nullopt));
  }

  std::optional<mapf::detail::LagrangianBound> bound_;
  std::optional<PricedTree> tree_;
  /// These two are from a checkpoint, until they are taken up.
  mapf::detail::SavedRelaxation earlier_prices_;
  std::optional<SavedPricedTree> earlier_tree_;
  Cost offered_ = no_plan;
  Cost own_bound_ = 0;
  Work work_ = 0;
  bool drafted_ = false;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> lagrangian_method() { return std::make_unique<LagrangianMethod>(); }

}  // namespace bnb::cbs::detail
