#pragma once

#include <bnb/checkpoint/detail/beginning.hpp>
#include <bnb/checkpoint/detail/file.hpp>
#include <bnb/checkpoint/detail/summary.hpp>
#include <bnb/observe/history.hpp>

namespace bnb::detail {

/// A checkpoint's last section. The first holds `terms_of` the search and, from format 2, a digest of the code. Each
/// one between them holds a rank's nodes.
template <class P>
struct SavedState {
  using Value = typename P::Value;

  Summary<P> sum;
  /// Of the whole search.
  Progress<Value> progress;
  std::uint64_t pass = 0;
  std::optional<Value> threshold;
  std::optional<Progress<Value>> first_incumbent;
  std::vector<Progress<Value>> history;

  void serialize(auto& archive) { archive(sum, progress, pass, threshold, first_incumbent, history); }
};

/// What comes before each node of a section, and after the last.
enum class NodeMark : std::uint8_t { end, open, continues_dive };

/// Writes a team's nodes as one section, and sums the team up. After a proof no node is needed.
template <class P>
[[gnu::cold]] Summary<P> save_nodes(const Team<P>& team, const std::function<void(std::string)>& write) {
  Summary<P> sum = Summary<P>::of(team, true);
  const bool needed = team.covered && (!team.proven() || team.lead().listing());
  if (!needed) sum.open = 0;
  Saver archive(write);
  for (auto worker = team.begin(); needed && worker != team.end(); ++worker) {
    const auto& ws = (*worker)->ws;
    ws.pool.for_each([&](Handle node) {
      archive((*worker)->continues_dive(node) ? NodeMark::continues_dive : NodeMark::open);
      save_parcel(archive, ws.problem, ws.pool[node].stamp, ws.pool[node].entry);
    });
  }
  archive(NodeMark::end);
  write(archive.take());
  return sum;
}

/// A checkpoint that has been found to belong to the search.
template <class P>
class SavedSearch {
  using Value = typename P::Value;

 public:
  /// Throws CheckpointError.
  [[gnu::cold]] SavedSearch(const std::filesystem::path& file, const std::string& terms, bool verify)
      : file_(file), reader_(file, verify) {
    const std::string difference = with_section(0, [&](Loader& archive) {
      const auto saved_terms = archive.get<std::string>();
      if (reader_.format() >= 2) archive(code_);
      return first_difference(saved_terms, terms);
    });
    if (!difference.empty()) throw CheckpointError(file, "this checkpoint belongs to another search: " + difference);
    state_ = read<SavedState<P>>(reader_.sections() - 1);
  }

  std::uint64_t checksum() const { return reader_.checksum(); }
  /// As Checkpoint::code; empty if the file does not say.
  const std::string& code() const { return code_; }
  const Progress<Value>& progress() const { return state_.progress; }

  /// Returns as Extension::begin does.
  [[gnu::cold]] bool resume(Search<P>& search, Seat seat) {
    Team<P>& team = search.team();
    Workspace<P>& lead = team.lead();
    const Summary<P>& sum = state_.sum;
    if (seat.rank == 0) restore_record(search);
    if (sum.floor && lead.raise_floor(*sum.floor)) lead.emit_value(EventKind::global_bound, *sum.floor);
    for (const auto& [value, solution] : sum.solutions) Expansion<P>(lead).solution(*solution, value);
    // The nodes that a wider gap has pruned, or a pass deferred, can only be made again.
    const auto needed = [&](const std::optional<Value>& bound) { return bound && lead.promising(*bound); };
    const bool anew = !sum.covered || needed(sum.waived) || (needed(sum.deferred) && !lead.options.passes);
    if (const auto& given = warm_start) Expansion<P>(lead).solution(given->solution, given->value);
    search.begin_pass(state_.pass);
    if (anew) return begin_at_roots(search, seat);

    if (sum.open > 0) rehearse_root(lead);
    number_nodes(team, seat, sum.next_id + 1);
    for (std::uint32_t part = seat.rank; seat.rank < seat.loaders && part + 2 < reader_.sections();
         part += seat.loaders) {
      load_nodes(team, part + 1);
    }
    if (seat.rank == 0) announce_roots(team, seat);
    team.partial = seat.rank > 0 || seat.loaders > 1;
    team.covered = true;
    for (auto& worker : team) {
      if (lead.options.passes) worker->threshold = state_.threshold;
      worker->ws.improved = true;
    }
    team.spread_bounds();
    search.reporter().report_step();
    return true;
  }

  /// The caller's, which is offered after the saved solutions so that the history stays in order.
  std::optional<WarmStart<P>> warm_start;

 private:
  template <class Use>
  auto with_section(std::uint32_t section, const Use& use) try {
    reader_.open(section);
    Loader archive({}, [this] { return reader_.read(); });
    return use(archive);
  } catch (const cereal::Exception& error) {
    throw CheckpointError(file_, std::string("this checkpoint does not fit the problem's types: ") + error.what());
  }

  template <class T>
  T read(std::uint32_t section) {
    return with_section(section, [](Loader& archive) { return archive.get<T>(); });
  }

  void restore_record(Search<P>& search) {
    Workspace<P>& lead = search.team().lead();
    search.team().earlier = {.counters = state_.progress, .seconds = state_.progress.seconds};
    search.reporter().resume(state_.first_incumbent);
    lead.named_counters = state_.sum.named;
    lead.reason = state_.sum.reason;
    for (const Progress<Value>& point : state_.history) {
      for (Observer<P>* observer : lead.options.observers) observer->progress(point);
    }
  }

  void load_nodes(Team<P>& team, std::uint32_t section) {
    auto& audience = team.lead().audience;
    with_section(section, [&](Loader& archive) {
      for (NodeMark mark{}; (mark = archive.get<NodeMark>()) != NodeMark::end;) {
        Parcel<P> parcel = load_parcel(archive, team.lead().problem);
        if (audience.wants_events()) {
          audience.send({.kind = EventKind::child, .node = Stamp::id(parcel.stamp), .value = parcel.entry.bound},
                        &parcel.entry.node);
        }
        const bool dives = mark == NodeMark::continues_dive && team.size() == 1 && reader_.sections() == 3;
        team[loaded_++ % team.size()].receive(std::move(parcel), dives);
      }
    });
  }

  /// To the checker the loaded nodes are the roots, and one more root stands for all deferred nodes.
  void announce_roots(Team<P>& team, Seat seat) {
    Workspace<P>& lead = team.lead();
    const Summary<P>& sum = state_.sum;
    team[0].deferred = sum.deferred;
    if (sum.waived && lead.keep_better(lead.waived, *sum.waived)) lead.emit_value(EventKind::waive, *sum.waived);
    if (!lead.audience.wants_events()) return;
    if (sum.deferred) lead.audience.send({.kind = EventKind::child, .node = sum.next_id, .value = sum.deferred});
    lead.emit(EventKind::close, {});
    if (sum.deferred) lead.audience.send({.kind = EventKind::defer, .node = sum.next_id});
    if (seat.loaders == 1) lead.audience.send({.kind = EventKind::census, .count = sum.open});
  }

  std::filesystem::path file_;
  CheckpointReader reader_;
  std::string code_;
  SavedState<P> state_;
  std::size_t loaded_ = 0;
};

}  // namespace bnb::detail
