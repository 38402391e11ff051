#pragma once

#include <bnb/mapf/plan_file.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// One reader and one writer a plan format. The writers get walks on a graph that their format can hold.
namespace bnb::mapf::detail {

/// Collects the places that a reader finds, and remembers how the file spelled the first that is not on the graph.
class PlanBuilder {
 public:
  explicit PlanBuilder(const Instance& instance) : instance_(instance) {}

  std::size_t agents() const { return plan_.size(); }
  /// The cause for which the plan cannot take one more agent or place, once that is so.
  std::optional<std::string> limit_passed() const;

  /// Paths up to this agent's exist from now on.
  void open(std::size_t agent);
  void add(std::size_t agent, std::int64_t x, std::int64_t y);
  void add(std::size_t agent, std::string_view node);

  PlanFile finish(PlanFormat format) &&;

 private:
  struct Stray {
    std::size_t time = 0;
    std::size_t agent = 0;
    std::string where;
  };
  bool is_first_stray(std::size_t agent) const;

  const Instance& instance_;
  Plan plan_;
  std::size_t steps_ = 0;
  std::optional<Stray> stray_;
  bool starts_exchanged_ = true;
};

std::string too_many_steps();

PlanFile read_json(std::string_view text, std::string_view file, const Instance& instance);
PlanFile read_paths(std::string_view text, std::string_view file, const Instance& instance);
PlanFile read_visualizer(std::string_view text, std::string_view file, const Instance& instance);
PlanFile read_tracker(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& labels);

void write_json(std::ostream& out, const Graph& graph, const Plan& plan);
void write_paths(std::ostream& out, const Graph& grid, const Plan& plan);
void write_visualizer(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& labels);
void write_tracker(std::ostream& out, const Graph& grid, const Plan& plan, const PlanLabels& labels);

}  // namespace bnb::mapf::detail
