#include <bnb/mapf/lacam.hpp>

#include "joint_step.hpp"

#include <deque>

namespace bnb::mapf {
namespace {

/// A joint position that the search has reached, at a time. Times from the closures' last change on count as one.
struct Node {
  Vertex* positions = nullptr;
  Agent* order = nullptr;
  Node* parent = nullptr;
  Node* above = nullptr;  // neighbours in the open stack, which is a list so that a node can move to the top
  Node* below = nullptr;
  std::uint64_t hash = 0;
  // LaCAM's tree of constraints is walked breadth-first, so two numbers stand for its whole queue: the first `forced`
  // agents of the order make the moves that the digits of `combination` name.
  std::uint64_t combination = 0;
  Agent forced = 0;
  Time time : 31 = 0;
  bool open : 1 = false;
};

/// Every node reached, found by its positions and time.
class Explored {
 public:
  explicit Explored(Agent agents) : agents_(agents), table_(64) {}

  /// The node with these positions, and whether it is new. A new node's order is left for the caller to write.
  std::pair<Node*, bool> insert(std::span<const Vertex> positions, Time time) {
    std::uint64_t hash = time * 0xD1B54A32D192ED03;
    for (const Vertex vertex : positions) hash = (hash + vertex + 1) * 0x9E3779B97F4A7C15 + (hash >> 32);
    hash = detail::mix(hash);
    Node*& slot = find(hash, positions.data(), time);
    if (slot != nullptr) return {slot, false};

    if (blocks_.empty() || blocks_.back().size() + 2 * agents_ > block_size()) {
      blocks_.emplace_back().reserve(block_size());
    }
    auto& block = blocks_.back();
    block.resize(block.size() + 2 * agents_);
    Node& node = nodes_.emplace_back();
    node.positions = block.data() + block.size() - 2 * agents_;
    node.order = node.positions + agents_;
    node.hash = hash;
    node.time = time;
    std::copy(positions.begin(), positions.end(), node.positions);
    slot = &node;
    if (2 * nodes_.size() > table_.size()) {
      table_.assign(2 * table_.size(), nullptr);
      for (Node& known : nodes_) find(known.hash, known.positions, known.time) = &known;
    }
    return {&node, true};
  }

  std::size_t bytes() const {
    return nodes_.size() * sizeof(Node) + table_.size() * sizeof(void*) +
           blocks_.size() * block_size() * sizeof(Vertex);
  }

 private:
  std::size_t block_size() const { return std::max<std::size_t>(4096, 16 * agents_); }

  Node*& find(std::uint64_t hash, const Vertex* positions, Time time) {
    for (std::size_t index = hash;; ++index) {
      Node*& slot = table_[index & (table_.size() - 1)];
      if (slot == nullptr ||
          (slot->hash == hash && slot->time == time && std::equal(positions, positions + agents_, slot->positions))) {
        return slot;
      }
    }
  }

  std::size_t agents_;
  std::deque<Node> nodes_;
  std::vector<std::vector<Vertex>> blocks_;
  std::vector<Node*> table_;
};

class Search {
 public:
  Search(const Instance& instance, const GoalDistances& distances, std::uint64_t seed,
         const detail::Signposts* signposts)
      : instance_(instance),
        distances_(distances),
        agents_(instance.agents()),
        step_(instance, distances, detail::JointStep::Rule::refined, signposts),
        random_(seed),
        explored_(instance.agents()) {
    if (!detail::tasks_are_sound(instance, distances, step_.closures())) return;
    std::vector<Vertex> starts(agents_);
    for (Agent agent = 0; agent < agents_; ++agent) starts[agent] = instance.tasks[agent].start;
    const auto order = detail::farthest_first(instance, distances);
    root_ = explored_.insert(starts, 0).first;
    open(*root_, order);
    patience_ = least_patience + (order.empty() ? 0 : patience_a_step * std::int64_t{distances.length(order[0])});
    until_restart_ = patience_;
  }

  bool solved() const { return goal_ != nullptr; }
  bool exhausted() const { return top_ == nullptr; }
  std::size_t bytes() const { return explored_.bytes() + step_.bytes(); }

  /// Tries one more successor of the node on top.
  void advance(detail::Meter& meter) {
    if (!step_.ready()) return prepare(meter);
    // A few agents can chase each other for very long, and a fresh start seldom meets the same trouble. Nothing leaves
    // the stack here, so the search stays complete.
    if (--until_restart_ <= 0) {
      patience_ += patience_ / 4;
      until_restart_ = patience_;
      if (root_->open) raise(*root_);
    }
    Node& node = *top_;
    meter.add(5 + agents_ / 2);
    if (!next_constraints(node)) return close(node);
    if (!step_.take({node.positions, agents_}, node.time, {node.order, agents_}, forced_, random_, meter)) {
      if (forced_.empty()) back_off(node);
      return;
    }
    const Time time = std::min(node.time + 1, step_.closures().last_change());
    const auto [child, fresh] = explored_.insert(step_.result(), time);
    if (fresh) {
      child->parent = &node;
      open(*child, {node.order, agents_});
    } else {
      until_restart_ -= 3;  // going in circles is a surer sign of trouble than going far
      if (child->open) raise(*child);
    }
  }

  Plan plan() const {
    std::vector<const Vertex*> positions;
    for (const Node* node = goal_; node != nullptr; node = node->parent) positions.push_back(node->positions);
    std::reverse(positions.begin(), positions.end());
    return detail::plan_through(positions, instance_.agents());
  }

 private:
  /// A search that is not stuck takes about one step for each of the longest path.
  static constexpr int least_patience = 512;
  static constexpr int patience_a_step = 8;

  void prepare(detail::Meter& meter) {
    step_.prepare(meter);
    if (step_.ready()) until_restart_ = patience_ += 2 * step_.longest_delay();
  }

  /// A closure has cornered some agents, and to try all moves of the others would not help. The search goes on from 1
  /// to 32 steps before. The node stays in the stack, so the search stays complete.
  void back_off(Node& cornered) {
    Node* earlier = &cornered;
    for (int steps = 1 << random_.below(6); steps > 0 && earlier->parent != nullptr; --steps) earlier = earlier->parent;
    if (earlier->open) raise(*earlier);
  }

  /// Fills `forced_`. False once every joint move from the node has been tried.
  bool next_constraints(Node& node) {
    for (; node.forced <= agents_; ++node.forced, node.combination = 0) {
      forced_.clear();
      std::uint64_t digits = node.combination++;
      for (Agent rank = 0; rank < node.forced; ++rank) {
        const Agent agent = node.order[rank];
        moves_.assign(1, node.positions[agent]);
        for (const Vertex target : instance_.graph.successors(node.positions[agent])) {
          if (!instance_.stays() && node.positions[agent] == instance_.tasks[agent].goal) break;
          if (distances_.slope(agent, node.positions[agent], target) != unreachable) moves_.push_back(target);
        }
        const std::uint64_t turn = detail::mix(node.hash + rank) >> 32;
        forced_.push_back(moves_[(digits % moves_.size() + turn) % moves_.size()]);
        digits /= moves_.size();
      }
      if (digits == 0) return true;
    }
    return false;
  }

  void open(Node& node, std::span<const Agent> earlier_order) {
    const Agent away = detail::reorder(instance_, {node.positions, agents_}, earlier_order, {node.order, agents_});
    if (away == 0 && node.time >= step_.earliest_finish()) goal_ = &node;
    raise(node);
  }

  void raise(Node& node) {
    if (node.open) close(node);
    node.open = true;
    node.above = nullptr;
    node.below = top_;
    if (top_ != nullptr) top_->above = &node;
    top_ = &node;
  }

  void close(Node& node) {
    node.open = false;
    if (node.below != nullptr) node.below->above = node.above;
    (node.above != nullptr ? node.above->below : top_) = node.below;
  }

  const Instance& instance_;
  const GoalDistances& distances_;
  std::size_t agents_;
  detail::JointStep step_;
  detail::Random random_;
  Explored explored_;
  Node* root_ = nullptr;
  Node* top_ = nullptr;
  const Node* goal_ = nullptr;
  std::int64_t patience_ = 0;
  std::int64_t until_restart_ = 0;
  std::vector<Vertex> forced_;
  std::vector<Vertex> moves_;
};

}  // namespace

struct Lacam::State {
  std::optional<Search> search;
  std::size_t max_bytes = 0;
  Status status = Status::exhausted;
  Plan plan;
};

Lacam::Lacam(const Instance& instance, const GoalDistances& distances, LacamOptions options)
    : Lacam(instance, distances, options, nullptr) {}

Lacam::Lacam(const Instance& instance, const GoalDistances& distances, LacamOptions options,
             const detail::Signposts* signposts)
    : state_(std::make_unique<State>()) {
  state_->search.emplace(instance, distances, options.seed, signposts);
  state_->max_bytes = options.max_bytes;
  if (state_->search->exhausted()) {
    state_->search.reset();
  } else {
    state_->status = Status::searching;
  }
}
Lacam::Lacam(Lacam&&) noexcept = default;
Lacam& Lacam::operator=(Lacam&&) noexcept = default;
Lacam::~Lacam() = default;

Work Lacam::run(Work budget, const StopRequested& stop) {
  auto& [search, max_bytes, status, plan] = *state_;
  detail::Meter meter(budget, stop);
  while (status == Status::searching && meter.running()) {
    if (search->solved()) {
      plan = search->plan();
      status = Status::solved;
    } else if (search->exhausted()) {
      status = Status::exhausted;
    } else if (search->bytes() > max_bytes) {
      status = Status::out_of_memory;
    } else {
      search->advance(meter);
    }
  }
  if (status != Status::searching) search.reset();
  return meter.spent();
}

Lacam::Status Lacam::status() const { return state_->status; }
const Plan& Lacam::plan() const { return state_->plan; }

std::size_t Lacam::bytes() const {
  return (state_->search ? state_->search->bytes() : 0) + detail::nested_bytes(state_->plan);
}

}  // namespace bnb::mapf
