#pragma once

#include <bnb/kernel/result.hpp>

#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace bnb {

/// A plugin or a selector broke the kernel's contract: a NaN bound, say, or a handle to a closed node.
class ContractError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse(const char* what, const char* cause) {
  throw ContractError(std::string(what) + cause);
}

template <class Value>
void require_number([[maybe_unused]] const Value& value, [[maybe_unused]] const char* what) {
  if constexpr (std::is_floating_point_v<Value>) {
    if (std::isnan(value)) refuse(what, " is NaN");
  }
}

}  // namespace detail

/// Where a search stood when an exception ended it.
struct Whereabouts {
  /// Ends with the node in flight, and begins at its root if all its ancestors are still known. Empty without one.
  std::vector<NodeId> path = {};
  std::uint32_t depth = 0;
  /// From the problem's `describe`.
  std::string description = {};
};

class SolveError;
namespace detail {
/// Sets `where()`, and words `what()` anew.
inline void locate(SolveError& error, Whereabouts place);
}  // namespace detail

/// A solve was ended by an exception from a plugin, a selector or an observer. `what()` names the node in flight.
class SolveError : public std::runtime_error {
 public:
  explicit SolveError(const std::exception_ptr& cause) : std::runtime_error(message_of(cause)) { cause_ = cause; }

  /// What was thrown, for std::rethrow_exception.
  const std::exception_ptr& cause() const { return cause_; }
  const Whereabouts& where() const { return where_; }

 private:
  friend void detail::locate(SolveError& error, Whereabouts place);

  [[gnu::cold]] void locate(Whereabouts place) {
    constexpr std::size_t shown_at_each_end = 12;
    where_ = std::move(place);
    const std::vector<NodeId>& path = where_.path;
    if (path.empty()) return;
    std::string text = message_of(cause_);
    text.append("\n  in node ").append(std::to_string(path.back()));
    text.append(", at depth ").append(std::to_string(where_.depth));
    if (!where_.description.empty()) text.append(": ").append(where_.description);
    const bool whole = path.size() > where_.depth;
    text += whole ? "\n  path:" : "\n  path (the checker knows all of it): ... >";
    for (std::size_t at = 0; at < path.size(); ++at) {
      if (at < shown_at_each_end || at + shown_at_each_end >= path.size()) {
        text.append(at == 0 ? " " : " > ").append(std::to_string(path[at]));
      } else if (at == shown_at_each_end) {
        text += " > ...";
      }
    }
    std::runtime_error::operator=(std::runtime_error(text));
  }

  static std::string message_of(const std::exception_ptr& cause) {
    try {
      std::rethrow_exception(cause);
    } catch (const std::exception& error) {
      return error.what();
    } catch (...) {
      return "the solve was ended by an exception that is no std::exception";
    }
  }

  std::exception_ptr cause_;
  Whereabouts where_;
};

inline void detail::locate(SolveError& error, Whereabouts place) { error.locate(std::move(place)); }

/// The SolveError that `solve` throws. It keeps the incumbent within the caller's reach.
template <class P>
class Aborted : public SolveError {
 public:
  Aborted(const std::exception_ptr& cause, Result<P> result)
      : SolveError(cause), result_(std::make_shared<const Result<P>>(std::move(result))) {}

  /// The incumbent and the counters. It claims no bound, as the search went wrong.
  const Result<P>& result() const { return *result_; }

 private:
  std::shared_ptr<const Result<P>> result_;
};

}  // namespace bnb
