#pragma once

#include <bnb/cbs/cbs.hpp>
#include "brancher.hpp"
#include "primal.hpp"
#include "shared.hpp"

namespace bnb::cbs::detail {

/// One worker's whole state, behind the hooks of Cbs.
class Solver {
 public:
  Solver(const Shared& shared, const mapf::GoalDistances& distances, Expansion<Cbs>& out);

  void root(Expansion<Cbs>& out);
  void expand(const Node& node, Expansion<Cbs>& out);
  std::optional<Cost> tighten(Node& node, Expansion<Cbs>& out);
  void improve(Expansion<Cbs>& out);

  std::size_t bytes() const;
  void shrink();
  const Triggers& triggers() const { return kit_.triggers; }

 private:
  std::size_t cache_bytes() const;
  void clear_caches();
  void charge(Expansion<Cbs>& out);

  Toolkit kit_;
  Brancher brancher_;
  Primal primal_;
  std::size_t cache_limit_;
  std::uint64_t charged_ = 0;
  Decisions root_;
};

}  // namespace bnb::cbs::detail
