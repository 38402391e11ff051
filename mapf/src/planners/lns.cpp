#include <bnb/mapf/lns.hpp>

#include <bnb/mapf/repair.hpp>

#include "replanner.hpp"

#include <array>
#include <cmath>
#include <limits>

namespace bnb::mapf {
namespace {

/// One way to choose the agents of a move, with its recent record.
struct Neighbourhood {
  enum class Kind { blockers, crowd, random };

  Kind kind;
  int size;
  double gain = 1;
  double work = 1000;
  double turn = 0;  // the lowest goes next

  double rate() const { return (gain + 0.01) / work; }
  void record(Cost gained, Work spent) {
    constexpr double memory = 0.998;
    gain = memory * gain + static_cast<double>(std::max<Cost>(0, gained));
    work = memory * work + static_cast<double>(spent);
  }
};

/// Cools from hot to cold again and again, each time more slowly, since the time limit is not known.
class Annealing {
 public:
  explicit Annealing(Work first_cycle = 1) : cycle_(first_cycle) {}

  /// Draws how much a move may add to the cost.
  Cost allowance(Work clock, detail::Random& random) {
    constexpr double hot = 1.2;
    constexpr double cold = 0.2;
    if (clock >= start_ + cycle_) {
      start_ = clock;
      cycle_ *= 2;
    }
    const double progress = static_cast<double>(clock - start_) / static_cast<double>(cycle_);
    return static_cast<Cost>(-(hot + (cold - hot) * progress) * std::log(random.fraction()));
  }

 private:
  Work cycle_;
  Work start_ = 0;
};

}  // namespace

class Lns::Search {
 public:
  explicit Search(std::unique_ptr<detail::Replanner> replanner) : owned_(std::move(replanner)) {
    for (Agent agent = 0; agent < agents_; ++agent) floor_ += replanner_.distance(agent);
    annealing_ = Annealing(1000 + 100 * floor_);
    if (replanner_.plan().empty()) return;
    best_ = replanner_.plan();
    best_cost_ = replanner_.cost();
  }

  bool offer(const Plan& plan) {
    const Cost cost = sum_of_costs(plan);
    if (cost >= best_cost_) return false;
    best_ = plan;
    for (Path& path : best_) path.resize(arrival(path) + 1);
    best_cost_ = cost;
    stale_ = true;
    return true;
  }

  void run(detail::Meter& meter) {
    while (!best_.empty() && best_cost_ > floor_ && meter.running()) {
      const Work before = meter.spent();
      step(meter);
      clock_ += meter.spent() - before;
    }
  }

  void keep_to(const Plan& old) { replanner_.keep_to(old); }
  const Plan& best() const { return best_; }
  Cost best_cost() const { return best_cost_; }
  std::size_t bytes() const { return replanner_.bytes() + detail::nested_bytes(best_); }

 private:
  void step(detail::Meter& meter) {
    if (std::exchange(stale_, false)) {
      replanner_.reset(best_);
      chosen_ = nullptr;
    } else if (!replanner_.loaded()) {
      replanner_.load(meter);
    } else if (!replanner_.moving()) {
      begin_move(meter);
    } else if (replanner_.advance(meter) == detail::Replanner::Outcome::kept && replanner_.cost() < best_cost_) {
      best_cost_ = replanner_.cost();
      replanner_.update(best_, meter);
    }
  }

  /// Shares the work among the neighbourhoods by their gain for it, and starves none.
  void settle(Neighbourhood& used) {
    const Work spent = clock_ - clock_before_;
    used.record(cost_before_ - replanner_.cost(), spent);
    constexpr double least_share = 0.1;
    const double best = std::ranges::max_element(neighbourhoods_, {}, &Neighbourhood::rate)->rate();
    used.turn += static_cast<double>(spent) / std::max(least_share, used.rate() / best);
  }

  void begin_move(detail::Meter& meter) {
    detail::Random& random = replanner_.random();
    if (chosen_ != nullptr) settle(*chosen_);
    cost_before_ = replanner_.cost();
    clock_before_ = clock_;
    chosen_ = &*std::ranges::min_element(neighbourhoods_, {}, &Neighbourhood::turn);

    // Some agent is delayed, or the plan would be the best and at the floor.
    Agent agent = random.below(agents_);
    for (; replanner_.cost(agent) == replanner_.distance(agent); meter.add(1)) agent = random.below(agents_);
    meter.add(10);
    replanner_.begin(annealing_.allowance(clock_, random), chosen_->size);
    switch (chosen_->kind) {
      case Kind::blockers:
        replanner_.lift_with_blockers(agent, meter);
        replanner_.shuffle(1);
        break;
      case Kind::crowd:
        replanner_.lift_crowd(agent, meter);
        replanner_.shuffle(0);
        break;
      case Kind::random:
        for (int count = 0; count < chosen_->size; ++count) replanner_.lift(random.below(agents_), meter);
        break;
    }
  }

  using Kind = Neighbourhood::Kind;

  std::unique_ptr<detail::Replanner> owned_;
  detail::Replanner& replanner_ = *owned_;
  Agent agents_ = replanner_.agents();
  Cost floor_ = 0;
  Plan best_;
  Cost best_cost_ = std::numeric_limits<Cost>::max();
  bool stale_ = false;  // whether the replanner has yet to hear of an offer
  std::array<Neighbourhood, 9> neighbourhoods_{{{Kind::blockers, 1},
                                                {Kind::blockers, 2},
                                                {Kind::blockers, 4},
                                                {Kind::blockers, 6},
                                                {Kind::blockers, 10},
                                                {Kind::crowd, 3},
                                                {Kind::crowd, 5},
                                                {Kind::crowd, 10},
                                                {Kind::random, 3}}};
  Neighbourhood* chosen_ = nullptr;
  Annealing annealing_;
  Work clock_ = 0;
  Work clock_before_ = 0;
  Cost cost_before_ = 0;
};

Lns::Lns(const Instance& instance, const GoalDistances& distances, LnsOptions options)
    : search_(std::make_unique<Search>(std::make_unique<detail::Replanner>(instance, distances, options.seed))) {}
Lns::Lns(detail::Repair&& repaired) : search_(std::make_unique<Search>(std::move(repaired).release())) {}
Lns::Lns(Lns&&) noexcept = default;
Lns& Lns::operator=(Lns&&) noexcept = default;
Lns::~Lns() = default;

void Lns::keep_to(const Plan& old) { search_->keep_to(old); }
bool Lns::offer(const Plan& plan) { return search_->offer(plan); }

Work Lns::run(Work budget, const StopRequested& stop) {
  detail::Meter meter(budget, stop);
  search_->run(meter);
  return meter.spent();
}

const Plan& Lns::best() const { return search_->best(); }
Cost Lns::best_cost() const { return search_->best_cost(); }
std::size_t Lns::bytes() const { return search_->bytes(); }

}  // namespace bnb::mapf
