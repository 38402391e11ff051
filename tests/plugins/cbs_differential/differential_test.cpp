// Holds every bound and verdict of CBS against optima that are known apart, under drawn options and mishaps.
// BNB_SEED is the first instance. BNB_INSTANCES is how many follow, unless BNB_SECONDS says how long to go on.
#include "bnb/text/scratch_folder.hpp"
#include "trial.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>

namespace bnb::cbs::test {
namespace {

constexpr int trials_an_instance = 20;
/// These follow for every third seed, on another instance.
constexpr int trials_under_closures = 12;
/// A solve has half a second, so this allows for sanitizers and a busy machine.
constexpr unsigned watchdog_seconds = 30;

std::int64_t setting(const char* name, std::int64_t usual) {
  const char* const text = std::getenv(name);
  return text ? std::stoll(text) : usual;
}

/// Written before each trial, as a signal handler can format nothing.
std::array<char, 128> last_words;

extern "C" void end_hung_trial(int /*signal*/) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, last_words.data(), std::strlen(last_words.data()));
  std::abort();
}

}  // namespace

TEST_CASE("no method of CBS states a false bound, whatever the options and whatever goes wrong") {
  const std::int64_t first = setting("BNB_SEED", 0);
  const std::int64_t instances = setting("BNB_INSTANCES", 150);
  const std::chrono::seconds duration(setting("BNB_SECONDS", 0));
  const auto end = std::chrono::steady_clock::now() + duration;
  const ScratchFolder folder;
  std::signal(SIGALRM, end_hung_trial);
  solve(mapf::test::tiny_instance(2), {.node_limit = 1, .threads = 3});  // lets oneTBB make its own allocations

  Coverage coverage;
  std::int64_t seed = first;
  for (; duration.count() > 0 ? std::chrono::steady_clock::now() < end : seed < first + instances; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Composed known = mapf::test::composed_instance(random);
    const int trials = trials_an_instance + (seed % 3 == 0 ? trials_under_closures : 0);
    for (int trial = 0; trial < trials; ++trial) {
      CAPTURE(trial);
      if (trial == trials_an_instance) known = mapf::test::composed_instance(random, true);
      std::snprintf(last_words.data(), last_words.size(), "Trial %d of seed %td ignores its time limit.\n", trial,
                    seed);
      alarm(watchdog_seconds);
      Trial(known, random, coverage).run(folder / "saved");
      alarm(0);
    }
  }

  std::printf("%9td instances\n", seed - first);
  for (const auto& [kind, count] : coverage.solves) {
    std::printf("%9td solves %s\n", count, kind.c_str());
    CHECK_MESSAGE(count > 0, "no solve was ", kind);
  }
  std::printf("%-16s %10s %10s %10s\n", "method", "slices", "bounds", "tight");
  for (std::size_t index = 0; index < methods.size(); ++index) {
    const Method& method = methods[index];
    const auto& [slices, bounds, tight_bounds] = coverage.of_method[index];
    std::printf("%-16s %10td %10td %10td\n", method.name.data(), slices.load(), bounds.load(), tight_bounds.load());
    CAPTURE(method.name);
    CHECK((slices > 0 || !method.runs_in_slices));
    CHECK((bounds > 0 || !method.states_bounds));
  }
}

}  // namespace bnb::cbs::test
