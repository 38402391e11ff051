#include "charge_index.hpp"

namespace bnb::mapf::detail {
namespace {

constexpr std::size_t label_bits = 64;

}  // namespace

ChargeIndex::ChargeIndex(const Instance& instance)
    : instance_(instance),
      owner_(instance.graph.size(), no_agent),
      sites_(instance.graph.size()),
      personal_(instance.agents()) {
  for (Agent agent = 0; agent < instance.agents() && instance.stays(); ++agent) {
    owner_[instance.tasks[agent].goal] = agent;
  }
}

void ChargeIndex::set(std::vector<Charge> charges, Meter& meter) {
  for (const Vertex vertex : touched_) {
    sites_[vertex].tolls.clear();
    sites_[vertex].closing = {};
  }
  touched_.clear();
  for (Personal& own : personal_) {
    for (auto* list : {&own.passes, &own.early, &own.waypoints}) list->clear();
    own.deadline = {};
    own.tubes.clear();
  }
  charges_ = std::move(charges);
  std::ranges::sort(charges_, {}, &Charge::fingerprint);
  for (int charge = 0; charge < std::ssize(charges_); ++charge) {
    for (const Term& term : charges_[charge].terms) file(term, charge);
  }
  std::size_t terms = 0;
  for (const Vertex vertex : touched_) {
    std::ranges::sort(sites_[vertex].tolls, {}, &Toll::time);
    terms += sites_[vertex].tolls.size();
  }
  most_terms_ = std::max(most_terms_, terms);
  meter.add(static_cast<Work>(personal_.size() + 6 * charges_.size() + 3 * terms));
}

ChargeIndex::Site& ChargeIndex::touch(Vertex vertex) {
  Site& site = sites_[vertex];
  if (site.tolls.empty() && site.closing.time == never) touched_.push_back(vertex);
  return site;
}

void ChargeIndex::file(const Term& term, int charge) {
  const Dated dated{term.time, term.to, charge};
  const auto keep_earlier = [&](Dated& held) { held = held.time <= dated.time ? held : dated; };
  switch (term.kind) {
    case Term::Kind::occupies:
    case Term::Kind::moves:
      touch(term.to).tolls.push_back({term.time, term.from, term.agent, term.spared, charge, -1});
      // An agent that has arrived before pays for sitting on its goal.
      if (const Agent owner = owner_[term.to]; owner != no_agent && term.concerns(owner) && term.time > 0 &&
                                               (term.kind == Term::Kind::occupies || term.from == term.to)) {
        personal_[owner].early.push_back({term.time - 1, term.to, charge});
      }
      break;
    case Term::Kind::arrives:
      personal_[term.agent].early.push_back(dated);
      break;
    case Term::Kind::visits:
      if (term.agent == no_agent) {
        keep_earlier(touch(term.to).closing);
      } else if (personal_[term.agent].passes.size() < label_bits) {
        personal_[term.agent].passes.push_back(dated);
      }
      break;
    case Term::Kind::within:
      file_tube(term, charge);
      break;
    case Term::Kind::late:
      keep_earlier(personal_[term.agent].deadline);
      break;
    case Term::Kind::misses:
      personal_[term.agent].waypoints.push_back(dated);
      personal_[term.agent].early.push_back(dated);
      break;
  }
}

void ChargeIndex::file_tube(const Term& term, int charge) {
  Personal& own = personal_[term.agent];
  if (own.tubes.size() == label_bits) return;
  const auto bit = static_cast<int>(own.tubes.size());
  own.tubes.push_back({term.tube.get(), charge});
  for (const auto [vertex, times] : term.tube->places) {
    if ((times & 1) != 0) touch(vertex).tolls.push_back({term.time, no_vertex, term.agent, no_agent, charge, bit});
  }
  const Vertex goal = instance_.tasks[term.agent].goal;
  if (instance_.stays() && term.time > 0 && term.tube->shelters(goal, term.time)) {
    own.early.push_back({term.time - 1, goal, charge});
  }
}

Price ChargeIndex::price_of(std::uint64_t fingerprint) const {
  const auto charge = std::ranges::lower_bound(charges_, fingerprint, {}, &Charge::fingerprint);
  return charge != charges_.end() && charge->fingerprint == fingerprint ? charge->price : 0;
}

std::size_t ChargeIndex::bytes() const {
  return bytes_of(owner_, charges_, sites_, touched_, personal_) + 4 * most_terms_ * sizeof(Toll);
}

}  // namespace bnb::mapf::detail
