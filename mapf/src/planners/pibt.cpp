#include <bnb/mapf/pibt.hpp>

#include "joint_step.hpp"

namespace bnb::mapf {

struct Pibt::State {
  State(const Instance& problem, const GoalDistances& distances, PibtOptions options)
      : instance(problem),
        step(problem, distances, detail::JointStep::Rule::plain),
        random(options.seed),
        order(detail::farthest_first(problem, distances)),
        next_order(order.size()),
        history(1) {
    for (const Task& task : instance.tasks) history[0].push_back(task.start);
    const Time longest = order.empty() ? 0 : distances.length(order[0]);
    const Time usual = 1000 + 10 * longest + step.closures().last_change();
    // The plan is a second copy of the history.
    const std::size_t affordable = options.max_bytes / (2 * sizeof(Vertex) * order.size() + 64);
    max_steps = std::min<std::size_t>(options.max_steps > 0 ? options.max_steps : usual, affordable);
    if (!detail::tasks_are_sound(instance, distances, step.closures())) status = Status::failed;
  }

  void advance(detail::Meter& meter) {
    if (!step.ready()) return step.prepare(meter);
    const auto time = static_cast<Time>(history.size() - 1);
    if (detail::reorder(instance, history.back(), order, next_order) == 0 && time >= step.earliest_finish()) {
      std::vector<const Vertex*> positions(history.size());
      std::transform(history.begin(), history.end(), positions.begin(), [](const auto& row) { return row.data(); });
      plan = detail::plan_through(positions, instance.agents());
      status = Status::solved;
    } else if (history.size() > max_steps) {
      status = Status::failed;
    } else {
      order.swap(next_order);
      if (!step.take(history.back(), time, order, {}, random, meter)) status = Status::failed;
      history.emplace_back(step.result().begin(), step.result().end());
    }
  }

  const Instance& instance;
  detail::JointStep step;
  detail::Random random;
  std::vector<Agent> order;
  std::vector<Agent> next_order;
  std::vector<std::vector<Vertex>> history;
  std::size_t max_steps = 0;
  Status status = Status::searching;
  Plan plan;
};

Pibt::Pibt(const Instance& instance, const GoalDistances& distances, PibtOptions options)
    : state_(std::make_unique<State>(instance, distances, options)) {}
Pibt::Pibt(Pibt&&) noexcept = default;
Pibt& Pibt::operator=(Pibt&&) noexcept = default;
Pibt::~Pibt() = default;

Work Pibt::run(Work budget, const StopRequested& stop) {
  detail::Meter meter(budget, stop);
  while (state_->status == Status::searching && meter.running()) state_->advance(meter);
  if (state_->status != Status::searching) state_->history.clear();
  return meter.spent();
}

Pibt::Status Pibt::status() const { return state_->status; }
const Plan& Pibt::plan() const { return state_->plan; }

std::size_t Pibt::bytes() const {
  return state_->step.bytes() + detail::nested_bytes(state_->history) + detail::nested_bytes(state_->plan);
}

}  // namespace bnb::mapf
