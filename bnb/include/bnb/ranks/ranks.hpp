#pragma once

#include <bnb/ranks/detail/rank.hpp>

namespace bnb {

/// For Options::ranks. All ranks call `solve` with the same problem and options, and search one tree. The problem needs
/// what a Checkpoint needs. Every rank's result has the status and both bounds, and rank 0's has all the rest.
struct Ranks {
  /// It must outlive the solve.
  Transport* transport;
  /// As Checkpoint::identity: the ranks must agree on it.
  std::string identity = {};

  template <class P, class Value>
  std::unique_ptr<detail::Extension<Value>> operator()(const P& problem, const Options<P>& given,
                                                       detail::Settings<Value>& options) const {
    const std::string name = "rank " + std::to_string(transport->rank());
    std::unique_ptr<detail::Checkpointer<P>> checkpointer;
    try {
      if (options.deterministic) throw std::invalid_argument("a search on several ranks cannot be deterministic");
      if (const auto* checkpoint = given.checkpoint.template target<Checkpoint>()) {
        checkpointer = std::make_unique<detail::Checkpointer<P>>(*checkpoint, problem, options, transport->rank());
      }
    } catch (const std::exception& error) {
      first_of(name + ": " + error.what());
      throw;
    }
    agree({});

    std::string terms = detail::terms_of(problem, options, identity) + "\nthreads " + std::to_string(options.threads);
    if (checkpointer) terms += "\ncheckpoint " + std::to_string(checkpointer->checksum());
    const std::string difference = detail::first_difference(first_of(terms), terms);
    agree(difference.empty() ? "" : name + " was given another search than rank 0: " + difference);

    const auto wants_events = [](const auto* observer) { return observer->interests().events; };
    const bool central = options.check || std::ranges::any_of(options.observers, wants_events);
    return std::make_unique<detail::Rank<P>>(*transport, first_of(central ? "1" : "0") == "1", std::move(checkpointer),
                                             options);
  }

 private:
  std::string first_of(std::string text) const { return detail::Agreement{*transport}.first_of(std::move(text)); }

  void agree(std::string error) const {
    if (error = first_of(std::move(error)); !error.empty()) throw RanksError(error);
  }
};

}  // namespace bnb
