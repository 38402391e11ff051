// Strong branching: makes the children of the most promising conflicts, with their full bounds, and keeps the best.
#include "heuristics/pseudo_costs.hpp"

#include <limits>

namespace bnb::cbs::detail {
namespace {

// Each try costs two children, so the tries end at this many, or after `patience` without a better one, or once the
// next conflict's expected score is worse than the best by `margin`.
constexpr int most_tries = 8;
constexpr int patience = 4;
constexpr double margin = 0.2;
// Turning estimated cost into real cost is some progress too, but never as much as a unit on the bound.
constexpr float gain_of_real_cost = 0.1F;
constexpr Cost most_real_cost = 3;

class LookaheadBrancher final : public InformedBrancher {
 public:
  using InformedBrancher::InformedBrancher;

  std::size_t cache_bytes() const override { return pseudo_costs_.bytes(); }
  void clear_caches() override {
    InformedBrancher::clear_caches();
    pseudo_costs_.clear();
  }

 private:
  struct Rated {
    Candidate candidate;
    const PseudoCosts::Entry* entry;
    double expected;
  };

  Child evaluate() override {
    if (!context_.config.wdg) return InformedBrancher::evaluate();
    const std::size_t conflicts = plan_.conflicts().size();
    return {plan_.decisions(), plan_.cost(), plan_.cost() + dependencies_.delay(plan_), conflicts,
            -static_cast<int>(conflicts)};
  }

  std::optional<Children> branch(Cost bound, Cost cutoff) override {
    const Child own = evaluate();
    const Cost room = std::min(cutoff - own.bound, largest_gain);
    const auto gain = [&](const Child& child) {
      return static_cast<float>(std::clamp<Cost>(child.bound - own.bound, 0, largest_gain)) +
             gain_of_real_cost * static_cast<float>(std::min(child.cost - own.cost, most_real_cost));
    };
    rated_.clear();
    for (const Candidate& candidate : candidates()) {
      const auto& entry = pseudo_costs_.of(candidate);
      rated_.push_back({candidate, &entry, pseudo_costs_.expected_score(candidate, entry, room)});
    }
    std::ranges::stable_sort(rated_, {}, &Rated::expected);

    Children best;
    Split chosen;
    double best_score = std::numeric_limits<double>::infinity();
    int best_try = 0;
    int tries = 0;
    for (const auto& [candidate, entry, expected] : rated_) {
      if (tries == most_tries || tries - best_try == patience || expected > best_score + margin) break;
      Split split = split_for(candidate);
      std::optional<Children> children = try_split(split);
      if (!children) return std::nullopt;
      ++tries;
      const Gains gains{gain(children->front()), gain(children->back())};
      pseudo_costs_.learn(candidate, *entry, gains);
      // Every split covers the node, so each gives a bound on it.
      bound = std::max(bound, std::min(children->front().bound, children->back().bound));
      if (bound >= cutoff) return Children{};
      if (const double score = pseudo_costs_.score(candidate, gains, room); score < best_score) {
        best_score = score;
        best_try = tries;
        best = std::move(*children);
        chosen = std::move(split);
      }
      if (dependencies_.limit.reached()) break;
    }
    context_.triggers[Trigger::lookahead] += tries > 1;
    count(chosen);
    for (Child& child : best) child.bound = std::max(child.bound, bound);
    return best;
  }

  std::vector<Rated> rated_;
  PseudoCosts pseudo_costs_{context_.instance.agents(), context_.shared_cache};
};

}  // namespace

std::unique_ptr<Brancher> make_brancher(Context& context, DependencyGraph& dependencies) {
  const Config& config = context.config;
  if (config.lookahead) return std::make_unique<LookaheadBrancher>(context, dependencies);
  if (looks_at_pairs(config) || config.disjoint) return std::make_unique<InformedBrancher>(context, dependencies);
  return std::make_unique<Brancher>(context);
}

}  // namespace bnb::cbs::detail
