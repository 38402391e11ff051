#pragma once

#include <bnb/cbs/config.hpp>
#include <bnb/cbs/node.hpp>
#include <bnb/mapf/plan.hpp>

#include <string>

// The kernel's Expansion without its templates, so that one brancher serves the main solve and the nested ones, and
// only two files of the plugin have to compile a search.
namespace bnb::cbs::detail {

using mapf::Cost;

/// The bound of a node that holds no plan, and the cutoff without an incumbent.
inline constexpr Cost no_plan = Cost{1} << 50;

/// What the high level of CBS needs of the kernel.
class TreeHost {
 public:
  virtual void child(Node node, Cost bound, int rank) = 0;
  virtual void solution(mapf::Plan plan, Cost cost) = 0;
  /// Only cheaper plans are of interest.
  virtual Cost cutoff() const = 0;
  virtual bool stop_requested() = 0;

 protected:
  ~TreeHost() = default;
};

/// A constraint tree for a nested solve.
class Subtree {
 public:
  virtual void root(TreeHost& host) = 0;
  virtual void expand(const Node& node, Cost bound, TreeHost& host) = 0;

 protected:
  ~Subtree() = default;
};

/// What a nested solve has proven.
struct Verdict {
  /// `no_plan` if it has proven that there is none.
  Cost bound = 0;
  /// A plan at that cost; empty if the solve was cut short.
  mapf::Plan plan;
};

/// What a worker needs of the kernel. The members are those of Expansion.
class Host : public TreeHost {
 public:
  virtual const mapf::Plan* incumbent() const = 0;
  virtual Cost dual_bound() const = 0;
  virtual void global_bound(Cost bound) = 0;
  virtual void explain_infeasible(const std::string& reason) = 0;
  virtual void charge(std::uint64_t work) = 0;
  virtual void share(double fraction) = 0;
  virtual int worker() const = 0;
  virtual int workers() const = 0;
  virtual std::uint64_t seed() const = 0;

  /// Nested best-first solves of at most `nodes` expansions.
  virtual Verdict solve(Subtree& tree, std::uint64_t nodes) = 0;
  virtual Verdict solve(mapf::Instance instance, const Config& config, std::uint64_t nodes) = 0;

 protected:
  ~Host() = default;
};

}  // namespace bnb::cbs::detail
