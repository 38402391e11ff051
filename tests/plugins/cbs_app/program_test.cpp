#include "bnb/app/child.hpp"

namespace {

/// Two agents exchange the ends of a corridor with one bay. One takes 6 steps by way of the bay, and the other waits
/// once for it and takes 5.
struct Corridor : Shell {
  Corridor() {
    write("bay.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n@@.@@\n");
    write("bay.scen", "version 1\n0\tbay.map\t5\t2\t0\t0\t4\t0\t4\n0\tbay.map\t5\t2\t4\t0\t0\t0\t4\n");
  }
};

}  // namespace

TEST_CASE_FIXTURE(Corridor, "every preset and selector proves the optimum") {
  for (const std::string options : {"--preset paper --selector ", "--preset fast --selector "}) {
    for (const std::string selector : {"bfs", "dfs", "id", "dive", "mc-dive:queue=3", "plunge"}) {
      const std::string line = "solve -m bay.map -a bay.scen -k 2 --warm-start lacam --check --json - " + options;
      const Json result = expect(line + selector, 0).json();
      CHECK(result["status"] == "optimal");
      CHECK(result["objective"] == 11);
      CHECK(result["solution"]["paths"][1][0] == Json::array({4, 0}));
    }
  }
}

TEST_CASE_FIXTURE(Corridor, "switches override the preset, and the result shows what was in force") {
  const Json paper = expect("solve -a bay.scen --preset paper --json -", 0).json()["options"];
  CHECK(paper["bypass"] == "on");
  CHECK(paper["corridor"] == "off");
  CHECK(paper["warm-start"] == "none");
  CHECK(paper["agents"] == 2);
  CHECK(paper["map"] == "bay.map");
  CHECK(expect("solve -a bay.scen --preset paper --corridor on --json -", 0).json()["options"]["corridor"] == "on");
  expect("solve -a bay.scen --preset paper --node-limit 0", 4);
  expect("solve -a bay.scen --preset quick", 2, {"fast, paper"});
}

TEST_CASE_FIXTURE(Corridor, "a plan in each format validates, starts a search and is a witness") {
  for (const std::string format : {"json", "paths", "visualizer", "tracker", "yaml"}) {
    expect("solve -a bay.scen --plan plan --plan-format " + format, 0);
    expect("validate -m bay.map -a bay.scen --plan plan", 0, {"cost 11, makespan 6"});
    expect("solve -a bay.scen --preset paper --warm-start plan --node-limit 0", 0, {"objective  11"});
    expect("solve -a bay.scen --witness plan", 0, {"checked"});
  }
  expect("solve -a bay.scen --warm-start plan --plan plan", 2, {"overwrite"});
  expect("solve -a bay.scen --plan bay.map", 2, {"overwrite"});
  expect("solve -a bay.scen --plan-format paths", 2, {"--plan"});
}

TEST_CASE_FIXTURE(Corridor, "agents that disappear are an instance of their own in solve, validate and sweep") {
  write("one-goal.scen", "version 1\n0\tbay.map\t5\t2\t0\t0\t2\t1\t3\n0\tbay.map\t5\t2\t4\t0\t2\t1\t3\n");
  expect("solve -a one-goal.scen", 3, {"share the goal"});
  for (const std::string preset : {"paper", "fast"}) {
    expect("solve -a one-goal.scen --at-goal disappear --check --plan plan --preset " + preset, 0, {"objective  7"});
  }
  expect("validate -a one-goal.scen --plan plan --at-goal disappear", 0, {"cost 7, makespan 4"});
  expect("validate -a one-goal.scen --plan plan", 1, {"both at (2,1) at time 4"});
  expect("sweep -a one-goal.scen --out rows", 0);
  expect("sweep -a one-goal.scen --at-goal stay disappear --out rows", 0);
  CHECK(std::ranges::count(read("rows"), '\n') == 2);
  expect("report rows", 0);
}

TEST_CASE_FIXTURE(Corridor, "closures are part of the instance in every command") {
  // One agent passes the middle at time 10, and the other two steps later.
  write("closed.csv", "x,y,first,last\n2,0,0,9\n");
  write("parked.json", R"({"paths": [[[2, 1]]]})");
  expect("solve -a bay.scen --plan open --certificate proof --checkpoint saved", 0);
  expect("solve -a bay.scen --blocked closed.csv --check --plan plan", 0, {"objective  27", "1 closure"});
  expect("validate -a bay.scen --blocked closed.csv --plan plan", 0, {"cost 27"});
  expect("validate -a bay.scen --blocked closed.csv --plan open", 1,
         {"(2,0) at time 2, which is closed from time 0 to 9"});
  expect("validate -a bay.scen --obstacles parked.json --plan open", 1, {"obstacle 0 are both at (2,1) at time 3"});
  expect("solve -a bay.scen --blocked closed.csv --warm-start open", 2, {"the plan is invalid"});
  expect("solve -a bay.scen --obstacles parked.json", 3, {"block each other"});
  expect("solve -a bay.scen --blocked parked.json", 2, {"parked.json:1: "});

  const std::string reason = "a certificate cannot cover blocked cells or obstacles";
  expect("solve -a bay.scen --blocked closed.csv --certificate other", 2, {reason});
  expect("verify -a bay.scen --obstacles parked.json --certificate proof", 2, {reason});
  expect("solve -a bay.scen --blocked closed.csv --checkpoint saved", 2, {"--blocked"});
  expect("sweep -a bay.scen --out rows", 0);
  for (const char* last : {"9", "9", "8"}) {
    write("closed.csv", std::string("x,y,first,last\n2,0,0,") + last);
    expect("sweep -a bay.scen --blocked closed.csv --out rows", 0);
  }
  CHECK(std::ranges::count(read("rows"), '\n') == 3);
  expect("report rows", 0);
}

TEST_CASE_FIXTURE(Corridor, "a checkpoint resumes under either preset, and only for its own instance and options") {
  write("open.map", "type octile\nheight 6\nwidth 6\nmap\n......\n..@...\n......\n...@..\n......\n......\n");
  expect("generate -m open.map -k 15 --seed 2 --out crowd.scen", 0);
  const Json optimum = expect("solve -a crowd.scen --json -", 0).json()["objective"];
  for (const std::string preset : {"paper", "fast"}) {
    const std::string line = ("solve -a crowd.scen --check --preset " + preset + " --checkpoint ").append(preset);
    CHECK(run(line + " --node-limit 3 --json -").json()["expanded"] == 3);
    CHECK(run(line + " --node-limit 2 --selector dive --threads 2 --json -").json()["expanded"] == 5);
    CHECK(expect(line + " --json -", 0).json()["objective"] == optimum);
    expect(line, 0, {"optimal", "resumed"});
  }
  const std::string saved = read("paper");
  expect("solve -a crowd.scen --checkpoint paper", 2, {"paper: ", "'--preset paper'"});
  expect("solve -a crowd.scen -k 14 --preset paper --checkpoint paper", 2, {"'--agents 15'", "'--agents 14'"});
  expect("solve -a crowd.scen --preset paper --at-goal disappear --checkpoint paper", 2, {"--at-goal"});
  expect("solve -a bay.scen --preset paper --checkpoint paper", 2, {"another search"});
  expect("solve -a bay.scen --checkpoint open.map", 2, {"no checkpoint"});
  expect("solve -a bay.scen --checkpoint-every 1", 2, {"needs --checkpoint"});
  expect("sweep -a bay.scen --out rows --checkpoint paper", 2, {"solve"});

  const auto full_disk = [] {
    const rlimit small{100, 100};
    setrlimit(RLIMIT_FSIZE, &small);
  };
  const Ended unsaved = run("solve -a crowd.scen --preset paper --checkpoint paper -q", {.prepare = full_disk});
  CHECK(unsaved.code == 2);
  CHECK(unsaved.err.find("not saved") != std::string::npos);
  CHECK(read("paper") == saved);
}

TEST_CASE_FIXTURE(Corridor, "an invalid plan fails validation, and is bad input as a warm start") {
  write("plan", "Agent 0: (0,0)->(0,1)->(0,2)->(0,3)->(0,4)->\nAgent 1: (0,4)->(0,3)->(0,2)->(0,1)->(0,0)->\n");
  expect("validate -a bay.scen --plan plan", 1, {"invalid", "time 2"});
  expect("solve -a bay.scen --warm-start plan", 2, {"plan:", "time 2"});
}

TEST_CASE_FIXTURE(Corridor, "a plan's page may not replace the map that the scenario names") {
  const std::string map = read("bay.map");
  expect("solve -a bay.scen --plan plan", 0);
  expect("validate -a bay.scen --plan plan --html bay.map", 2, {"bay.map"});
  CHECK(read("bay.map") == map);
}

TEST_CASE_FIXTURE(Corridor, "a graph is solved, and a format for grids cannot hold its plan") {
  write("arc.graphml", R"(<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/>
                          <edge source="a" target="b"/></graph></graphml>)");
  write("there", "a b\n");
  write("back", "b a\n");
  CHECK(expect("solve -m arc.graphml -a there --json -", 0).json()["solution"]["paths"][0][1] == "b");
  expect("solve -m arc.graphml -a back --plan plan", 3, {"reach"});
  CHECK(!std::filesystem::exists(path() / "plan"));
  expect("solve -m arc.graphml -a there --plan plan --plan-format paths", 2, {"json"});
  expect("solve -a there", 2, {"--map"});
}

TEST_CASE_FIXTURE(Corridor, "generate draws by count or occupancy, and a seed repeats") {
  const std::string drawn = expect("generate --map bay.map --agents 3 --seed 4 --out -", 0).out;
  expect("generate --map bay.map --occupancy 0.5 --seed 4 --out drawn.scen", 0);
  CHECK(read("drawn.scen") == drawn);
  CHECK(expect("generate --map bay.map --agents 3 --seed 5 --out -", 0).out != drawn);
  expect("solve -a drawn.scen -k 1", 0);
  expect("generate --map bay.map --agents 7 --out drawn.scen", 2);
  expect("generate --map bay.map --out drawn.scen", 2, {"--occupancy"});
  expect("generate --map bay.map --agents 1 --out bay.map", 2, {"overwrite"});
  CHECK(read("drawn.scen") == drawn);
}

TEST_CASE_FIXTURE(Corridor, "a sweep finds each scenario's map, and knows it by its content") {
  const std::string sweep = "sweep --scen bay.scen --agents 1 2 --bypass on off --out out";
  expect(sweep, 0, {"4 done now"});
  for (const Json& row : rows("out")) {
    CHECK(row["group"] == "bay (" + row["options"]["agents"].dump() + ')');
    CHECK(row["objective"] == (row["options"]["agents"] == 1 ? 4 : 11));
  }
  std::filesystem::create_directory(path() / "maps");
  std::filesystem::rename(path() / "bay.map", path() / "maps/bay.map");
  expect(sweep, 2, {"bay.map", "--map-dir"});
  expect(sweep + " --map-dir maps", 0, {"0 done now"});
  write("maps/bay.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n.....\n");
  expect(sweep + " --map-dir maps", 0, {"4 done now"});
}

TEST_CASE_FIXTURE(Corridor, "an instance in one file needs no map, and its schedule has its names") {
  write("bay.yaml",
        "map: {dimensions: [5, 2], obstacles: [[0, 1], [1, 1], [3, 1], [4, 1]]}\n"
        "agents: [{name: east, start: [0, 0], goal: [4, 0]}, {name: west, start: [4, 0], goal: [0, 0]}]\n");
  write("bay.txt", "2 5\n. . . . .\n@ @ . @ @\n2\n0 0 0 4\n0 4 0 0\n");
  expect("solve -a bay.yaml --plan plan --plan-format yaml", 0, {"objective  11"});
  CHECK(read("plan").find("  west:\n") != std::string::npos);
  for (const std::string scenario : {"bay.yaml", "bay.txt", "bay.scen", "bay.yaml -m bay.map"}) {
    expect("validate --plan plan -a " + scenario, 0, {"cost 11"});
  }
  expect("sweep --scen bay.yaml bay.txt --agents 1 2 --out out", 0, {"4 done now"});
  write("open.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n.....\n");
  expect("solve -a bay.yaml -m open.map", 2, {"leave out --map"});
}

TEST_CASE_FIXTURE(Corridor, "only an input that release 0.1 read otherwise has a new identity") {
  const auto graph = [](const std::string& data) {
    return "<graphml><graph edgedefault='directed'><node id='a'/><node id='b'/><edge source='a' target='b'>" + data +
           "</edge></graph></graphml>";
  };
  write("there", "a b\n");
  write("arrow", graph("<data key='d'><y:Arrows source='none' target='standard'/></data>"));
  write("line", graph("<data key='d'><y:Arrows source='none' target='none'/></data>"));
  write("timed", graph("<data key='duration'>3</data>"));
  const auto identity = [&](const std::string& map, const std::string& options, int code) {
    expect("sweep --scen there --map " + map + options + " --out " + map + ".rows", code);
    return rows(map + ".rows").back()["input"].get<std::string>();
  };
  // As release 0.1.0 names these instances.
  CHECK(identity("arrow", "", 0) == "b01f6c77e928ffa5");
  CHECK(identity("line", "", 0) != "895343ef3b4e7bb4");
  CHECK(identity("timed", "", 1) != "ea91907c14663873");
  expect("sweep --scen there --map arrow --unit-edges off --out arrow.rows", 0, {"0 done now"});
  expect("solve -a there -m timed --unit-edges", 0, {"objective  1"});
}

TEST_CASE_FIXTURE(Corridor, "a certificate proves the result, whatever found it") {
  for (const std::string options : {"", "--threads 3", "--preset paper", "--check --selector dive"}) {
    expect("solve -a bay.scen --certificate proof " + options, 0, {"certified  bound 11: the solution is optimal"});
    expect("verify -a bay.scen --certificate proof", 0, {"verified: the plan costs 11, which is optimal"});
  }
  CHECK(expect("solve -a bay.scen --certificate proof --json -", 0).json()["certified_bound"] == 11);
  CHECK(!expect("solve -a bay.scen --json -", 0).json().contains("certified_bound"));
  const Json verdict = expect("verify -a bay.scen --certificate proof --json -", 0).json();
  CHECK(verdict == Json::parse(R"({"format": 1, "valid": true, "fault": null, "bound": 11, "objective": 11})"));

  write("wide.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n.....\n");
  expect("verify -m wide.map -a bay.scen --certificate proof", 1, {"false certificate: line "});
  expect("verify -a bay.scen --certificate proof --at-goal disappear", 1, {"--at-goal"});
  expect("verify -a bay.scen --certificate bay.scen", 2, {"bay.scen:1: expected 'mapf-certificate'"});
  expect("verify -a bay.scen --certificate proof --json bay.map", 2, {"overwrite"});
  expect("solve -a bay.scen --certificate bay.map", 2, {"overwrite"});
  expect("sweep -a bay.scen --certificate proof --out rows", 2, {"certificate"});
}

TEST_CASE_FIXTURE(Corridor, "a search that ends early certifies its gap, or says that nothing is certified") {
  const Json gap =
      expect("solve -a bay.scen --preset paper --warm-start lacam --node-limit 0 --certificate proof --json -", 0)
          .json();
  const Json verdict = expect("verify -a bay.scen --certificate proof --json -", 0).json();
  CHECK(verdict["bound"] == gap["certified_bound"]);
  CHECK(verdict["bound"] == gap["bound"]);
  CHECK(verdict["objective"] == gap["objective"]);

  expect("solve -a bay.scen --preset paper --node-limit 0 --certificate none", 4, {"certified  nothing"});
  write("wall.map", "type octile\nheight 2\nwidth 5\nmap\n..@..\n@@@@@\n");
  CHECK(expect("solve -m wall.map -a bay.scen --certificate none --json -", 3).json().at("certified_bound").is_null());
  CHECK(!std::filesystem::exists(path() / "none"));
}

TEST_CASE_FIXTURE(Corridor, "what certifying finds and proves after the search's time is in the result") {
  // The paper's solver cannot prove that two agents pass each other on this long way, and prices can.
  write("long.map",
        "type octile\nheight 2\nwidth 24\nmap\n" + std::string(24, '.') + "\n@@." + std::string(21, '@') + '\n');
  write("long.scen", "version 1\n0\tlong.map\t24\t2\t0\t0\t23\t0\t23\n0\tlong.map\t24\t2\t23\t0\t0\t0\t23\n");
  const Json result =
      expect("solve -a long.scen --preset paper --warm-start lacam -t 2 --certificate proof --plan plan --json -", 0)
          .json();
  const Json verdict = expect("verify -a long.scen --certificate proof --json -", 0).json();
  CHECK(verdict["objective"] == result["objective"]);
  CHECK(verdict["bound"] == result["certified_bound"]);
  CHECK(verdict["bound"] <= result["bound"]);
  CHECK((result["status"] == "optimal") == (result["bound"] == 66));
  expect("validate -a long.scen --plan plan", 0, {"cost " + result["objective"].dump()});
}

TEST_CASE_FIXTURE(Corridor, "a certificate past the size limit is refused") {
  write("huge", "mapf-certificate 1\n");
  std::filesystem::resize_file(path() / "huge", (std::uintmax_t{256} << 20) + 1);
  expect("verify -a bay.scen --certificate huge", 2, {"huge", "256 MiB"});
}
