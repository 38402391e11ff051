#include <bnb/cbs/certify.hpp>

#include <bnb/mapf/validate.hpp>
#include "certifying/partition.hpp"
#include "state.hpp"

#include <numeric>

namespace bnb::cbs {
namespace {

namespace proof = detail::proof;
using mapf::Cost;

/// Making the text takes up to this long for each byte that it may have.
constexpr Seconds time_per_byte = std::chrono::nanoseconds(5);
/// With its blank, a vertex takes at most so many bytes.
constexpr std::size_t vertex_bytes = 9;
/// Proving ends at this size, which leaves room for the last leaf.
constexpr std::size_t most_bytes = mapf::max_certificate_bytes / 4 * 3;

std::size_t text_bytes(const mapf::Plan& plan) { return (mapf::sum_of_costs(plan) + 2 * plan.size()) * vertex_bytes; }

/// Shares the work between a proof for all agents together, and one for groups of them.
class Certifier {
 public:
  Certifier(const mapf::Instance& instance, mapf::Plan plan, const CertifyOptions& options)
      : instance_(instance), options_(options), plan_(std::move(plan)), bytes_(text_bytes(plan_)) {}

  void prove(detail::ProblemState& problem) {
    const mapf::GoalDistances* const distances = problem.distances(stop_);
    if (!distances || instance_.tasks.empty()) return;
    std::vector<mapf::Agent> all(instance_.agents());
    std::iota(all.begin(), all.end(), 0);
    whole_.emplace(instance_, *distances, all, plan_, !options_.target || *options_.target < mapf::sum_of_costs(plan_));
    while (is_open() && !whole_->ended() && whole_->parts().empty()) whole_->step(target(), stop_);
    if (!is_open() || whole_->ended()) return;

    // A group of most agents is as hard as the whole, whose prices have settled already.
    groups_.emplace(instance_, *distances, whole_->parts(), plan_);
    while (is_open() && 2 * groups_->largest() <= all.size() && groups_->step(stop_)) continue;
    groups_->end();
    while (is_open() && !whole_->ended()) whole_->step(target(), stop_);
  }

  Certificate finish() {
    if (groups_) groups_->end();
    if (whole_) whole_->end();
    Certificate result{{}, best_plan(), mapf::sum_of_costs(best_plan()), bound()};
    proof::Certificate parts{instance_.at_goal, result.bound, result.objective, mapf::detail::step_price};
    for (mapf::Path& path : result.plan) {
      path.resize(mapf::arrival(path) + 1);
      auto& places = parts.paths.emplace_back();
      for (const mapf::Vertex vertex : path) places.push_back(proof::place_of(instance_.graph, vertex));
    }
    if (whole_) whole_->bound() == result.bound ? whole_->add_to(parts) : groups_->add_to(parts);
    result.text = write(parts);
    return result;
  }

 private:
  const mapf::Plan& best_plan() const {
    return whole_ && mapf::sum_of_costs(whole_->plan()) < mapf::sum_of_costs(plan_) ? whole_->plan() : plan_;
  }
  Cost target() const { return std::min(options_.target.value_or(detail::no_plan), mapf::sum_of_costs(best_plan())); }
  Cost bound() const { return std::max(whole_ ? whole_->bound() : 0, groups_ ? groups_->bound() : 0); }

  bool is_open() {
    bytes_ = text_bytes(plan_) + std::max(whole_->text_bytes(), groups_ ? groups_->text_bytes() : 0);
    return bound() < target() && bytes_ < most_bytes && !stop_();
  }

  bool must_stop() const {
    const Seconds needed = std::chrono::steady_clock::now() - began_ + time_per_byte * static_cast<double>(bytes_);
    return (options_.time_limit && needed >= *options_.time_limit) || (options_.stop && options_.stop());
  }

  const mapf::Instance& instance_;
  const CertifyOptions& options_;
  mapf::Plan plan_;
  std::size_t bytes_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  bool stopped_ = false;
  mapf::StopRequested stop_ = [this] { return stopped_ = stopped_ || must_stop(); };
  std::optional<detail::GroupProver> whole_;
  std::optional<detail::Partition> groups_;
};

}  // namespace

Certificate certify(const Cbs& problem, mapf::Plan plan, const CertifyOptions& options) {
  if (!problem.instance().closures.empty()) throw std::invalid_argument(mapf::certificates_lack_closures);
  if (const auto fault = mapf::first_fault(problem.instance(), plan)) {
    throw std::invalid_argument("the plan is invalid: " + fault->message);
  }
  if (mapf::makespan(plan) > mapf::certificate_horizon || text_bytes(plan) > most_bytes) {
    throw std::length_error("the plan is too long for a certificate");
  }
  Certifier certifier(problem.instance(), std::move(plan), options);
  try {
    certifier.prove(detail::ProblemState::of(problem));
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): what is proven so far stands
  }
  return certifier.finish();
}

}  // namespace bnb::cbs
