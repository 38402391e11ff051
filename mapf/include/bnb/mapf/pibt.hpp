#pragma once

#include <bnb/mapf/distances.hpp>
#include <bnb/mapf/plan.hpp>
#include <bnb/mapf/work.hpp>

#include <memory>

namespace bnb::mapf {

struct PibtOptions {
  std::uint64_t seed = 0;
  /// It fails after this many time steps. 0 means 1,000 plus ten times the longest distance, plus the time of the
  /// closures' last change.
  Time max_steps = 0;
  /// It fails rather than hold more than about this.
  std::size_t max_bytes = std::size_t{256} << 20;
};

/// Priority inheritance with backtracking (Okumura, Machida, Défago and Tamura): moves all agents one step at a time
/// until all stand on their goals. Fast, but it may cycle or be cornered by closures, so its failure proves nothing.
class Pibt {
 public:
  enum class Status { searching, solved, failed };

  Pibt(const Instance& instance, const GoalDistances& distances, PibtOptions options = {});
  Pibt(Pibt&&) noexcept;
  Pibt& operator=(Pibt&&) noexcept;
  ~Pibt();

  Work run(Work budget, const StopRequested& stop = {});
  Status status() const;
  /// Empty until solved.
  const Plan& plan() const;
  std::size_t bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace bnb::mapf
