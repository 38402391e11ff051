#include <bnb/cbs/cbs.hpp>

#include <bnb/mapf/validate.hpp>
#include "obstacles.hpp"
#include "solver.hpp"

#include <stdexcept>

namespace bnb::cbs {

struct Cbs::Scratch::Access {
  /// The worker's solver, made on first use. The distances are known by then, as `root` has computed them.
  static detail::Solver& solver(detail::Shared& shared, Expansion<Cbs>& out) {
    auto& solver = out.scratch().solver_;
    if (!solver) solver = std::make_unique<detail::Solver>(shared, *shared.distances([] { return false; }), out);
    return *solver;
  }
};

Cbs::Scratch::Scratch() = default;
Cbs::Scratch::Scratch(Scratch&&) noexcept = default;
Cbs::Scratch::~Scratch() = default;
std::size_t Cbs::Scratch::bytes() const { return solver_ ? solver_->bytes() : 0; }
void Cbs::Scratch::shrink() {
  if (solver_) solver_->shrink();
}

Cbs::Cbs(mapf::Instance instance, Config config) {
  for (const auto [start, goal] : instance.tasks) {
    if (std::min(start, goal) < 0 || std::max(start, goal) >= instance.graph.size()) {
      throw std::invalid_argument("an agent's start or goal is no vertex of the graph");
    }
  }
  shared_ = std::make_shared<detail::Shared>(std::move(instance), config);
}

const mapf::Instance& Cbs::instance() const { return shared_->instance; }
const Config& Cbs::config() const { return shared_->config; }

void Cbs::root(Expansion<Cbs>& out) const {
  if (auto reason = detail::shared_start_or_goal(instance())) return out.explain_infeasible(std::move(*reason));
  out.global_bound(0);
  const auto* distances = shared_->distances([&] { return out.stop_requested(); });
  if (!distances) return;
  if (auto reason = detail::unreachable_goal(instance(), *distances)) return out.explain_infeasible(std::move(*reason));
  Value sum = 0;
  for (mapf::Agent agent = 0; agent < instance().agents(); ++agent) {
    sum += distances->of(agent)[instance().tasks[agent].start];
  }
  out.global_bound(sum);
  Scratch::Access::solver(*shared_, out).root(out);
}

void Cbs::expand(const Node& node, Expansion<Cbs>& out) const {
  Scratch::Access::solver(*shared_, out).expand(node, out);
}

std::optional<Cbs::Value> Cbs::tighten(Node& node, Expansion<Cbs>& out) const {
  return Scratch::Access::solver(*shared_, out).tighten(node, out);
}

void Cbs::improve(Expansion<Cbs>& out) const { Scratch::Access::solver(*shared_, out).improve(out); }

std::size_t Cbs::size_of(const Node& node) const { return detail::NodeAccess::bytes(node); }

std::optional<Cbs::Value> Cbs::verify(const Solution& plan) const {
  if (mapf::first_fault(instance(), plan)) return std::nullopt;
  return mapf::sum_of_costs(plan);
}

bool Cbs::contains(const Node& node, const Solution& plan) const { return detail::holds_plan(node, plan); }

bool Cbs::admits(const Node& child, const Node& /*parent*/) const { return detail::allows_replaced_paths(child); }

std::string Cbs::describe(const Node& node) const { return detail::describe_branch(node, instance().graph); }

Result<Cbs> solve(mapf::Instance instance, Options<Cbs> options, Config config) {
  const Cbs problem(std::move(instance), config);
  Result<Cbs> result = bnb::solve(problem, BestFirst{}, std::move(options));
  if (result.solution) {
    if (const auto fault = mapf::first_fault(problem.instance(), *result.solution)) {
      throw std::logic_error("the solver ended with an invalid plan: " + fault->message);
    }
  }
  return result;
}

}  // namespace bnb::cbs
