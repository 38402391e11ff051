#pragma once

#include <bnb/mapf/plan_file.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "source.hpp"

namespace bnb::mapf::detail {

/// Collects the places that a reader finds, and remembers how the file spelled the first that is not on the graph.
class PlanBuilder {
 public:
  /// A wrong step of an agent is a fault of the plan. One of an obstacle is an error in the file.
  enum class Of { agents, obstacles };

  explicit PlanBuilder(const Instance& instance, Of whom = Of::agents) : instance_(instance), whom_(whom) {}

  const Graph& graph() const { return instance_.graph; }
  std::size_t agents() const { return plan_.size(); }
  /// The cause for which the plan cannot take one more agent or place, once that is so.
  std::optional<std::string> limit_passed() const;

  /// Paths up to this agent's exist from now on.
  void open(std::size_t agent);
  void add(std::size_t agent, std::int64_t x, std::int64_t y);
  void add(std::size_t agent, std::string_view node);

  PlanFile finish(PlanFormat format, bool row_first = false) &&;
  Plan paths() && { return std::move(plan_); }

 private:
  struct Stray {
    std::size_t time = 0;
    std::size_t agent = 0;
    std::string where;
  };
  bool is_first_stray(std::size_t agent) const;
  void append(std::size_t agent, Vertex vertex);
  std::optional<std::string> obstacle_error() const;

  const Instance& instance_;
  Of whom_;
  Plan plan_;
  std::size_t steps_ = 0;
  std::size_t latest_ = 0;  // whose place was added last
  std::optional<Stray> stray_;
  bool starts_exchanged_ = true;
};

std::string too_many_steps();

/// Calls `take(first, second)` for each "(first,second)" in a list that has `separator` between them, and maybe last.
/// With `oriented`, a word such as X_PLUS may follow the two, and is passed over.
void read_pairs(const Source& source, std::string_view list, std::string_view separator, bool oriented,
                const std::function<void(std::int64_t, std::int64_t)>& take);

}  // namespace bnb::mapf::detail
