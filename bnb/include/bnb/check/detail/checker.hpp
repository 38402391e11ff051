#pragma once

#include <bnb/check/detail/inspector.hpp>
#include <bnb/check/detail/machine.hpp>
#include <bnb/kernel/errors.hpp>

#include <exception>
#include <optional>

namespace bnb::detail::check {

/// The observer behind Options::check: the inspection of its own solve, and the machine for that and all nested ones.
template <class Value>
class Checker final : public Inspector<Value> {
 public:
  using Inspector<Value>::Inspector;

  Interests interests() const override { return {.events = true, .inspection = true}; }

  void event(const Event<Value>& event, const void* node) override {
    // A plugin may have caught the first one on its way out of a nested solve.
    if (violation_) throw Violation(*violation_);
    try {
      Inspector<Value>::event(event, node);
      machine_.feed(event);
    } catch (Fault& fault) {
      fault.descriptions += this->description(event.node, node);
      throw Violation(violation_.emplace(machine_.report(fault)));
    }
  }

  /// Returns what `search` does, with `checked` filled in, or throws the Violation that ended it.
  AnyResult<Value> supervise(const auto& search) {
    try {
      AnyResult<Value> result = search();
      this->inspect_list(result);
      result.checked = machine_.accepted();
      return result;
    } catch (const Fault& fault) {
      throw machine_.report(fault);
    } catch (SolveError& error) {
      if (violation_) throw Violation(*violation_);
      try {
        std::rethrow_exception(error.cause());
      } catch (const Fault& fault) {
        // The kernel has sent the failed worker's events last, so the machine stands where the inspection failed.
        throw machine_.report(fault);
      } catch (...) {
        complete_path(error);  // It is not the checker's business otherwise.
      }
      throw;
    }
  }

 private:
  void complete_path(SolveError& error) const {
    Whereabouts place = error.where();
    if (place.path.empty()) return;
    place.path = machine_.path_to(place.path.back());
    if (!place.path.empty()) locate(error, std::move(place));
  }

  Machine<Value> machine_;
  std::optional<Violation> violation_;
};

}  // namespace bnb::detail::check
