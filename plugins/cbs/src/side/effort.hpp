#pragma once

#include "activity.hpp"

namespace bnb::cbs::detail {

/// Shares a worker's effort between the tree and the activities beside it, by counted work. Each has a standing claim,
/// and those that have lately closed the gap fastest get more. The tree has a head start, so that an easy instance is
/// solved before anything else begins.
class Effort {
 public:
  explicit Effort(const Config& config);

  /// Runs the warm start until it has a plan, or has had its time.
  void warm_start(const Scene& scene);
  /// Tells it of the work on a node, and of the node's bound.
  void note_tree(std::uint64_t work, Cost bound);
  /// One slice of the activity whose turn it is.
  void run(const Scene& scene);

  std::size_t bytes() const;
  void shrink();

 private:
  struct Account {
    std::unique_ptr<Activity> activity;
    /// Both fade as time passes.
    double work = 0;
    double gain = 0;
    /// Work over weight, summed. The account that is furthest behind runs next.
    double clock = 0;
    double weight = 0;
  };

  double weigh(const Scene& scene);

  std::vector<Account> accounts_;
  bool warm_start_;
  double tree_work_ = 0;
  double total_work_ = 0;
  double faded_at_ = 0;
  double clock_ = 0;
  Cost tree_bound_ = 0;
  Cost recent_bound_ = no_plan;
};

}  // namespace bnb::cbs::detail
