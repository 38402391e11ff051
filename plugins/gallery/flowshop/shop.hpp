#pragma once

#include <bnb/app/text.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace flowshop {

using Time = std::int32_t;
using Job = std::int16_t;

/// Jobs that each pass through all machines in turn. Within the limits, every makespan and bound fits a Time.
struct Shop {
  static constexpr int most_jobs = 1000, most_machines = 100;
  static constexpr Time longest = 1'000'000;

  int jobs = 0, machines = 0;
  std::vector<Time> times;  // job by job

  Time time(int job, int machine) const { return times[job * machines + machine]; }

  /// When the last job leaves the last machine.
  Time makespan(std::span<const Job> order) const {
    std::vector<Time> done(machines);
    for (const Job job : order) {
      Time now = 0;
      for (int machine = 0; machine < machines; ++machine) {
        now = done[machine] = std::max(now, done[machine]) + time(job, machine);
      }
    }
    return done.back();
  }
};

/// Reads a row of times for each machine, as Taillard has it, or for each job, also as pairs of a machine and a time.
/// `which` counts from 1, and may be left out if the file holds one instance. Throws bnb::app::InputError.
Shop read_shop(const bnb::app::Text& text, std::optional<int> which = {});

}  // namespace flowshop
