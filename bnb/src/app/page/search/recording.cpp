#include <bnb/app/detail/recording.hpp>

#include <algorithm>

namespace bnb::app::detail {

void Recording::event(const Event<double>& event) {
  if (event.kind == EventKind::start && ++nesting_ == 1) sense_ = event.sense;
  if (event.kind == EventKind::finish) --nesting_;
  if (nesting_ != 1) return;
  switch (event.kind) {
    case EventKind::child:
      born_.push_back(event.node);
      break;
    case EventKind::close:
    case EventKind::give_up:
      close(event.node);
      break;
    case EventKind::discard:
    case EventKind::prune:
    case EventKind::defer:
    case EventKind::dominate:
      anchors_.erase(event.node);
      break;
    case EventKind::census:
      census(event.count);
      break;
    default:
      break;
  }
}

std::int32_t Recording::anchor_of(NodeId node) const {
  const auto found = anchors_.find(node);
  return found == anchors_.end() ? no_parent : found->second;
}

// One worker's `child` events come right before their parent's `close`, also in a batch.
void Recording::close(NodeId node) {
  std::int32_t anchor = anchor_of(node);
  if (node != whole_problem) {
    anchors_.erase(node);
    ++expanded_;
    if (nodes_.size() < limit_) {
      nodes_.push_back({.parent = anchor});
      anchor = awaited_[node] = static_cast<std::int32_t>(nodes_.size() - 1);
    } else {
      ++(anchor == no_parent ? unplaced_ : nodes_[anchor].folded);
    }
  }
  if (anchor != no_parent) {
    for (const NodeId child : born_) anchors_[child] = anchor;
  }
  born_.clear();
}

void Recording::expanded(const Outcome<double>& outcome) {
  Node& node = nodes_[awaited_.at(outcome.node)];
  awaited_.erase(outcome.node);
  node.bound = outcome.bound;
  node.improved_incumbent = outcome.improved_incumbent;
  node.dive = outcome.continued_dive && node.parent != no_parent ? nodes_[node.parent].dive : ++dives_;
}

void Recording::census(std::uint64_t open) {
  constexpr std::size_t most_points = 1024;
  while (expanded_ / stride_ >= most_points) {
    for (std::size_t at = 0; at < queue_.size(); ++at) {
      queue_[at / 2] = at % 2 == 0 ? queue_[at] : std::max(queue_[at / 2], queue_[at]);
    }
    queue_.resize((queue_.size() + 1) / 2);
    stride_ *= 2;
  }
  // Several workers are counted only between batches.
  const std::size_t place = expanded_ / stride_;
  if (place >= queue_.size()) queue_.resize(place + 1, open);
  queue_[place] = std::max(queue_[place], open);
}

}  // namespace bnb::app::detail
