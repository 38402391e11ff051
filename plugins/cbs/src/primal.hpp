#pragma once

#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/lacam.hpp>
#include <bnb/mapf/lns.hpp>
#include <bnb/mapf/repair.hpp>
#include "joint_plan.hpp"

namespace bnb::cbs::detail {

/// Finds and improves incumbents beside the tree.
class Primal {
 public:
  Primal(const mapf::Instance& instance, const mapf::GoalDistances& distances, const Config& config, std::uint64_t seed)
      : instance_(instance), distances_(distances), config_(config), seed_(seed) {}

  void warm_start(Expansion<Cbs>& out);
  void improve(Expansion<Cbs>& out, const JointPlan& plan);
  std::size_t bytes() const { return 0; }

 private:
  const mapf::Instance& instance_;
  const mapf::GoalDistances& distances_;
  const Config& config_;
  std::uint64_t seed_;
  std::optional<mapf::Lns> lns_;
};

}  // namespace bnb::cbs::detail
