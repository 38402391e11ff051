#pragma once

#include <bnb/checkpoint/detail/saved_search.hpp>
#include <bnb/checkpoint/detail/terms.hpp>
#include <bnb/observe/history.hpp>
#include <bnb/solve.hpp>

namespace bnb {

/// For Options::checkpoint. The search resumes from the file if that exists, and saves itself there at intervals and
/// when it ends. `solve` throws CheckpointError, before any work, for a file that is damaged or is another search's.
///
/// The problem's Node and Solution, and a Value of its own, must be types that cereal can save and load:
///
///     struct Node { ...; void serialize(auto& archive) { archive(next, profit, taken); } };
///
/// In place of that the problem may have `void save_node(Saver&, const Node&) const` and `Node load_node(Loader&)
/// const`.
struct Checkpoint {
  std::filesystem::path file;
  /// Lines that name the instance, and whatever else decides what a node means. The file must have the same.
  std::string identity = {};
  /// Empty: five minutes, or fifty times as long as saving takes.
  std::optional<Seconds> every = {};
  /// Is told why a checkpoint could not be written, and the search goes on. Without it that ends the search.
  std::function<void(const std::string& message)> on_error = {};
  /// Names the version of the problem's code. A file from other code resumes with a warning, as its bounds are only as
  /// right as that code was. Empty: a digest of the program.
  std::string code = {};

  template <class P, class Value>
  std::unique_ptr<detail::Extension<Value>> operator()(const P& problem, const Options<P>& given,
                                                       detail::Settings<Value>& options) const;
};

namespace detail {

/// One process's use of a checkpoint. It is the extension of a search without other ranks.
template <class P>
class Checkpointer final : public Extension<typename P::Value> {
  using Value = typename P::Value;

 public:
  /// Adds the other ranks' sections, and returns their summary.
  using Collect = std::function<Summary<P>(CheckpointWriter&)>;

  [[gnu::cold]] Checkpointer(Checkpoint settings, const P& problem, Settings<Value>& options, int rank)
      : settings_(std::move(settings)), terms_(terms_of(problem, options, settings_.identity)) {
    if (settings_.every && !(settings_.every->count() >= 0)) {
      throw std::invalid_argument("the interval between checkpoints must be 0 or more");
    }
    if (settings_.code.empty()) settings_.code = digest_of_program();
    if (std::error_code error; std::filesystem::exists(settings_.file, error)) {
      saved_.emplace(settings_.file, terms_, rank == 0);
      saved_->warm_start = std::exchange(options.warm_start, std::nullopt);
    }
    if (rank == 0) app::check_outputs({settings_.file});
    options.observers.push_back(&history_);
  }

  /// 0 without a file.
  std::uint64_t checksum() const { return saved_ ? saved_->checksum() : 0; }

  bool begin(SearchAccess<P>& search, RankPlace place) {
    ranks_ = place.ranks;
    if (saved_ && place.rank == 0) compare_code(search);
    const bool opened = saved_ ? saved_->resume(search, place) : search.begin_at_roots(place);
    if (saved_) resumed_ = saved_->progress();
    saved_.reset();
    plan_next(Seconds(0));
    return opened;
  }

  /// Whether to save now. It also ends the search early enough to be saved within its time limit.
  bool due(SearchAccess<P>& search) const {
    if (const auto& limit = search.primal().options.time_limit) {
      const Seconds needed = std::min(time_for_byte_ * static_cast<double>(search.bytes() * ranks_), *limit / 2);
      if (search.elapsed() + needed >= *limit) search.halt(Stop::time);
    }
    return Clock::now() - last_ >= interval_;
  }

  /// No node may be between ranks. Nothing is written if some have been lost: the last checkpoint has them.
  [[gnu::cold]] void save(SearchAccess<P>& search, const Collect& collect = {}) {
    const auto began = Clock::now();
    current_ = false;
    try {
      write(search, collect);
    } catch (const app::OutputError& error) {
      if (!settings_.on_error) throw;
      settings_.on_error(error.what());
    }
    const Seconds taken = Clock::now() - began;
    if (const std::size_t bytes = search.bytes() * ranks_; bytes > telling_bytes) time_for_byte_ = taken / bytes;
    plan_next(taken);
  }

  void note_loss() { current_ = false; }

  bool begin(SearchParts<Value>& parts) override { return begin(alone_.emplace(parts), {}); }

  std::uint64_t attend(std::uint64_t /*steps*/) override {
    if (due(*alone_)) save(*alone_);
    return UINT64_MAX;
  }

  void wind_up(Stop& stop) override {
    !alone_ || (stop == Stop::memory && !alone_->dual().complete()) ? note_loss() : save(*alone_);
  }

  void end(AnyResult<Value>& result) override {
    result.resumed = resumed_;
    result.saved = current_;
  }

 private:
  static constexpr Seconds usual_interval{300};
  static constexpr double searching_for_saving = 50;
  /// A smaller search takes as long to save as its file takes to replace.
  static constexpr std::size_t telling_bytes = 10 << 20;

  /// What other code has pruned stays pruned, so the doubt is saved with the search, and each resume tells of it.
  void compare_code(SearchAccess<P>& search) {
    const std::string& saved = saved_->code();
    if (!saved.empty() && saved == settings_.code) return;
    settings_.code = saved.empty() ? "" : "several versions";
    search.reporter().warn(
        settings_.file.string() + ": this checkpoint " +
        (saved.empty() ? "does not say which code began its search" : "holds the work of other code") +
        ", and its bounds are only as right as that code was; remove it to search from the beginning");
  }

  void plan_next(Seconds taken) {
    last_ = Clock::now();
    interval_ = settings_.every.value_or(std::max(usual_interval, searching_for_saving * taken));
  }

  void write(SearchAccess<P>& search, const Collect& collect) {
    if (!search.summary(false).unbounded) search.reporter().report(search.dual().value());
    CheckpointWriter writer(settings_.file);
    Saver head;
    head(terms_, settings_.code);
    writer.write(head.take());
    writer.next_section();
    Summary<P> sum = save_nodes(search, [&](const std::string& block) { writer.write(block); });
    if (collect) {
      const Summary<P> others = collect(writer);
      if (others.broken) return;
      search.note_effort(others);
      sum.merge(others, search.primal());
    }
    Snapshot<P> state{std::move(sum), search.reporter().progress(), search.pass(), search.reporter().first_incumbent()};
    for (const auto& [expanded, seconds, objective, bound] : history_.points()) {
      state.history.push_back({{.expanded = expanded}, seconds, 0, objective, bound, search.primal().sense});
    }
    writer.next_section();
    Saver tail;
    transfer(tail, state);
    writer.write(tail.take());
    writer.commit();
    current_ = true;
  }

  std::optional<SearchAccess<P>> alone_;
  Checkpoint settings_;
  std::string terms_;
  std::optional<SavedSearch<P>> saved_;
  std::optional<Progress<Value>> resumed_;
  History<AnyProblem<Value>> history_;
  int ranks_ = 1;
  Clock::time_point last_;
  Seconds interval_{};
  /// Until it has been measured: about what the knapsack's small nodes take.
  Seconds time_for_byte_{3e-9};
  bool current_ = false;
};

}  // namespace detail

template <class P, class Value>
std::unique_ptr<detail::Extension<Value>> Checkpoint::operator()(const P& problem, const Options<P>& /*given*/,
                                                                 detail::Settings<Value>& options) const {
  return std::make_unique<detail::Checkpointer<P>>(*this, problem, options, 0);
}

}  // namespace bnb
