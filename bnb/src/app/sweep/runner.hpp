#pragma once

#include <nlohmann/json_fwd.hpp>

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "grid.hpp"

namespace bnb::app::detail {

/// Turns runs into rows. Its members may be called side by side.
class Runner {
 public:
  /// `memory` is the limit of a run that states none.
  Runner(const Grid& grid, std::size_t memory, const std::atomic<bool>* cancel);

  struct Listener {
    Arguments::Warn warning;
    /// Told as soon as the instance is loaded.
    std::function<void(const std::string&)> group = {};
  };

  /// An exception gives an error row, and cancellation null. `alone`: the process does this run and then exits.
  nlohmann::json row(std::size_t run, const Listener& listener, bool alone) const;
  /// `group` is empty if it is not known.
  nlohmann::json error_row(std::size_t run, const std::string& message, const std::string& group, double seconds) const;

  double time_limit(std::size_t run) const;
  std::size_t memory_limit(std::size_t run) const;
  bool cancelled() const { return cancel_ && cancel_->load(); }
  /// The version and a digest of the program file.
  const std::string& build() const { return build_; }

 private:
  nlohmann::json row_of(std::size_t run, const Arguments& arguments, const Answer& answer,
                        const std::string& group) const;

  const Grid& grid_;
  std::size_t memory_;
  const std::atomic<bool>* cancel_;
  std::string build_;
};

/// Where finished runs go.
struct Outlet {
  std::function<void(const nlohmann::json&)> row;
  Arguments::Warn warning;
  /// Called in each forked child.
  std::function<void()> forked;
};

/// Each in a process of its own, `jobs` at a time, watched by the calling thread.
void run_isolated(const Runner& runner, const std::vector<std::size_t>& runs, int jobs, const Outlet& outlet);

}  // namespace bnb::app::detail
