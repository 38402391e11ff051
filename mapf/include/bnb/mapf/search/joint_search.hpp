#pragma once

#include <bnb/mapf/plan.hpp>
#include <bnb/mapf/work.hpp>

#include <memory>

namespace bnb::mapf::detail {

/// A* over the joint states of a few agents, with all others taken away. It proves their optimum, or that they have no
/// plan, where CBS would branch for ever. On a small graph it is guided by the exact costs of pairs or triples of
/// agents (pattern databases; Culberson and Schaeffer, 1998). It runs in slices: see Work.
class JointSearch {
 public:
  enum class Status { searching, solved, infeasible, out_of_memory };

  /// Whether a joint state of so many agents on so many vertices fits in a word.
  static bool fits(std::size_t agents, std::size_t vertices);

  /// `vertices` are those that the group's agents can reach, or more, and must fit. If the time of the last change of
  /// the closures does not fit in beside them, it is `out_of_memory` at once.
  JointSearch(const Instance& instance, const std::vector<Agent>& group, std::vector<Vertex> vertices,
              std::size_t max_bytes);
  JointSearch(JointSearch&&) noexcept;
  JointSearch& operator=(JointSearch&&) noexcept;
  ~JointSearch();

  Work run(Work budget);
  Status status() const;
  /// No plan of the group costs less. Once solved, the optimum.
  Cost bound() const;
  /// Once solved: one path for each agent of the group, in its order.
  const Plan& plan() const;
  std::size_t bytes() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace bnb::mapf::detail
