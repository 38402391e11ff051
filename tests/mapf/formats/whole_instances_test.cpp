#include <bnb/mapf/instance_file.hpp>
#include <bnb/mapf/plan_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <doctest/doctest.h>

#include <sstream>

using namespace bnb::mapf;
using doctest::Contains;

namespace {

using Refusals = std::vector<std::pair<std::string, const char*>>;

const std::string lot_map = "map: {dimensions: [4, 2], obstacles: [[1, 1]]}\n";
const std::string lot_yaml =
    lot_map + "agents:\n- {name: cart, start: [0, 0], goal: [2, 0]}\n- {name: 'no', start: [3, 1], goal: [2, 1]}\n";
const std::string one_agent = "agents: [{start: a, goal: b}]\n";

Instance lot() {
  const Graph grid = grid_from_rows({"....", ".@.."});
  return {grid, {{grid.vertex_at({0, 0}), grid.vertex_at({2, 0})}, {grid.vertex_at({3, 1}), grid.vertex_at({2, 1})}}};
}
const Plan lot_plan{{0, 1, 2}, {6, 6, 5}};

/// Throws its first warning.
InstanceFile strictly(const std::string& text, std::optional<Agent> agents = {}) {
  return read_instance(text, "i", agents, {.warn = [](const std::string& cause) { throw std::runtime_error(cause); }});
}

}  // namespace

TEST_CASE("an instance in one file reads the same however it is written") {
  for (const std::string& text : std::vector<std::string>{
           lot_yaml,
           ("%YAML 1.1\n---\n# ours\nagents:\n- goal:\n  - 2\n  - 0\n  start: !!python/tuple\n  - 0\n  - 0.0\n"
            "- {start: {x: 3, y: 1}, goal: [2, 1]}\nmap:\n  obstacles:\n  - !!python/tuple [1, 1]\n"
            "  dimensions: [4, 2]\ndynamic_obstacles: {}\n---\n"),
           R"({"agents":[{"start":[0,0],"goal":[2,0]},{"start":[3,1],"goal":[2,1]}],
               "map":{"dimensions":[4,2],"obstacles":[[1,1]]}})",
           ("map: {dimensions: [4, &two 2], obstacles: [&o [1, 1], *o]}\n"
            "agents: [&a {start: [0, 0], goal: [*two, 0]}, {<<: [{goal: [2, 1]}, *a], start: [3, 1]}]"),
           "2 4\n. . . .\n. @ . . \n2\n0 0 0 2\n1 3 1 2\n\n",
           "# ours\n2,4\n....\n.@..\n\n2\n0,0,0,2\n1\t3\t1\t2 # the cart",
       }) {
    CAPTURE(text);
    REQUIRE(holds_instance(text));
    const Instance instance = strictly(text).instance;
    CHECK((instance.graph.width() == 4 && instance.graph.size() == 7 && instance.graph.vertex_at({1, 1}) == no_vertex));
    CHECK((instance.tasks == lot().tasks));
    CHECK(strictly(text, 1).instance.agents() == 1);
    CHECK(read_map(text, "i").size() == 7);
    CHECK_THROWS_WITH(strictly(text, 3), Contains("has only 2"));
  }
  for (const char* text : {"2,4\n....\n.@..\n", "1 2\n3 4\n", "version: 1\n# start: here\n", "Agent 0: (0,0)"}) {
    CHECK_FALSE(holds_instance(text));
  }
}

TEST_CASE("a roadmap has its directions, lone vertices and positions") {
  const std::string rest = ", vertices: {c: [5, 6.5], a: [0, 0], b: [1, 0]}, edges: [[a, b, 1]]}\n" + one_agent;
  const Instance directed = strictly("roadmap: {undirected: False, allow_wait_actions: yes" + rest).instance;
  CHECK((directed.tasks == std::vector<Task>{{1, 2}}));
  CHECK((directed.graph.has_edge(1, 2) && !directed.graph.has_edge(2, 1)));
  CHECK(directed.graph.position(0).value().y == 6.5);
  CHECK(strictly("roadmap: {undirected: true" + rest).instance.graph.has_edge(2, 1));
  const std::string long_edge = "roadmap: {undirected: true, edges: [[a, b, 2]]}\n" + one_agent;
  CHECK_THROWS_WITH(strictly(long_edge), Contains("--unit-edges"));
  CHECK(read_instance(long_edge, "i", {}, {.unit_edges = true}).instance.graph.size() == 2);
}

TEST_CASE("what an instance's reader passes over, it warns of") {
  CHECK_THROWS_WITH(strictly(lot_map + "agents:\n- {start: [0, 0], goal: [0, 0], speed: 2}"),
                    "i:3: ignored, as no part of this problem: 'speed'");
  CHECK_THROWS_WITH(strictly("map: {dimensions: [1, 1], obstacles: [[0, 1]]}"), Contains("(0,1) is outside"));
  CHECK_THROWS_WITH(strictly(lot_yaml + "- {name: cart, start: [1, 0], goal: [1, 0]}"), Contains("i:5: two agents"));
  const std::string uneven =
      "roadmap: {undirected: true, edges: [[a, a], [a, b], [b, c]],\n vertices: {a: [0, 0], b: [1, 0], c: [1, 3]}}\n";
  CHECK_THROWS_WITH(strictly(uneven + one_agent), Contains("i:2: the distances between the vertices are ignored"));
  CHECK_THROWS_WITH(strictly("1 2\n. .\n1\n0 0 0 1\n0 1 0 0\n"), Contains("i:5: the file states 1 agents"));
}

TEST_CASE("a bad instance, or one of another problem, gets its line and cause") {
  std::string bomb = "a0: &a0 [x, x]\n";
  std::string chain = "a0: &a0 []\n";
  for (int level = 1; level < 70; ++level) {
    const std::string name = 'a' + std::to_string(level);
    const std::string below = "*a" + std::to_string(level - 1);
    bomb.append(name).append(": &").append(name).append(" [").append(below).append(", ").append(below).append("]\n");
    chain.append(name).append(": &").append(name).append(" [").append(below).append("]\n");
  }
  const Refusals refusals{
      {lot_map + "agents:\n- start: [0, 0]\n  potentialGoals: [[2, 0]]", "i:4: 'potentialGoals' makes this another"},
      {"roadmap: {conflicts: [[0]], edges: [[a, b]]}", "'conflicts' makes this another"},
      {"roadmap: {allow_wait_actions: false}", "'allow_wait_actions' is false"},
      {lot_yaml + "dynamic_obstacles: {a: [{x: 0, y: 0, t: 0}]}", "i:5: 'dynamic_obstacles'"},
      {R"({"mapFile": "m", "agentFile": "a", "taskFile": "t"})", "League of Robot Runners"},
      {"# version for LoRR 2024\n2\n5\n7\n", "League of Robot Runners"},
      {"<?xml version='1.0'?>\n<root><agent start_id='1' goal_id='2'/></root>", "Continuous-CBS"},
      {"roadmap: {edges: [[a, b]]}", "has no 'undirected'"},
      {"roadmap: {undirected: true, edges: [[a, c]]}\n" + one_agent, "i:2: the roadmap has no vertex 'b'"},
      {lot_map, "has no 'agents'"},
      {lot_map + "agents: []", "no agents"},
      {lot_map + lot_yaml, "i:2: the file has 'map' twice"},
      {lot_yaml + "---\n" + lot_yaml, "i:6: the file holds more than one document"},
      {lot_map + "agents:\n- start: [0, 0]\n  goal: [1, 1]", "i:4: the goal (1,1) of agent 0 is on an obstacle"},
      {lot_map + "agents: [{start: [0, 3], goal: [0, 0]}]", "would fit with x and y exchanged"},
      {lot_map + "agents: [{start: [0, 0.5], goal: [0, 0]}]", "i:2: y must be a whole number, not '0.5'"},
      {"map: {dimensions: [2, 2, 2]}", "not a list of 3"},
      {"map: {dimensions: [4097, 4096]}", "the limit is 16777216 cells"},
      {lot_map + "agents:\n\t- start: [0, 0]", "i:3: the YAML is malformed"},
      {lot_map + "agents: &a [*a]", "has no anchor before it"},
      {lot_map + "agents: " + std::string(100'000, '['), "deeper than the limit of 64"},
      {chain + lot_yaml, "i:64: the YAML is nested deeper"},
      {bomb + lot_yaml, "with its aliases written out"},
      {"2 2\n. .\n1\n0 0 0 1\n", "i:3: the map ends after 1 rows"},
      {"1 2\n. . .\n1\n0 0 0 1\n", "i:2: row 1 has 3 cells"},
      {"1 2\n. .\n2\n0 0 0 1\n", "ends after 1 of its 2 agents"},
      {"1 2\n. .\n1\n0 0 1\n", "i:4: expected start row"},
      {"1 2\n. .\n1\n0 0 1 0\n", "has the row, y, first"},
      {"version 1\n", "holds no map"},
  };
  for (const auto& row : refusals) CHECK_THROWS_WITH_AS(strictly(row.first), Contains(row.second), FormatError);
}

TEST_CASE("other programs' plans") {
  const PlanLabels named{.agent_names = {"cart", "no"}};
  const PlanLabels crossed{.agent_names = {"agent1", "agent0"}};
  const auto schedule = [](const std::string& first, const std::string& second) {
    return "cost: 4\nschedule:\n  " + second + ": [{x: 3, y: 1, t: 0}, {t: 2, x: 2, y: 1}]\n  " + first +
           ":\n  - {x: 0, y: 0, t: 0}\n  - {x: 1, y: 0, t: 1}\n  - {x: 2, y: 0, t: 2}\n";
  };
  const std::vector<std::pair<std::string, PlanLabels>> files{
      {schedule("cart", "no"), named},
      {schedule("agent0", "agent1"), named},
      {schedule("agent1", "agent0"), crossed},
      {schedule("agent0", "agent1"), crossed},
      {schedule("cart", "no"), {}},
      {schedule("agent1", "agent2"), {}},
      {"\"agents\",\"lower_cost\",\"path\"\n\"2\",\"3\",\"rr\nwl\"", {}},
      {"0:(0,0,X_PLUS),(3,1,Y_MINUS),\n1:(1,0,X_PLUS),(3,1, X_MINUS),\n2:(2,0,X_PLUS),(2,1,X_MINUS),\n", {}},
      {R"({"actionModel": "MAPF", "start": [[0, 0, "N/A"], [1, 3, "N/A"]], "actualPaths": ["R,R", "W,L"]})", {}},
  };
  for (const auto& file : files) {
    CAPTURE(file.first);
    const PlanFile read = read_plan(file.first, "p", lot(), file.second);
    CHECK((!read.fault && read.plan == lot_plan));
  }
  CHECK(read_plan(schedule("no", "cart"), "p", lot(), named).fault.value().kind == Fault::Kind::wrong_start);
  CHECK(read_plan(schedule("agent1", "agent0"), "p", lot()).fault.value().kind == Fault::Kind::wrong_start);
  const std::string planviz = R"({"actionModel": "MAPF", "start": [[0, 2, "N/A"]], "actualPaths": )";
  CHECK((read_plan(planviz + R"(["U,R,D"]})", "p", lot()).plan == Plan{{2, 5, 6, 3}}));

  const Refusals refusals{
      {schedule("cart", "van"), "p:3: the instance has no agent 'van'"},
      {schedule("cart", "cart"), "p:4: agent 0 has a second path"},
      {"statistics:\n  success: 0\n", "no solution"},
      {"schedule: {cart: [{x: 0, y: 0, t: 1}]}", "expected time 0, not 1"},
      {"schedule: {cart: [{x: 0, y: 0, t: 0}, {x: 0, y: 0, t: 0}]}", "expected time 1 or later"},
      {"schedule: {cart: [{x: 0, y: 0, t: 0}, {x: 0, y: 0, t: 99999999999}]}", "more steps than the limit"},
      {"schedule: {cart: [{v: a, t: 0}]}", "has no 'x'"},
      {"0:(0,0,1),(3,1,1),", "whole number"},
      {planviz + R"(["F"]})", "agent 0 has 'F'"},
      {planviz + "[]}", "1 starts, but 0 paths"},
      {R"({"actionModel": "MAPF_T"})", "League of Robot Runners"},
      {lot_yaml, "looks like a whole instance"},
  };
  for (const auto& row : refusals) {
    CHECK_THROWS_WITH_AS(read_plan(row.first, "p", lot(), named), Contains(row.second), FormatError);
  }
}

TEST_CASE("a schedule keeps any name as text") {
  const std::vector<std::string> names{"null", "a: [b] #\"\\", "*x\xE2\x80\xA8\xC2\x85é",
                                       "7",    "<<",           std::string(1100, 'n')};
  for (const std::string& name : names) {
    CAPTURE(name);
    const Instance instance{Graph::named({"b", name}, {{0, 1}}), {{0, 1}}};
    const PlanLabels labels{.agent_names = {name}};
    std::ostringstream out;
    write_plan(out, PlanFormat::yaml, instance.graph, {{0, 0, 1}}, labels);
    const PlanFile read = read_plan(out.view(), "p", instance, labels);
    CHECK((!read.fault && read.plan == Plan{{0, 0, 1}}));
  }
  std::ostringstream out;
  write_plan(out, PlanFormat::yaml, lot().graph, {{0, 1}}, {.agent_names = {"no"}});
  CHECK(out.str() ==
        "statistics:\n  cost: 1\n  makespan: 1\nschedule:\n  \"no\":\n"
        "    - x: 0\n      y: 0\n      t: 0\n    - x: 1\n      y: 0\n      t: 1\n");
}

TEST_CASE("a schedule gives whole numbers back as the roadmap gave them") {
  const auto schedule = [](const std::string& one, const std::string& name) {
    const InstanceFile read = strictly("roadmap: {undirected: true, edges: [[" + one +
                                       ", 007]]}\nagents: [{name: " + name + ", start: " + one + ", goal: 007}]\n");
    const PlanLabels labels{.agent_names = read.agent_names, .quoted_numbers = read.quoted_numbers};
    std::ostringstream out;
    write_plan(out, PlanFormat::yaml, read.instance.graph, {{0, 1}}, labels);
    CHECK_FALSE(read_plan(out.view(), "p", read.instance, labels).fault);
    return out.str().substr(out.view().find("schedule"));
  };
  CHECK(schedule("1", "'5'") == "schedule:\n  \"5\":\n    - v: 1\n      t: 0\n    - v: \"007\"\n      t: 1\n");
  CHECK(schedule("'1'", "5").starts_with("schedule:\n  5:\n    - v: \"1\"\n"));
}

TEST_CASE("an escaped surrogate pair is one character, and tabs are blamed only on their own line") {
  const auto named = [](const std::string& name) {
    return "{\n\t\"map\": {\"dimensions\": [2, 1]},\n\"agents\": [{\"start\": [0, 0], \"goal\": [1, 0], \"name\": " +
           name + "}]}";
  };
  CHECK(strictly(named(R"("\ud83d\uDE80 \\ud83d")")).agent_names.at(0) == "\U0001F680 \\ud83d");
  CHECK(strictly(named(R"('\ud83d\ude80')")).agent_names.at(0) == R"(\ud83d\ude80)");
  CHECK_THROWS_WITH(strictly(named(R"("\ud83d")")),
                    "i:3: the YAML is malformed: found invalid Unicode character escape code");
}
