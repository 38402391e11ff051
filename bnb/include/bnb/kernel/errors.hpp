#pragma once

#include <bnb/kernel/result.hpp>

#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace bnb {

/// A plugin or a selector broke the kernel's contract: a NaN bound, say, or a handle to a closed node.
class ContractError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// A solve was ended by an exception from a plugin, a selector or an observer.
class SolveError : public std::runtime_error {
 public:
  explicit SolveError(const std::exception_ptr& cause) : std::runtime_error(message_of(cause)) { cause_ = cause; }

  /// What was thrown, for std::rethrow_exception.
  const std::exception_ptr& cause() const { return cause_; }

 private:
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
};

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
