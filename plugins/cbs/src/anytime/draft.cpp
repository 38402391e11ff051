#include "anytime/method.hpp"

namespace bnb::cbs::detail {
namespace {

/// Keeps the paths of a draft that fit, and plans the others one by one around them. Without a draft that is
/// prioritised planning, which on a sparse map beats LaCAM's plan sooner than neighbourhood search does. With so many
/// agents that their tables are lazy, guidance is quicker still.
class DraftRepair final : public AnytimeMethod {
 public:
  DraftRepair() : AnytimeMethod({.one_copy = true}) {}

  std::string_view name() const override { return "draft"; }

  bool applies(const SearchState& state) const override {
    constexpr int sparse_vertices_an_agent = 40;
    const Context& context = state.context;
    const bool sparse = context.instance.graph.size() / sparse_vertices_an_agent >= context.instance.agents();
    const bool pays = (sparse && !context.distances.lazy()) || state.pacing.forced();
    return !over_ && (pays || !state.old_paths.empty() || !state.incumbent());
  }
  bool in_first_round() const override { return true; }

  Work run(const SearchState& state, Work budget) override {
    const Context& context = state.context;
    if (!repair_) {
      const auto draft = mapf::detail::fit_draft(context.instance, context.distances, state.old_paths, state.seed());
      over_ = draft.paths.empty();
      if (over_) return 0;
      repair_.emplace(context.instance, context.distances, mapf::detail::RepairOptions{.seed = state.seed()});
      repair_->start_in_haste(draft, state.old_paths);
      return mapf::sum_of_costs(draft.paths);
    }
    const Work work = repair_->run(budget, state.stop());
    if (!repair_->finished()) return work;
    if (state.offer(repair_->plan()) && context.config.improve) state.repaired = std::move(repair_);
    shrink();
    return work;
  }

  std::size_t setup_bytes(std::size_t vertices, std::size_t steps) const override {
    return repair_ ? 0 : replanning_bytes(vertices, steps);
  }
  std::size_t bytes() const override { return repair_ ? repair_->bytes() : 0; }

  void shrink() override {
    repair_.reset();
    over_ = true;
  }

 private:
  std::optional<mapf::detail::Repair> repair_;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<AnytimeMethod> draft_method() { return std::make_unique<DraftRepair>(); }

}  // namespace bnb::cbs::detail
