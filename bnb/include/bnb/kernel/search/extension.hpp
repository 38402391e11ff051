#pragma once

#include <bnb/kernel/search/limits.hpp>
#include <bnb/kernel/search/passes.hpp>

namespace bnb::detail {

/// All of a search but its loop. An extension uses it through SearchAccess alone.
template <class Value>
struct SearchParts {
  WorkerGroup<Value> workers;
  ThreadAssignment<Value> threads{workers};
  Reporter<Value> reporter{workers};
  Limits<Value> limits{workers, threads, reporter};
  PassSequence<Value> passes{workers, threads, reporter};
};

/// Takes a search beyond its process: into a checkpoint, or to other ranks. It is called between steps only.
template <class Value>
class Extension {
 public:
  virtual ~Extension() = default;

  /// Whether it passes the events on to a checker elsewhere.
  virtual bool supervises() const { return false; }
  /// Opens the first nodes. Returns false if a limit cut that short.
  virtual bool begin(SearchParts<Value>& search) = 0;
  /// After so many steps. Returns the most that may be taken before the next call.
  virtual std::uint64_t attend(std::uint64_t steps) = 0;
  /// The workers have stopped, for a reason or for lack of nodes. Returns true if they have new ones. Otherwise `stop`
  /// is then the reason for all, or empty if the pass has ended everywhere.
  virtual bool goes_on(std::optional<Stop>& /*stop*/) { return false; }
  /// Before the result is made, and after.
  virtual void wind_up(Stop& /*stop*/) {}
  virtual void end(AnyResult<Value>& result) = 0;
  /// An exception has ended the search, perhaps within a step.
  virtual void fail(const char* /*message*/) noexcept {}
};

}  // namespace bnb::detail
