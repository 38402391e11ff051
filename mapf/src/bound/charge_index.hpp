#pragma once

#include <bnb/mapf/lagrangian.hpp>

#include "../meter.hpp"
#include "row.hpp"

namespace bnb::mapf::detail {

/// The price of what is banned: more than any plan costs, and small enough to add up.
inline constexpr Price prohibitive = Price{1} << 46;

/// What a path pays if one of the terms holds for it: those of a row, or one that is banned.
struct Charge {
  std::span<const Term> terms;
  std::uint64_t fingerprint;
  Price price;
};

/// Charges, filed by where and when a path meets them. Each is known by its index.
class ChargeIndex {
 public:
  /// For being on a vertex at a time, or for one way of coming there.
  struct Toll {
    Time time;
    Vertex from;
    Agent agent;
    Agent spared;
    int charge;
    /// If not negative, the path pays nothing yet, but enters this one of the agent's tubes.
    int tube;

    bool concerns(Agent someone) const { return agent == no_agent ? someone != spared : someone == agent; }
  };
  /// A term that names a time, and perhaps a vertex.
  struct Dated {
    Time time = never;
    Vertex vertex = no_vertex;
    int charge = -1;
  };
  struct Site {
    /// By rising time.
    std::vector<Toll> tolls;
    /// A ban on visits to a goal, for all but its owner.
    Dated closing;
  };
  struct ChargedTube {
    const Tube* tube;
    int charge;
  };
  /// What one agent pays beyond the tolls. Of `passes` and `tubes` it has 64 at most, for each needs a bit in a label.
  /// Further ones go unpaid, which can only lower a bound.
  struct Personal {
    std::vector<Dated> passes;     // paid on the first visit to the vertex from the time on
    std::vector<Dated> early;      // paid by arriving at the time or before
    std::vector<Dated> waypoints;  // banned: to be elsewhere at the time
    Dated deadline;                // banned: to arrive later
    std::vector<ChargedTube> tubes;
  };

  explicit ChargeIndex(const Instance& instance);

  /// The terms of tubes must outlive the use of these charges.
  void set(std::vector<Charge> charges, Meter& meter);

  const Site& at(Vertex vertex) const { return sites_[vertex]; }
  const Personal& of(Agent agent) const { return personal_[agent]; }
  /// Who is to stay on the vertex.
  Agent owner(Vertex vertex) const { return owner_[vertex]; }
  const std::vector<Charge>& charges() const { return charges_; }
  /// Zero if there is no such charge.
  Price price_of(std::uint64_t fingerprint) const;
  std::size_t bytes() const;

 private:
  void file(const Term& term, int charge);
  void file_tube(const Term& term, int charge);
  Site& touch(Vertex vertex);

  const Instance& instance_;
  std::vector<Agent> owner_;
  std::vector<Charge> charges_;  // by rising fingerprint
  std::vector<Site> sites_;
  std::vector<Vertex> touched_;
  std::vector<Personal> personal_;
  std::size_t most_terms_ = 0;
};

}  // namespace bnb::mapf::detail
