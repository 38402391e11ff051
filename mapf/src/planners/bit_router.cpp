#include "router.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace bnb::mapf::detail {
namespace {

/// 32 cells of a row. A board has one bit a cell, in rows of whole words.
using Word = std::uint32_t;
constexpr int word_bits = 32;
constexpr int lanes = 8;
using Block = Word __attribute__((vector_size(lanes * sizeof(Word))));

/// Each time has one board that says where an agent may be, and four that say where it may not come from.
enum Board { open, from_left, from_right, from_above, from_below, boards };

/// The words of all times that one search reads and writes.
struct Flood {
  const Word* rules;  // `boards` boards a time
  Word* reached;      // one board a time, with a spare block on both sides
  int board_words;
  int row_words;
  int first;  // the words from `first` to `last` hold every cell that a path within the limit can visit
  int last;
  int goal;
  Time earliest;
  Time limit;
};

/// Spreads `reached` from time 0 until it holds the goal, is empty or is at the limit, and returns that time.
[[gnu::always_inline]] inline Time spread_blocks(const Flood flood) {
  const int words = flood.board_words;
  const Word* rules = flood.rules;
  Word* now = flood.reached;
  for (Time time = 1; time <= flood.limit; ++time) {
    const Word* before = now;
    now += words + 2 * lanes;
    rules += boards * words;
    Block any{};
    std::memset(now + flood.first - lanes, 0, sizeof(Block));
    std::memset(now + flood.last, 0, sizeof(Block));
    for (int at = flood.first; at < flood.last; at += lanes) {
      Block cells;
      Block side;
      Block rule;
      std::memcpy(&cells, before + at, sizeof(Block));
      Block rightwards = cells << 1;
      Block leftwards = cells >> 1;
      if (flood.row_words > 1) {
        std::memcpy(&side, before + at - 1, sizeof(Block));
        rightwards |= side >> (word_bits - 1);
        std::memcpy(&side, before + at + 1, sizeof(Block));
        leftwards |= side << (word_bits - 1);
      }
      std::memcpy(&rule, rules + from_left * words + at, sizeof(Block));
      cells |= rightwards & ~rule;
      std::memcpy(&rule, rules + from_right * words + at, sizeof(Block));
      cells |= leftwards & ~rule;
      std::memcpy(&side, before + at - flood.row_words, sizeof(Block));
      std::memcpy(&rule, rules + from_above * words + at, sizeof(Block));
      cells |= side & ~rule;
      std::memcpy(&side, before + at + flood.row_words, sizeof(Block));
      std::memcpy(&rule, rules + from_below * words + at, sizeof(Block));
      cells |= side & ~rule;
      std::memcpy(&rule, rules + open * words + at, sizeof(Block));
      cells &= rule;
      std::memcpy(now + at, &cells, sizeof(Block));
      any |= cells;
    }
    if (time >= flood.earliest && (now[flood.goal / word_bits] >> flood.goal % word_bits & 1) != 0) return time;
    if (time % 8 == 2 && (any[0] | any[1] | any[2] | any[3] | any[4] | any[5] | any[6] | any[7]) == 0) return time;
  }
  return flood.limit;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] Time spread_avx2(const Flood& flood) { return spread_blocks(flood); }
#endif

Time spread(const Flood& flood) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return spread_avx2(flood);
#endif
  return spread_blocks(flood);
}

Word bit(const Word* board, int place) { return board[place >> 5] >> (place & 31) & 1; }
void flip(Word* board, int place) { board[place >> 5] ^= Word{1} << (place & 31); }

/// For each order of preference among the five ways into a cell, and each set of them, the one to take.
constexpr auto preferred = [] {
  std::array<std::array<std::uint8_t, 1 << boards>, 120> table{};
  std::array<std::uint8_t, boards> order{0, 1, 2, 3, 4};
  for (auto& row : table) {
    for (int ways = 1; ways < 1 << boards; ++ways) {
      int rank = 0;
      while ((ways >> order[rank] & 1) == 0) ++rank;
      row[ways] = order[rank];
    }
    std::next_permutation(order.begin(), order.end());
  }
  return table;
}();

class BitRouter final : public Router {
 public:
  BitRouter(const Instance& instance, const GoalDistances& distances, ClosureTable closures, Time horizon)
      : Router(std::move(closures)),
        instance_(instance),
        distances_(distances),
        horizon_(horizon),
        row_words_((instance.graph.width() + word_bits - 1) / word_bits),
        row_bits_(row_words_ * word_bits),
        words_((row_words_ * instance.graph.height() + lanes - 1) / lanes * lanes),
        place_(instance.graph.size()),
        vertex_(words_ * word_bits, no_vertex),
        rules_(boards * words_ * (horizon + 1)),
        reached_((words_ + 2 * lanes) * (horizon + 1)),
        occupants_(instance.graph.size() * (horizon + 1), no_agent) {
    for (Vertex vertex = 0; vertex < instance.graph.size(); ++vertex) {
      const Cell cell = instance.graph.cell(vertex);
      place_[vertex] = cell.y * row_bits_ + cell.x;
      vertex_[place_[vertex]] = vertex;
      flip(board(0, open), place_[vertex]);
    }
    // A shift must not carry the end of one row into the next.
    for (int y = 0; y < instance.graph.height(); ++y) {
      flip(board(0, from_left), y * row_bits_);
      flip(board(0, from_right), y * row_bits_ + row_bits_ - 1);
    }
    for (Time time = 1; time <= horizon; ++time) std::copy_n(board(0, open), boards * words_, board(time, open));
    mark_closures();
  }

  void add(Agent agent, const Path& path, Meter& meter) override { toggle(agent, path, meter); }
  void remove(Agent /*agent*/, const Path& path, Meter& meter) override { toggle(no_agent, path, meter); }
  Agent occupant(Vertex vertex, Time time) const override { return timeline(vertex)[std::min(time, horizon_)]; }
  Time horizon() const override { return horizon_; }
  std::size_t bytes() const override {
    return closures().bytes() + bytes_of(place_, vertex_, rules_, reached_, occupants_);
  }

  void visitors(Vertex vertex, Time time, std::vector<Agent>& out) const override {
    Agent last = no_agent;
    for (time = std::min(time, horizon_); time <= horizon_; ++time) {
      const Agent agent = timeline(vertex)[time];
      if (agent != last && agent != no_agent) out.push_back(agent);
      last = agent;
    }
  }

  bool find(Agent agent, PathView beginning, Time limit, Random& random, Meter& meter, Path& out) override {
    const Vertex start = beginning.back();
    const Vertex goal = instance_.tasks[agent].goal;
    const auto begun = static_cast<Time>(beginning.size() - 1);
    limit = std::min(limit, horizon_);
    const Time distance = begun + distances_.of(agent)[start];
    Time earliest = instance_.stays() ? horizon_ + 1 : distance;
    while (earliest > distance && timeline(goal)[earliest - 1] == no_agent) --earliest;
    earliest = std::max(earliest, closures().earliest_finish(goal));
    meter.add(4);
    if (std::max(earliest, distance) > limit || closures().is_closed(start, begun)) return false;
    if (earliest == 0) {
      out.assign(1, start);
      return true;
    }

    const Cell from = instance_.graph.cell(start);
    const Cell to = instance_.graph.cell(goal);
    const int stray = (limit - begun - std::abs(from.x - to.x) - std::abs(from.y - to.y)) / 2;
    const int first = std::max(0, std::min(from.y, to.y) - stray) * row_words_ / lanes * lanes;
    const int last = std::min(words_, ((std::max(from.y, to.y) + stray + 1) * row_words_ + lanes - 1) / lanes * lanes);
    std::fill(reached(begun) + first - lanes, reached(begun) + last + lanes, 0);
    flip(reached(begun), place_[start]);
    const Time end = begun + spread({board(begun, open), reached(begun), words_, row_words_, first, last, place_[goal],
                                     earliest - begun, limit - begun});
    meter.add(end * (3 + (last - first) / lanes) / 6);
    if (end < earliest || bit(reached(end), place_[goal]) == 0) return false;
    trace_back(goal, end, begun, random, out);
    std::ranges::copy(beginning, out.begin());
    meter.add(end);
    return true;
  }

 private:
  Word* board(Time time, Board kind) { return rules_.data() + (time * boards + kind) * words_; }
  Word* reached(Time time) { return reached_.data() + time * (words_ + 2 * lanes) + lanes; }
  const std::int16_t* timeline(Vertex vertex) const { return occupants_.data() + vertex * (horizon_ + 1); }

  /// The board that bars the way into a cell from the one that is `step` places on.
  static Board way_from(int step) { return static_cast<Board>(from_left + (step > 0) + 2 * (std::abs(step) > 1)); }

  /// No path is on a closed cell or leaves one, so `toggle` never flips these bits.
  void mark_closures() {
    for (const Constraint& span : closures().spans()) {
      for (Time time = span.first; time <= std::min(span.last, horizon_); ++time) {
        flip(board(time, open), place_[span.vertex]);
      }
    }
    for (const Constraint& ban : closures().banned_moves()) {
      flip(board(ban.first, way_from(place_[ban.from] - place_[ban.vertex])), place_[ban.vertex]);
    }
  }

  void toggle(Agent occupant, const Path& path, Meter& meter) {
    // Locals, since the compiler must assume that a store to a board changes any int member.
    const int words = words_;
    const Time horizon = horizon_;
    const auto end = static_cast<Time>(path.size() - 1);
    Word* rules = rules_.data();
    int place = place_[path[0]];
    for (Time time = 0; time < end; ++time) {
      occupants_[path[time] * (horizon + 1) + time] = static_cast<std::int16_t>(occupant);
      flip(rules, place);
      rules += boards * words;
      // Whoever follows into the vacated cell must not come from where this agent went.
      const int step = place_[path[time + 1]] - place;
      rules[way_from(step) * words + (place >> 5)] ^= Word{step != 0} << (place & 31);
      place += step;
    }
    const Time last = instance_.stays() ? horizon : end;
    std::fill_n(occupants_.begin() + path[end] * (horizon + 1) + end, last + 1 - end, occupant);
    for (Time time = end; time <= last; ++time, rules += boards * words) flip(rules, place);
    meter.add(2 + end / 4 + horizon / 16);
  }

  void trace_back(Vertex goal, Time end, Time begun, Random& random, Path& out) {
    const std::array<int, boards> offset{0, -1, 1, -row_bits_, row_bits_};
    out.resize(end + 1);
    out[end] = goal;
    int place = place_[goal];
    // Keeping a preference for a while reaches the outer paths too, which a fresh draw at each step almost never does.
    const int keep = (2 << random.below(4)) - 1;
    const std::uint8_t* choice = preferred[random.below(preferred.size())].data();
    for (Time time = end; time > begun; --time) {
      const Word* before = reached(time - 1);
      Word ways = bit(before, place);
      for (const Board way : {from_left, from_right, from_above, from_below}) {
        ways |= (bit(before, place + offset[way]) & ~bit(board(time, way), place)) << way;
      }
      if ((time & keep) == 0) choice = preferred[random.below(preferred.size())].data();
      place += offset[choice[ways]];
      out[time - 1] = vertex_[place];
    }
  }

  const Instance& instance_;
  const GoalDistances& distances_;
  Time horizon_;
  int row_words_;
  int row_bits_;
  int words_;
  std::vector<int> place_;
  std::vector<Vertex> vertex_;
  std::vector<Word> rules_;
  std::vector<Word> reached_;
  std::vector<std::int16_t> occupants_;
};

}  // namespace

std::unique_ptr<Router> make_bit_router(const Instance& instance, const GoalDistances& distances, Time horizon) {
  const Graph& graph = instance.graph;
  // Among many others a search of intervals is slow, so larger boards pay.
  const bool busy = 16 * std::int64_t{instance.agents()} >= graph.size();
  const std::int64_t most_cells = (busy ? 8 : 3) << 20;
  ClosureTable closures(instance);
  horizon += closures.last_change();
  const std::int64_t padded_width = (graph.width() + word_bits - 1) / word_bits * word_bits;
  const bool fits = graph.is_grid() && padded_width <= lanes * word_bits && instance.agents() < (1 << 15) &&
                    padded_width * std::max(graph.height(), lanes) * (horizon + 1) <= most_cells;
  return fits ? std::make_unique<BitRouter>(instance, distances, std::move(closures), horizon) : nullptr;
}

}  // namespace bnb::mapf::detail
