#pragma once

#include <bnb/mapf/work.hpp>
#include "joint_space.hpp"

namespace bnb::mapf::detail {

/// The exact cost of finishing some of a group's agents from each of their joint states, by a search from the goal.
class Pattern {
 public:
  static constexpr std::int32_t hopeless = 1 << 26;

  /// `members` are places in the group, and `goals` the whole group's.
  Pattern(const JointSpace& space, std::vector<int> members, std::span<const std::int32_t> goals)
      : members_(std::move(members)), base_(space.finished() + 1) {
    std::size_t size = 1;
    for (const int member : members_) {
      goals_.push_back(goals[member]);
      size *= base_;
    }
    costs_.assign(size, hopeless);
    costs_.back() = 0;
    queue_.push(0, size - 1);
  }

  bool complete() const { return queue_.empty(); }

  /// Settles one state.
  Work advance(const JointSpace& space) {
    const auto [cost, index] = queue_.pop();
    Work work = 1;
    if (static_cast<std::size_t>(costs_[index]) < cost) return work;
    JointSpace::Places state{};
    for (std::size_t member = members_.size(), rest = index; member-- > 0; rest /= base_) state[member] = rest % base_;
    space.for_each_neighbour(JointSpace::Direction::backward, state, goals_,
                             [&, so_far = cost](auto& before, int step) {
                               std::size_t at = 0;
                               for (std::size_t member = 0; member < members_.size(); ++member)
                                 at = at * base_ + before[member];
                               ++work;
                               if (so_far + step >= static_cast<std::size_t>(costs_[at])) return;
                               costs_[at] = static_cast<std::int32_t>(so_far + step);
                               queue_.push(so_far + step, at);
                             });
    return work;
  }

  /// For a state of the whole group, once complete.
  std::int32_t cost(const JointSpace::Places& state) const {
    std::size_t at = 0;
    for (const int member : members_) at = at * base_ + state[member];
    return costs_[at];
  }

  const std::vector<int>& members() const { return members_; }
  std::size_t bytes() const { return costs_.size() * sizeof(std::int32_t); }

 private:
  std::vector<int> members_;
  std::vector<std::int32_t> goals_;
  std::size_t base_;
  std::vector<std::int32_t> costs_;
  BucketQueue queue_;
};

}  // namespace bnb::mapf::detail
