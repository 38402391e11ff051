#include "row_search.hpp"

#include "../random.hpp"

namespace bnb::mapf::detail {
namespace {

/// Meetings of two agents that are closer in time lie in one tube.
constexpr Time least_interval = 5;
/// Deadlines seldom add to what the tubes give, so they get one part in this of as much work.
constexpr Work deadline_divisor = 20;
/// Enough for nearly all crossings in the open on a map of 256 by 256 cells. The table takes 64 MiB.
constexpr int thorough_joint_states = 1 << 21;

bool same_pair(const Meeting& a, const Meeting& b) { return a.first == b.first && a.second == b.second; }

}  // namespace

RowSearch::RowSearch(const Instance& instance, const GoalDistances& distances, bool thorough)
    : instance_(instance),
      thorough_(thorough),
      separator_(instance),
      tubes_(instance, distances),
      deadlines_(instance, distances, thorough ? thorough_joint_states : usual_joint_states) {}

void RowSearch::earn(Work work) {
  tube_credit_ += work;
  deadline_credit_ += thorough_ ? work : work / deadline_divisor;
}

bool RowSearch::step(const Pool& pool, Meter& meter, std::vector<Row>& out) {
  const int index = cursor_++;
  switch (phase_) {
    case Phase::steps:
      if (separator_.step_rows(pool, index + 1, meter, out)) return true;
      phase_ = Phase::goals;
      break;
    case Phase::goals:
      if (instance_.stays()) separator_.goal_rows(pool, index, meter, out);
      if (instance_.stays() && cursor_ < instance_.agents()) return true;
      list_meetings();
      phase_ = Phase::pairs;
      break;
    case Phase::pairs:
      if (index < std::ssize(meetings_)) {
        // The credit may last for a few only, so each pass begins elsewhere.
        pair_rows(pool, (index + mix(passes_)) % meetings_.size(), meter, out);
        return true;
      }
      ++passes_;
      phase_ = Phase::steps;
  }
  cursor_ = 0;
  return phase_ != Phase::steps;
}

void RowSearch::list_meetings() {
  meetings_.clear();
  for (const Meeting& meeting : separator_.meetings()) {
    auto kept = meetings_.rbegin();
    const auto is_of_pair = [&] { return kept != meetings_.rend() && same_pair(*kept, meeting); };
    while (is_of_pair() && std::abs(kept->time - meeting.time) >= least_interval) ++kept;
    if (!is_of_pair()) meetings_.push_back(meeting);
  }
}

void RowSearch::pair_rows(const Pool& pool, std::size_t index, Meter& meter, std::vector<Row>& out) {
  const Meeting& meeting = meetings_[index];
  const auto spend = [&](Work& credit, auto search) {
    if (credit <= 0) return;
    credit += meter.spent();
    search();
    credit -= meter.spent();
  };
  spend(tube_credit_, [&] { tubes_.separate(pool, meeting.first, meeting.second, meeting.time, meter, out); });
  if (index > 0 && same_pair(meetings_[index - 1], meeting)) return;
  spend(deadline_credit_, [&] { deadlines_.separate(pool, meeting.first, meeting.second, meter, out); });
}

}  // namespace bnb::mapf::detail
