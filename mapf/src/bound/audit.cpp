#include "audit.hpp"

#include "../certificate/row_check.hpp"
#include "charge_index.hpp"

#include <numeric>
#include <stdexcept>

namespace bnb::mapf::detail {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::logic_error("the Lagrangian bound fails its audit: " + otherwise);
}

bool affirms(const Decision& decision) {
  return decision.constraint.kind == Constraint::Kind::finish_by || decision.constraint.kind == Constraint::Kind::visit;
}

}  // namespace

proof::Term term_of(const Graph& graph, const Decision& decision) {
  const auto& [agent, constraint] = decision;
  if (constraint.vertex == no_vertex) return {proof::Term::Kind::arrives, agent, constraint.first};
  return {proof::Term::Kind::at, agent, constraint.first, proof::place_of(graph, constraint.vertex)};
}

Audit::Audit(const Instance& instance) : instance_(instance), network_(instance), check_(network_, step_price) {}

proof::Row Audit::worded(const Row& row) const {
  using Kind = proof::Term::Kind;
  constexpr std::array kinds = {Kind::at, Kind::move, Kind::arrives, Kind::visits, Kind::within};
  const auto place = [&](Vertex vertex) { return vertex == no_vertex ? 0 : proof::place_of(instance_.graph, vertex); };
  proof::Row result;
  for (const Term& term : row) {
    const Agent agent = term.agent == no_agent ? proof::anyone : term.agent;
    result.terms.push_back({kinds.at(static_cast<int>(term.kind)), agent, term.time, place(term.to), place(term.from)});
    if (!term.tube) continue;
    auto& layers = result.terms.back().layers;
    layers.resize(term.tube->last - term.tube->first + 1);
    for (const auto [vertex, times] : term.tube->places) {
      for (std::size_t at = 0; at < layers.size(); ++at) {
        if ((times >> at & 1) != 0) layers[at].push_back(place(vertex));
      }
    }
  }
  return result;
}

std::shared_ptr<const proof::Row> Audit::checked(const Row& row, proof::Pace& pace) {
  auto& known = valid_[fingerprint(row)];
  if (auto passed = known.lock()) return passed;
  auto made = std::make_shared<const proof::Row>(worded(row));
  require(is_valid_row(*made, network_, pace), "a plan could meet two terms of a row");
  known = made;
  return made;
}

/// Lowers the least costs as far as the bound allows. To prove more would take long, and for ever where the decisions
/// leave an agent no path.
void Audit::trim(proof::Leaf& leaf, Cost bound, proof::Pace& pace) {
  std::vector<Price> excess = leaf.least;
  for (Agent agent = 0; agent < instance_.agents(); ++agent) {
    excess[agent] -= network_.distances(agent, pace)(network_.start(agent)) * step_price;
  }
  const auto has_no_path = [](Price least) { return least > prohibitive / 2; };
  if (std::ranges::any_of(leaf.least, has_no_path)) {
    // That holds at any prices.
    leaf.prices.clear();
    for (Agent agent = 0; agent < instance_.agents(); ++agent) {
      if (!has_no_path(leaf.least[agent])) leaf.least[agent] -= std::exchange(excess[agent], 0);
    }
  }
  Price surplus = std::accumulate(leaf.least.begin(), leaf.least.end(), (1 - bound) * step_price - 1);
  for (const proof::PricedRow& row : leaf.prices) surplus -= row.price;
  require(surplus >= 0, "the prices do not add up to it");
  std::vector<Agent> agents(excess.size());
  std::iota(agents.begin(), agents.end(), 0);
  std::ranges::stable_sort(agents, std::greater{}, [&](Agent agent) { return excess[agent]; });
  for (const Agent agent : agents) {
    const Price cut = std::clamp<Price>(excess[agent], 0, surplus);
    leaf.least[agent] -= cut;
    surplus -= cut;
  }
}

std::optional<proof::Leaf> Audit::leaf(const Pricing& pricing, std::span<const Decision> decisions, Cost bound,
                                       const StopRequested& stop) try {
  proof::Pace pace(stop);
  proof::Leaf leaf{pricing.least, {}};
  for (std::size_t row = 0; row < pricing.rows.size(); ++row) {
    require(pricing.prices[row] >= 0, "a price is negative");
    if (pricing.prices[row] > 0) leaf.prices.push_back({checked(pricing.rows[row], pace), pricing.prices[row]});
  }
  last_ = leaf.prices;
  if (valid_.size() > 2 * valid_after_sweep_) {
    std::erase_if(valid_, [](const auto& entry) { return entry.second.expired(); });
    valid_after_sweep_ = valid_.size();
  }
  trim(leaf, bound, pace);
  if (std::ranges::any_of(leaf.least, [](Price least) { return least > certificate_horizon * step_price; }))
    return std::nullopt;

  std::vector<proof::Decision> sides;
  for (const Decision& decision : decisions) sides.push_back({term_of(instance_.graph, decision), affirms(decision)});
  std::vector<Agent> agents(instance_.agents());
  std::iota(agents.begin(), agents.end(), 0);
  const std::optional<Agent> cheaper = check_.first_with_cheaper_path(leaf, agents, sides, pace);
  require(!cheaper, "there is a cheaper path for agent " + std::to_string(cheaper.value_or(0)));
  return leaf;
} catch (const proof::Stopped&) {
  return std::nullopt;
}

}  // namespace bnb::mapf::detail
