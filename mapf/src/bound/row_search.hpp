#pragma once

#include "deadlines.hpp"
#include "separator.hpp"
#include "tubes.hpp"

namespace bnb::mapf::detail {

/// One pass of all the searches for overloaded rows, in small steps.
class RowSearch {
 public:
  /// See LagrangianOptions::thorough.
  RowSearch(const Instance& instance, const GoalDistances& distances, bool thorough);

  /// Call it with the same pool while it returns true. The next call then begins another pass.
  bool step(const Pool& pool, Meter& meter, std::vector<Row>& out);
  /// The searches for rows of two agents can be dear, so they get a share of the other work, which this reports.
  void earn(Work work);
  std::size_t bytes() const { return separator_.bytes() + tubes_.bytes() + deadlines_.bytes() + bytes_of(meetings_); }

 private:
  enum class Phase { steps, goals, pairs };

  void list_meetings();
  void pair_rows(const Pool& pool, std::size_t index, Meter& meter, std::vector<Row>& out);

  const Instance& instance_;
  bool thorough_;
  Separator separator_;
  Tubes tubes_;
  Deadlines deadlines_;
  Phase phase_ = Phase::steps;
  int cursor_ = 0;
  std::vector<Meeting> meetings_;
  std::size_t passes_ = 0;
  Work tube_credit_ = 0;
  Work deadline_credit_ = 0;
};

}  // namespace bnb::mapf::detail
