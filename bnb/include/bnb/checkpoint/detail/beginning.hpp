#pragma once

#include <bnb/kernel/detail/search.hpp>

#include <string>

namespace bnb::detail {

/// One process's place among those that search a tree.
struct Seat {
  int rank = 0;
  int ranks = 1;
  /// How many of the ranks, from 0, load nodes from a checkpoint.
  int loaders = 1;
};

/// Gives the workers ids from `first` on that no other rank has.
template <class P>
void number_nodes(Team<P>& team, Seat seat, NodeId first) {
  const NodeId stride = team.size() * seat.ranks;
  for (auto& worker : team) {
    worker->ws.id_stride = stride;
    worker->ws.next_id = (first + stride - 1) / stride * stride + seat.rank * team.size() + worker->ws.index + 1;
  }
}

/// Calls `root` in a process whose nodes come from elsewhere, as a plugin may set itself up there. Its solutions and
/// global bounds count, and its children do not.
template <class P>
[[gnu::cold]] void rehearse_root(Workspace<P>& ws) {
  auto counted = std::pair(ws.counters, ws.named_counters);
  Expansion<P> out(ws);
  ws.branching = true;
  ws.problem.root(out);
  ws.branching = ws.interrupted = false;
  for (const Handle child : ws.born) ws.free(child);
  ws.born.clear();
  std::tie(ws.counters, ws.named_counters) = std::move(counted);
}

/// Begins at the roots, which rank 0 gets. Returns as Extension::begin does.
template <class P>
bool begin_at_roots(Search<P>& search, Seat seat) {
  Team<P>& team = search.team();
  number_nodes(team, seat, 0);
  if (seat.rank == 0) return search.open_roots(std::nullopt);
  rehearse_root(team.lead());
  return team.partial = team.covered = true;
}

/// The lines that tell whether two searches give their nodes the same meaning, beside the problem's own.
template <class P>
[[gnu::cold]] std::string terms_of(const P& problem, const Options<P>& options, const std::string& identity) {
  using Value = typename P::Value;
  // No stream, which would swallow a failed allocation and leave the lines cut short.
  std::string lines = identity + "\nsense " + std::string(to_string(Direction<P>(problem).sense));
  if constexpr (std::is_arithmetic_v<Value>) {
    lines += "\nvalues of " + std::to_string(std::numeric_limits<Value>::digits) + " bits";
    lines += "\ntolerance " + short_text(static_cast<double>(options.comparison.tolerance.value_or(0)));
    if (options.comparison.relative > 0) lines += "\nrelative tolerance " + short_text(options.comparison.relative);
  }
  if (options.solutions)
    lines += "\nsolutions " + (options.solutions == all_optimal ? "all" : std::to_string(*options.solutions));
  return lines;
}

}  // namespace bnb::detail
