// usage: bench-reading [MAP SCENARIO]...
// Without arguments: the processor time and peak memory of loading made-up files of each format, at one and at ten
// times the million cells of the largest benchmark map, and of refusing files that pass a limit. Each runs in its own
// process. With arguments: loads each map with its scenario, prints any warning, and fails if there is one.

#include <bnb/cbs/files.hpp>
#include <bnb/knapsack/read.hpp>
#include <bnb/mapf/generate.hpp>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <ctime>
#include <functional>
#include <numeric>
#include <random>

#include "bnb/text/scratch_folder.hpp"

namespace {

using namespace bnb;
namespace fs = std::filesystem;
using Writer = std::function<void(std::ostream&)>;

rusage in_a_process(const std::function<void()>& work) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
      _exit(1);
    }
    _exit(0);
  }
  int status = 1;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) throw std::runtime_error("a run failed");
  return usage;
}

/// The best of three runs.
void measure(const std::string& title, const Writer& write, const std::function<void(const fs::path&)>& load) {
  const ScratchFolder folder;
  const fs::path file = folder / "input";
  in_a_process([&] {
    std::ofstream out(file);
    write(out);
  });
  double seconds = 1e9;
  double peak = 0;
  for (int run = 0; run < 3; ++run) {
    const rusage usage = in_a_process([&] { load(file); });
    seconds = std::min(seconds, static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                                    static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6);
    peak = static_cast<double>(usage.ru_maxrss) / 1024;
  }
  std::printf("%-36s %9.1f %9.3f %9.0f\n", title.c_str(), static_cast<double>(fs::file_size(file)) / (1 << 20), seconds,
              peak);
}

void load_map(const fs::path& file) { cbs::load_map(file); }

mapf::Graph open_grid(int width, int height) {
  return mapf::Graph::grid(width, height, std::vector(static_cast<std::size_t>(width) * height, true));
}

/// Each agent crosses a row of its own, 1,000 cells long.
mapf::Instance lanes(int agents) {
  mapf::Instance instance{open_grid(1000, agents), {}};
  for (int row = 0; row < agents; ++row) instance.tasks.push_back({1000 * row, 1000 * row + 999});
  return instance;
}

void measure_formats(int scale) {
  const int thousands = 1000 * scale;
  const std::string times = ", " + std::to_string(scale) + "x";
  const Writer map = [&](std::ostream& out) {
    std::mt19937 random(1);
    out << "type octile\nheight " << thousands << "\nwidth 1000\nmap\n";
    for (int cell = 1; cell <= 1000 * thousands; ++cell)
      out << (random() % 5 == 0 ? "@" : ".") << (cell % 1000 == 0 ? "\n" : "");
  };
  measure("map of 1M cells" + times, map, load_map);

  const Writer scenario = [&](std::ostream& out) {
    mapf::write_scenario(out, mapf::generate_instance(open_grid(400, 400), 10 * thousands, 1), "m");
  };
  measure("scenario of 10k agents" + times, scenario,
          [](const fs::path& file) { cbs::load_instance(open_grid(400, 400), "m", file); });

  const Writer ring = [&](std::ostream& out) {
    out << "<graphml><graph edgedefault='directed'>\n";
    for (int node = 0, nodes = 100 * thousands; node < nodes; ++node) {
      out << "<node id='" << node << "'/><edge source='" << node << "' target='" << (node + 1) % nodes << "'/>\n";
    }
    out << "</graph></graphml>\n";
  };
  measure("GraphML of 100k nodes" + times, ring, load_map);

  for (const auto name : mapf::plan_format_names) {
    const bool halved = name == "yaml";  // or the larger file would pass the limit on its size
    const int agents = halved ? thousands / 2 : thousands;
    const Writer plan = [&](std::ostream& out) {
      const auto instance = lanes(agents);
      mapf::Plan paths(agents, mapf::Path(1000));
      for (int agent = 0; agent < agents; ++agent) std::iota(paths[agent].begin(), paths[agent].end(), 1000 * agent);
      mapf::write_plan(out, *mapf::plan_format_named(name), instance.graph, paths);
    };
    const auto load = [&](const fs::path& file) {
      if (const auto fault = cbs::load_plan(file, lanes(agents)).fault) throw std::runtime_error(fault->message);
    };
    measure(std::string(name) + " plan of " + (halved ? "500k" : "1M") + " steps" + times, plan, load);
  }
}

void measure_refusal(const std::string& title, const std::string& start, const std::string& piece, int pieces,
                     const std::function<void(const fs::path&)>& load) {
  const Writer write = [&](std::ostream& out) {
    out << start;
    for (int count = 0; count < pieces; ++count) out << piece;
  };
  measure("refused: " + title, write, [&](const fs::path& file) {
    try {
      load(file);
    } catch (const app::InputError& error) {
      if (error.cause().find("limit") != std::string::npos || error.cause().find("at most") != std::string::npos)
        return;
    }
    throw std::runtime_error(title + " was not refused for a limit");
  });
}

void measure_refusals() {
  const auto load_plan = [](const fs::path& file) { cbs::load_plan(file, lanes(1)); };
  measure_refusal("cells", "height 2000000000\nwidth 2000000000\nmap\n", ".", 3, load_map);
  measure_refusal("cells, all there", "height 15000\nwidth 15000\nmap\n", std::string(15'000, '.') + '\n', 15'000,
                  load_map);
  measure_refusal("items", "10000001 9\n", "1000 1000\n", knapsack::Instance::most_items + 1,
                  [](const fs::path& file) { knapsack::load_instance(file); });
  measure_refusal("agents", "", "0\tm\t9\t9\t0\t0\t1\t1\t1\n", mapf::max_agents + 1,
                  [](const fs::path& file) { cbs::load_instance(open_grid(9, 9), "m", file); });
  measure_refusal("line length", "", std::string(1 << 20, '.'), 100, load_map);
  measure_refusal("XML nesting", "<graphml>", "<a>", 1'000'000, load_map);
  measure_refusal("JSON nesting", "{\"a\":", "[", 1'000'000, load_plan);
  measure_refusal("plan steps", "agents,solution_plan\n1,", "60000000w", 9, load_plan);
  measure_refusal("plan steps on a graph", "{\"paths\":[[", "1,1,1,1,", mapf::max_plan_steps / 4 + 1,
                  [](const fs::path& file) {
                    cbs::load_plan(file, {mapf::Graph::named({"1"}, {}), {{0, 0}}});
                  });
}

int load_all(const std::vector<std::string>& files) {
  int warnings = 0;
  const mapf::Warn warn = [&](const std::string& warning) {
    std::printf("warning: %s\n", warning.c_str());
    ++warnings;
  };
  for (std::size_t at = 0; at < files.size(); at += 2) {
    const std::clock_t start = std::clock();
    const auto instance = cbs::load_instance(files[at], files.at(at + 1), {}, warn);
    std::printf("%8.2f ms %6d agents  %s\n", 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
                instance.agents(), files[at + 1].c_str());
  }
  return warnings == 0 ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc > 1) return load_all({argv + 1, argv + argc});
  std::printf("%-36s %9s %9s %9s\n", "", "file MiB", "seconds", "peak MiB");
  measure_formats(1);
  measure_formats(10);
  measure_refusals();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
