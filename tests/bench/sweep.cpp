// usage: bench-sweep BNB-KNAPSACK [RUNS]
// The time and peak memory of a sweep of RUNS (100,000) small knapsack runs and of a tenth as many, and the time to
// resume each. Then the speed-up from one job to one a core, on runs of about 300,000 nodes each.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <random>
#include <thread>
#include <vector>

#include "bnb/text/scratch_folder.hpp"

namespace {

using Words = std::vector<std::string>;

struct Cost {
  double seconds = 0;
  double mebibytes = 0;
};

Cost run(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  const auto began = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) {
    execv(pointers[0], pointers.data());
    _exit(127);
  }
  int status = 1;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) throw std::runtime_error("the sweep failed");
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

/// A sweep of strongly correlated knapsacks, which are hard for their size.
Words sweep_of(const std::string& program, const ScratchFolder& folder, int files, int items) {
  Words words = {program, "sweep", "--quiet"};
  std::mt19937 random(items);
  for (int file = 0; file < files; ++file) {
    std::string text = std::to_string(items) + ' ' + std::to_string(items * 2500) + '\n';
    for (int item = 0; item < items; ++item) {
      const auto weight = 1 + random() % 10'000;
      text += std::to_string(weight + 1000) + ' ' + std::to_string(weight) + '\n';
    }
    words.push_back(folder.write(std::to_string(file), text));
  }
  return words;
}

void many_runs(const std::string& program, int runs) {
  const ScratchFolder folder;
  const int files = std::max(runs / 100, 1);
  const Words sweep = sweep_of(program, folder, files, 12);
  const Words options = {"--selector", "dfs", "dive", "--seed", "1..50", "--out", folder / "out"};
  const Cost first = run(sweep, options);
  const Cost again = run(sweep, options);
  std::printf("%7d runs: %6.2f s, %5.1f MiB at most; resumed in %5.2f s, %5.1f MiB\n", files * 100, first.seconds,
              first.mebibytes, again.seconds, again.mebibytes);
}

void speed_up(const std::string& program, int files) {
  const ScratchFolder folder;
  const Words sweep = sweep_of(program, folder, files, 300);
  const unsigned cores = std::max(2U, std::thread::hardware_concurrency());
  const auto best_of_three = [&](unsigned jobs) {
    double best = 1e9;
    for (int round = 0; round < 3; ++round) {
      std::filesystem::remove(folder / "out");
      const Words options = {"--node-limit", "300000", "--jobs", std::to_string(jobs), "--out", folder / "out"};
      best = std::min(best, run(sweep, options).seconds);
    }
    return best;
  };
  const double serial = best_of_three(1);
  const double parallel = best_of_three(cores);
  std::printf("%7d runs: %6.2f s with 1 job, %.2f s with %u: %.2f times as fast\n", files, serial, parallel, cores,
              serial / parallel);
}

}  // namespace

int main(int argc, char** argv) {
  const int runs = argc == 3 ? std::atoi(argv[2]) : 100'000;
  if (argc < 2 || argc > 3 || runs < 1000) {
    std::fprintf(stderr, "usage: bench-sweep BNB-KNAPSACK [RUNS, at least 1000]\n");
    return 2;
  }
  many_runs(argv[1], runs / 10);
  many_runs(argv[1], runs);
  speed_up(argv[1], std::max(runs / 500, 4));
}
