#include <bnb/mapf/repair.hpp>

#include "hasty_insertion.hpp"

#include <limits>

namespace bnb::mapf::detail {

class Repair::Attempt {
 public:
  Attempt(const Instance& instance, const GoalDistances& distances, RepairOptions options)
      : instance_(instance),
        distances_(distances),
        owned_(std::make_unique<Replanner>(instance, distances, options.seed)) {}

  void start(const Plan& draft, Cost cost_to_beat, std::vector<char> kept, bool hasty) {
    replanner_.reset(draft, std::move(kept));
    hasty_.reset();
    if (hasty) hasty_.emplace(instance_, distances_, replanner_, colliding_);
    drafted_.clear();
    for (const Path& path : draft) drafted_.push_back(arrival(path));
    draft_cost_ = replanner_.cost();
    cost_to_beat_ = cost_to_beat;
    lowest_ = std::nullopt;
    colliding_.clear();
    plan_.clear();
    failures_ = 0;
    finished_ = false;
  }

  void run(Meter& meter) {
    while (!finished_ && meter.running()) {
      if (!replanner_.loaded()) {
        if (const Agent agent = replanner_.load(meter); agent != no_agent) colliding_.push_back(agent);
        // Short paths go first, as they hinder the others least.
        if (hasty_ && replanner_.loaded())
          std::ranges::stable_sort(colliding_, std::greater{}, [&](Agent agent) { return drafted_[agent]; });
      } else if (replanner_.moving()) {
        replanner_.advance(meter);
      } else if (colliding_.empty()) {
        polish(meter);
      } else if (replanner_.is_in(colliding_.back())) {
        colliding_.pop_back();
        failures_ = 0;
      } else if (hasty_) {
        finished_ = !hasty_->begin_move(failures_++, meter);
      } else {
        insert(colliding_.back(), meter);
      }
    }
  }

  void keep_to(const Plan& old) { replanner_.keep_to(old); }
  bool finished() const { return finished_; }
  const Plan& plan() const { return plan_; }
  std::unique_ptr<Replanner> release() { return std::move(owned_); }
  std::size_t bytes() const { return replanner_.bytes() + (hasty_ ? hasty_->bytes() : 0) + nested_bytes(plan_); }

 private:
  /// Tries to fit the agent in for free at first, then at ever more cost.
  void insert(Agent agent, Meter& meter) {
    constexpr int most_tries = 24;
    finished_ = failures_ == most_tries;
    if (finished_) return;
    // With very many to fit in, care would put off the first valid plan for too long.
    constexpr std::size_t very_many = 150;
    const bool hurried = failures_ == 0 && colliding_.size() > very_many;
    replanner_.begin(hurried ? drafted_[agent] + 64 : (Cost{1} << failures_ / 2) - 1, hurried ? 1 : 3 + failures_ / 2);
    if (failures_++ % 2 == 0) {
      replanner_.lift(agent, meter);
    } else {
      // Going first can wall others in, as when its goal is their only way.
      replanner_.lift_with_blockers(agent, meter);
      replanner_.shuffle(0);
    }
  }

  /// Works on the agents that arrive later than in the draft.
  void polish(Meter& meter) {
    if (!lowest_ || replanner_.cost() < *lowest_) {
      lowest_ = replanner_.cost();
      failures_ = 0;
      if (*lowest_ < cost_to_beat_) {
        if (plan_.empty()) plan_ = replanner_.plan();
        replanner_.update(plan_, meter);
      }
    }
    delayed_.clear();
    for (Agent agent = 0; agent < drafted_.size(); ++agent) {
      if (replanner_.cost(agent) > drafted_[agent]) delayed_.push_back(agent);
    }
    meter.add(5 + static_cast<Work>(drafted_.size() / 8));
    constexpr int tries_an_agent = 24;
    finished_ = hasty_ || *lowest_ <= draft_cost_ || ++failures_ > tries_an_agent * delayed_.size();
    if (finished_) return;

    Random& random = replanner_.random();
    const Agent agent = delayed_[random.below(delayed_.size())];
    replanner_.begin(0, 2 + random.below(6));
    replanner_.lift_with_blockers(agent, meter);
    replanner_.shuffle(1);
  }

  const Instance& instance_;
  const GoalDistances& distances_;
  std::unique_ptr<Replanner> owned_;
  Replanner& replanner_ = *owned_;
  std::optional<HastyInsertion> hasty_;
  std::vector<Time> drafted_;
  Cost draft_cost_ = 0;
  Cost cost_to_beat_ = 0;
  std::optional<Cost> lowest_;
  std::vector<Agent> colliding_;
  std::vector<Agent> delayed_;
  int failures_ = 0;
  bool finished_ = true;
  Plan plan_;
};

Repair::Repair(const Instance& instance, const GoalDistances& distances, RepairOptions options)
    : attempt_(std::make_unique<Attempt>(instance, distances, options)) {}
Repair::Repair(Repair&&) noexcept = default;
Repair& Repair::operator=(Repair&&) noexcept = default;
Repair::~Repair() = default;

void Repair::start(const Plan& draft, Cost cost_to_beat) { attempt_->start(draft, cost_to_beat, {}, false); }

void Repair::start_in_haste(const Draft& draft, const Plan& old) {
  attempt_->keep_to(old);
  attempt_->start(draft.paths, std::numeric_limits<Cost>::max(), draft.kept, true);
}

Work Repair::run(Work budget, const StopRequested& stop) {
  Meter meter(budget, stop);
  attempt_->run(meter);
  return meter.spent();
}

bool Repair::finished() const { return attempt_->finished(); }
const Plan& Repair::plan() const { return attempt_->plan(); }
std::size_t Repair::bytes() const { return attempt_ ? attempt_->bytes() : 0; }
std::unique_ptr<Replanner> Repair::release() && { return std::exchange(attempt_, nullptr)->release(); }

}  // namespace bnb::mapf::detail
