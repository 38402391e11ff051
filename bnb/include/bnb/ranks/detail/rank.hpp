#pragma once

#include <bnb/ranks/detail/balancer.hpp>
#include <bnb/ranks/detail/event_relay.hpp>
#include <bnb/ranks/detail/sections.hpp>

namespace bnb::detail {

/// One rank's part in a search. Rank 0 sends a wave down the tree of ranks, again and again, and each rank answers
/// between two steps with the best bound of its nodes. That is Samadi's algorithm for global virtual time (1985), with
/// bounds for times: the answers cover all nodes, in transit or not. So they give the dual bound, and when there is no
/// node in them the pass has ended. No rank waits for a wave.
template <class P>
class Rank final : public Extension<P> {
  using Value = typename P::Value;

 public:
  /// `central`: rank 0 wants all events.
  Rank(Transport& transport, bool central, std::unique_ptr<Checkpointer<P>> checkpointer, Options<P>& options)
      : post_(transport), checkpointer_(std::move(checkpointer)), checks_(options.check || !options.witnesses.empty()) {
    post_.central = central;
    if (leads()) return;
    if (central) options.observers.push_back(&relay_);
    options.node_limit.reset();
    options.stopping_rule = {};
    options.seed += mixed(post_.rank);
  }

  bool supervises() const override { return checks_ && !leads(); }

  bool begin(Search<P>& search) override {
    search_ = &search;
    balancer_.emplace(search, post_);
    post_.before_sending = [this] { broken_ ? relay_.discard() : relay_.flush(lead()); };
    const Seat seat{post_.rank, post_.size, post_.central ? 1 : post_.size};
    return checkpointer_ ? checkpointer_->begin(search, seat) : begin_at_roots(search, seat);
  }

  std::uint64_t attend(std::uint64_t steps) override {
    share_incumbent();
    if (steps < countdown_) return countdown_ -= steps;
    const Seconds now = post_.transport.now();
    stride_ = now - served_ > poll_interval ? (stride_ + 1) / 2 : std::min(stride_ + stride_ / 4 + 1, longest_stride);
    serve();
    while (relay_.ahead()) pause(serve());
    served_ = post_.transport.now();
    return countdown_ = stride_;
  }

  bool goes_on(std::optional<Stop>& stop) override {
    while (!stop) {
      const Seconds idle = serve();
      if (team().open() > 0) return true;
      if (pass_ended_) break;
      search_->poll(Clock::now());
      stop = search_->reason_to_stop();
      if (!stop) pause(idle);
    }
    if (std::exchange(pass_ended_, false) && !stop) stand_in_for_all(sum_);
    return false;
  }

  void wind_up(Stop& stop) override {
    broken_ = stop == Stop::memory && !team().covered;
    conclude(stop);
    if (!failure_.empty()) throw std::runtime_error(failure_);
  }

  void end(Result<P>& result) override {
    if (checkpointer_) checkpointer_->describe(result);
    if (!leads()) result.solutions_complete = false;
  }

  void fail(const char* message) noexcept override {
    if (done_) return;
    try {
      if (!search_ || std::exchange(failed_, true)) post_.transport.abort();
      broken_ = true;
      failure_ = "rank " + std::to_string(post_.rank) + ": " + message;
      Stop stop = Stop::interrupt;
      conclude(stop);
    } catch (...) {
      post_.transport.abort();
    }
  }

 private:
  /// Looking for letters takes under a microsecond, and an idle rank waits for half of this on average.
  static constexpr Seconds poll_interval{50e-6};
  static constexpr std::uint64_t longest_stride = 1024;
  /// From the end of one wave to the next. The bound, the counters and the end of a search are known this much later.
  static constexpr Seconds wave_interval{500e-6};

  /// While `frozen` no nodes are given away. Once `ending`, no steps are taken either.
  struct Wave {
    std::uint64_t number = 0;
    bool frozen = false, ending = false;
    std::uint64_t pass = 0;
    std::optional<Value> threshold = {}, floor = {}, best = {};
    void serialize(auto& archive) { archive(number, frozen, ending, pass, threshold, floor, best); }
  };

  bool leads() const { return post_.rank == 0; }
  Team<P>& team() const { return search_->team(); }
  Workspace<P>& lead() const { return team().lead(); }
  void pause(Seconds longest) { post_.transport.wait(Transport::anyone, longest); }

  /// Reads the letters that have come, and writes those that are due. Returns how long there is nothing more to do.
  [[gnu::noinline]] Seconds serve() {
    if (!team().partial && !broken_) team().dual_bound();
    team().partial = true;
    share_incumbent();
    int letters = 0;
    for (std::optional<Letter> letter; !done_ && ++letters < 4 * post_.size && (letter = post_.receive());)
      read(*letter);
    if (relay_.full()) post_.before_sending();
    const Seconds now = post_.transport.now();
    Seconds idle = stopping_ ? wave_interval : balancer_->ask(now);
    if (leads() && reported_ == wave_.number && !pass_ended_ && !settled_) {
      if (stopping_ || now >= next_wave_) begin_wave();
      idle = std::min(idle, next_wave_ - now);
    }
    return letters < 4 * post_.size ? std::max(idle, Seconds(0)) : Seconds(0);
  }

  [[gnu::cold]] void read(Letter& letter) {
    Loader archive(std::move(letter.bytes));
    switch (letter.subject) {
      case Subject::request:
        return balancer_->answer(letter.from, archive, !wave_.frozen && !stopping_ && team().covered);
      case Subject::nodes:
        return balancer_->take(letter.from, archive, reported_, !broken_);
      case Subject::receipt:
        return balancer_->note_receipt(letter.from, archive.get<std::uint64_t>() > reported_);
      case Subject::incumbent:
        return adopt(archive.get<Found<P>>(), letter.from);
      case Subject::wave:
        return join(archive.get<Wave>());
      case Subject::report:
        return read_report(archive);
      case Subject::done:
        archive(stop_, sum_, failure_);
        for (const Found<P>& found : sum_.solutions) {
          if (lead().wants(found.value)) lead().take(found.solution, found.value);
        }
        done_ = true;
        return;
      case Subject::stop:
        return halt(archive.get<Stop>());
      case Subject::events:
        post_.send(letter.from, Subject::events_read);
        if (const auto found = broken_ ? std::nullopt : EventRelay<P>::deliver(archive, lead())) adopt(*found, 0);
        return;
      case Subject::events_read:
        return relay_.note_read();
      case Subject::section_wanted:
        return send_section(post_, team(), broken_);
      default:
        return;  // of a checkpoint that has been given up
    }
  }

  void halt(Stop reason) const {
    if (!lead().watch.reason) lead().watch.reason = reason;
  }

  /// Incumbents take the way of the waves' answers, so none that has pruned a node comes later than such an answer.
  void share_incumbent(int source = Transport::anyone) {
    if (lead().objective == shared_) [[likely]]
      return;
    // Its event may be lost, so it waits for the last wave, after which rank 0's checker judges no more steps.
    if (broken_ && post_.central) return;
    const std::string bytes = Post::bytes_of(Found<P>{*(shared_ = lead().objective), lead().solution});
    if (!leads() && post_.parent() != source) post_.send_bytes(post_.parent(), Subject::incumbent, bytes);
    for (int child = post_.first_child(); child < post_.end_of_children(); ++child) {
      if (child != source) post_.send_bytes(child, Subject::incumbent, bytes);
    }
  }

  void adopt(const Found<P>& found, int source) {
    if (lead().objective && !lead().better(found.value, *lead().objective)) return;
    lead().take(found.solution, found.value);
    share_incumbent(source);
    if (stopping_) return;  // the nodes that have been counted must stay
    team().spread_bounds();
    search_->reporter().report_step();
  }

  void begin_wave() {
    const bool saves = !stopping_ && checkpointer_ && checkpointer_->due(team());
    join({reported_ + 1, saves || stopping_, stopping_, search_->pass(), team()[0].threshold, lead().floor, sum_.best});
  }

  void join(const Wave& wave) {
    wave_ = wave;
    post_.send_down(Subject::wave, wave);
    if (!broken_) balancer_->follow_pass(wave.pass, wave.threshold);
    if (wave.floor) lead().raise_floor(*wave.floor);
    if (wave.ending) halt(Stop::interrupt);
    stopping_ |= wave.ending;
    balancer_->best_of_all = wave.best;
    below_ = {};
    moving_ = false;
    awaited_ = post_.end_of_children() - post_.first_child();
    if (awaited_ == 0) report();
  }

  void read_report(Loader& archive) {
    below_.merge(archive.get<Summary<P>>(), lead());
    moving_ |= archive.get<bool>();
    if (auto failure = archive.get<std::string>(); failure_.empty()) failure_ = std::move(failure);
    if (--awaited_ == 0) report();
  }

  void report() {
    reported_ = wave_.number;
    Summary<P> sum = Summary<P>::of(team(), wave_.ending, broken_);
    moving_ |= balancer_->account(sum);
    sum.merge(below_, lead());
    if (!leads()) return post_.send(post_.parent(), Subject::report, sum, moving_, failure_);
    sum_ = std::move(sum);
    next_wave_ = post_.transport.now() + wave_interval;
    settled_ = wave_.ending && (sum_.broken || !moving_);
    team().elsewhere = {below_.counters, below_.open};
    if (sum_.broken || sum_.unbounded) return;
    publish_bound();
    pass_ended_ = !stopping_ && sum_.covered && !sum_.best;
    if (wave_.frozen && !stopping_ && !moving_) save();
  }

  void publish_bound() {
    if (sum_.floor) lead().raise_floor(*sum_.floor);
    if (sum_.waived) lead().keep_better(lead().waived, *sum_.waived);
    std::optional<Value> weakest = lead().objective;
    for (const auto& bound : {sum_.best, sum_.deferred, lead().waived}) {
      if (bound) lead().keep_better(weakest, *bound);
    }
    if (weakest && sum_.covered) lead().raise_floor(*weakest);
    search_->reporter().report_step();
  }

  void save() {
    checkpointer_->save(*search_, [this](CheckpointWriter& writer) { return collect_sections(post_, lead(), writer); });
  }

  /// Lets this team's frontier be that of all, with the others' open nodes in the place of deferred ones.
  void stand_in_for_all(const Summary<P>& sum) {
    for (const auto& bound : {sum.best, sum.deferred}) {
      if (bound) lead().keep_better(team()[0].deferred, *bound);
    }
    if (sum.waived) lead().keep_better(lead().waived, *sum.waived);
    // Its own sample of the deferred bounds stands for the others' too.
    team()[0].deferred_bounds.count += below_.deferrals;
    team().covered = sum.covered;
    team().partial = false;
  }

  /// Stops all ranks, waits for the nodes in transit, and gathers the result.
  [[gnu::cold]] void conclude(Stop& stop) {
    if (!std::exchange(stopping_, true) && !leads()) post_.send(0, Subject::stop, stop);
    pass_ended_ = false;
    if (broken_) halt(stop);
    for (Seconds idle = serve(); leads() ? !settled_ : !done_; idle = serve()) pause(idle);
    if (leads()) {
      gather();
      sum_.solutions.clear();
      // It may overtake an incumbent that is on its way down the tree.
      if (lead().solution) sum_.solutions.push_back({*lead().objective, lead().solution});
      const std::string verdict = Post::bytes_of(stop_ = stop, sum_, failure_);
      for (int rank = 1; rank < post_.size; ++rank) post_.send_bytes(rank, Subject::done, verdict);
    }
    done_ = true;
    post_.transport.drain();
    stop = stop_;
    lead().unbounded = sum_.unbounded;
    if (lead().reason.empty()) lead().reason = sum_.reason;
    if (sum_.floor) lead().raise_floor(*sum_.floor);
    stand_in_for_all(sum_);
  }

  void gather() {
    for (const auto& [value, solution] : below_.solutions) {
      if (lead().wants(value)) lead().take(solution, value);
    }
    sum_.floor = lead().floor;
    if (checkpointer_) checkpointer_->note_loss();
    if (!sum_.broken && !failed_) {
      if (lead().audience.wants_events()) lead().audience.send({.kind = EventKind::census, .count = sum_.open});
      if (checkpointer_) save();
    }
    for (const auto& [name, count] : std::exchange(below_.named, {})) lead().named_counters[name] += count;
  }

  Post post_;
  std::unique_ptr<Checkpointer<P>> checkpointer_;
  EventRelay<P> relay_{post_};
  bool checks_;
  Search<P>* search_ = nullptr;
  std::optional<Balancer<P>> balancer_;

  std::uint64_t stride_ = 1;
  std::uint64_t countdown_ = 1;
  Seconds served_{};
  /// The incumbent that the neighbours in the tree know of.
  std::optional<Value> shared_;

  Wave wave_;
  std::uint64_t reported_ = 0;
  int awaited_ = 0;
  /// The children's answers to `wave_`, and whether any tells of nodes in transit.
  Summary<P> below_;
  bool moving_ = false;
  /// Of all ranks: on rank 0 after each wave, and on the others at the end.
  Summary<P> sum_;
  Seconds next_wave_{};
  bool pass_ended_ = false;

  bool stopping_ = false;
  /// On rank 0: all have stopped, and no node is in transit.
  bool settled_ = false;
  bool done_ = false;
  /// As in Summary.
  bool broken_ = false;
  bool failed_ = false;
  Stop stop_ = Stop::exhausted;
  std::string failure_;
};

}  // namespace bnb::detail
