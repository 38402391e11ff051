#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/plan_file.hpp>

#include <doctest/doctest.h>

#include <random>
#include <set>
#include <sstream>
#include <tuple>

using namespace bnb::mapf;
using doctest::Contains;
using Kind = Fault::Kind;

namespace {

/// The vertices are 0 1 2 3, then 4 @ 5 6, then 7 8 9 10.
Instance lot() { return {grid_from_rows({"....", ".@..", "...."}), {{1, 2}, {3, 10}}}; }

PlanFile read(const std::string& text) { return read_plan(text, "p", lot(), {"lot.map", "lot-even-2.scen"}); }
doctest::String fault_in(const std::string& text) { return read(text).fault.value_or(Fault{}).message.c_str(); }

std::string written(PlanFormat format, const Graph& graph, const Plan& plan, const PlanLabels& labels = {}) {
  std::ostringstream out;
  write_plan(out, format, graph, plan, labels);
  return out.str();
}

Plan random_walks(const Graph& graph, std::mt19937& random) {
  Plan plan(1 + random() % 5);
  for (Path& path : plan) {
    path = {static_cast<Vertex>(random() % graph.size())};
    for (auto steps = random() % 7; steps > 0; --steps) {
      const auto next = graph.successors(path.back());
      const auto pick = random() % (next.size() + 1);
      path.push_back(pick < next.size() ? next[pick] : Vertex{path.back()});
    }
  }
  return plan;
}

Instance instance_of(const Graph& graph, const Plan& plan) {
  Instance instance{graph, {}};
  for (const Path& path : plan) instance.tasks.push_back({path.front(), path.back()});
  return instance;
}

Plan without_rests(Plan plan) {
  for (Path& path : plan) path.resize(arrival(path) + 1);
  return plan;
}

}  // namespace

TEST_CASE("the validator finds the conflicts that a comparison of all pairs finds") {
  std::mt19937 random(1);
  const Graph graph = lot().graph;
  int valid = 0;
  int swaps = 0;
  for (int round = 0; round < 3000; ++round) {
    const Plan plan = random_walks(graph, random);
    std::multiset<std::tuple<Time, Agent, Agent, Kind>> expected;
    for (Agent a = 0; a < std::ssize(plan); ++a) {
      for (Agent b = a + 1; b < std::ssize(plan); ++b) {
        const auto at = [&](Agent agent, Time time) { return position_at(plan[agent], time); };
        for (Time t = 0; t <= std::max(arrival(plan[a]), arrival(plan[b])); ++t) {
          if (at(a, t) == at(b, t)) {
            expected.emplace(t, a, b, Kind::vertex_conflict);
          } else if (t > 0 && at(a, t) == at(b, t - 1) && at(b, t) == at(a, t - 1)) {
            expected.emplace(t, a, b, Kind::edge_conflict);
            ++swaps;
          }
        }
      }
    }
    decltype(expected) found;
    for (const Fault& fault : all_conflicts(graph, plan))
      found.emplace(fault.time, fault.agent, fault.other, fault.kind);
    CHECK((found == expected));
    CHECK(all_conflicts(graph, plan, 2).size() == std::min<std::size_t>(2, expected.size()));
    const auto first = first_fault(instance_of(graph, plan), plan);
    REQUIRE(first.has_value() == !expected.empty());
    if (first) CHECK(first->time == std::get<0>(*expected.begin()));
    valid += !first;
  }
  CHECK(valid > 300);
  CHECK(swaps > 300);
}

TEST_CASE("the validator names each kind of fault") {
  const auto message = [](const Plan& plan) { return first_fault(lot(), plan).value_or(Fault{}).message; };
  CHECK(message({{1, 2}, {3, 6, 10}}).empty());
  CHECK(message({{1, 2}}) == "the number of paths in the plan is 1, but the number of agents is 2");
  CHECK(message({{1, 2}, {}}) == "agent 1 has an empty path");
  CHECK(message({{1, 2}, {3, 99, 10}}) == "agent 1 is off the graph at time 1");
  CHECK(message({{2}, {3, 6, 10}}) == "agent 0 is at (2,0) at time 0, but its start is (1,0)");
  CHECK(message({{1, 2}, {3, 10}}) == "agent 1 jumps from (3,0) to (3,2) at time 1: no edge leads there");
  CHECK(message({{1, 2}, {3, 6}}) == "agent 1 ends at (3,1) at time 1, but its goal is (3,2)");
  CHECK(message({{1, 2}, {3, 3, 3, 2, 10}}) == "vertex conflict: agents 0 and 1 are both at (2,0) at time 3");
  CHECK(message({{1, 2, 3, 2}, {3, 3, 2, 5, 9, 10}}) == "edge conflict: agents 0 and 1 swap (2,0) and (3,0) at time 2");

  const Graph ring = Graph::named({"a", "b", "c"}, {{0, 1}, {1, 2}, {2, 0}});
  const Plan rotation{{0, 1}, {1, 2}, {2, 0}};
  CHECK_FALSE(first_fault(instance_of(ring, rotation), rotation));
  CHECK(first_fault(instance_of(ring, {{1, 0}}), {{1, 0}}).value().kind == Kind::no_edge);
}

TEST_CASE("random plans survive a round trip in each format that can hold them") {
  std::mt19937 random(2);
  const Graph named = Graph::named({"a \"b\"", "7", "é\\", "]"}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {2, 0}});
  for (int round = 0; round < 400; ++round) {
    const Graph graph = round % 4 == 0 ? named : lot().graph;
    const Plan plan = random_walks(graph, random);
    const Instance instance = instance_of(graph, plan);
    for (const auto name : plan_format_names) {
      const PlanFormat format = plan_format_named(name).value();
      if (!can_hold(format, graph)) continue;
      const PlanFile file = read_plan(written(format, graph, plan, {"a,\"b\n.map", "x-even-1.scen", 3}), "p", instance);
      CHECK(file.format == format);
      CHECK((without_rests(file.plan) == without_rests(plan)));
      CHECK(file.fault.has_value() == first_fault(instance, plan).has_value());
    }
  }
  CHECK_THROWS_AS(written(PlanFormat::paths, named, {{0}}), std::invalid_argument);
  CHECK_THROWS_AS(written(PlanFormat::tracker, lot().graph, {{0, 10}}), std::invalid_argument);
  CHECK_THROWS_WITH(read_plan("Agent 0: (0,0)", "p", {named, {{0, 0}}}), Contains("must be JSON"));
  CHECK(read_plan(R"({"paths": [[7, "z"]]})", "p", {named, {{1, 1}}}).fault.value().message ==
        "agent 0 is at the unknown node 'z' at time 1");
}

TEST_CASE("plans are written as other tools expect them") {
  const auto as = [](PlanFormat format, const char* map = "maps/lot.map") {
    return written(format, lot().graph, {{1, 2, 2, 2}, {3, 6, 10}}, {map, "lot-even-2.scen", 3});
  };
  CHECK(as(PlanFormat::json) == "{\"format\": 1, \"paths\": [\n  [[1, 0], [2, 0]],\n  [[3, 0], [3, 1], [3, 2]]\n]}\n");
  CHECK(as(PlanFormat::paths) == "Agent 0: (0,1)->(0,2)->\nAgent 1: (0,3)->(1,3)->(2,3)->\n");
  CHECK(as(PlanFormat::visualizer) ==
        "agents=2\nmap_file=lot.map\nsolver=bnb\nsolved=1\nsoc=3\nsoc_lb=3\nmakespan=2\nstarts=(1,0),(3,0),\n"
        "goals=(2,0),(3,2),\nsolution=\n0:(1,0),(3,0),\n1:(2,0),(3,1),\n2:(2,0),(3,2),\n");
  CHECK(as(PlanFormat::tracker) ==
        "map_name,scen_type,type_id,agents,lower_cost,solution_cost,solution_plan,flip_up_down\n"
        "lot,even,2,2,3,3,\"r\ndd\",FALSE\n");
  CHECK(as(PlanFormat::tracker, "=1+1.map").find("\n'=1+1,") != std::string::npos);
}

TEST_CASE("a plan reads the same however it is saved") {
  for (const char* text : {
           R"({"format": 1, "options": {"paths": 0}, "solution": {"paths": [[[1,0],[2.0,0]], [[3,0],[3,1],[3,2]]]}})",
           "\nagent 1:(0,3)->(1,3)->(2,3)\n\nAgent 0 : (0, 1) -> (0, 2) -> (0, 2) -> ",
           "0:(1,0),(3,0)\n1: (2,0), (3,1),\n\n2:(2,0),(3,2),\n",
           "agents,solution_plan\n2,\"r9w\n2d\"",
           "agents,solution_plan\n2,\"r\nuu\"\n",
           "sep=;\nSolution_Plan;agents;flip_up_down\n;;\n\"R \n\nUU\n\";2;true\n",
           "agents\tsolution_plan\n1\tr\n2\t\n2\t\"l\nl\"\n2\t\"wr\ndd\"\n2\t\"r\ndd\"\n2\t\"r\nwdd\"\n",
       }) {
    CAPTURE(text);
    CHECK(fault_in(text) == "");
    CHECK((without_rests(read(text).plan) == Plan{{1, 2}, {3, 6, 10}}));
  }
}

TEST_CASE("a plan that is well formed but wrong gets a fault in the file's terms") {
  const std::string second = "Agent 1: (0,3)->(1,3)->(2,3)\n";
  CHECK(fault_in(second + "Agent 0: (0,1)->(1,1)") == "agent 0 is on an obstacle at (1,1) at time 1");
  CHECK(fault_in(second + "Agent 0: (0,1)->(0,4294967298)") ==
        "agent 0 is outside the map at (4294967298,0) at time 1");
  CHECK(fault_in("Agent 0: (1,0)\nAgent 1: (3,0)") == Contains("coordinates exchanged"));
  const std::string header = "map_name,scen_type,type_id,agents,solution_plan,flip_up_down\n";
  CHECK(fault_in(header + "lot,even,2,2,\"r\nuu\",FALSE") == Contains("opposite flip_up_down"));
  CHECK(fault_in(header + "lot,even,1,2,\"r\nw\"\nlot,even,2,2,\"l\nw\"") == Contains("row on line 4"));
  // Both readings end on the goals, and only the older one stays on the map.
  CHECK(read_plan("agents,solution_plan\n1,ud", "p", {lot().graph, {{0, 0}}}).plan == Plan{{0, 4, 0}});
}

TEST_CASE("a bad plan file gets its line and cause") {
  const std::string tracker = "agents,solution_plan,flip_up_down\n";
  const std::vector<std::pair<std::string, const char*>> refusals{
      {"", "p: the file is empty"},
      {"type octile\n", "looks like a map, not a plan"},
      {"\nhello", "p:2: no plan format"},
      {"{\n\"paths\": [[[1,\n0.5\n]]]}", "p:3: expected a whole number for a coordinate, not '0.5'"},
      {"{\n\"paths\": [", "p:2: the JSON is malformed: unexpected end"},
      {R"({"paths": []} {})", "malformed"},
      {R"({"paths": [[[1e999, 0]]]})", "malformed: number overflow"},
      {R"({"paths": [[[1, 0, 0]]]})", "two coordinates"},
      {R"({"paths": [[[1]]]})", "two coordinates"},
      {R"({"paths": [["a"]]})", "a place as [x, y]"},
      {R"({"paths": [], "paths": []})", "twice"},
      {R"({"format": 2, "paths": []})", "only version 1"},
      {R"({"solution": null})", "no solution"},
      {R"({"solution": {"items": []}})", "no \"paths\""},
      {"[[[1, 0]]]", "an object with"},
      {"{\"a\":" + std::string(100'000, '['), "deeper than the limit of 64"},
      {"Agent 0: (0,1)\nAgent 1: (0,1.5)", "p:2: a coordinate must be a whole number, not '1.5'"},
      {"Agent 0: (0,1)->(0,", "p:1: expected a place"},
      {"Agent 0: (0,1)(0,2)", "expected '->'"},
      {"Agent 0: (0,1)\nAgent 0: (0,1)", "p:2: agent 0 has a second path"},
      {"Agent 0: (0,1)\nrest", "p:2: expected 'Agent N"},
      {"Agent 1: (0,1)", "agent 0 has no line"},
      {"Agent 2000000000: (0,1)", "the limit is 1000000"},
      {"agents=2\nsolved=0\nsolution=\n", "no solution"},
      {"agents=2\nsolution=\n0:(1,0),\n", "p:3: time 0 places 1 agents, but the plan has 2"},
      {"0:(1,0),\n2:(1,0),\n", "p:2: expected time 1"},
      {"agents=2\nsolution\n", "p:2: expected 'key=value'"},
      {"solution_plan\nr\n", "needs the columns"},
      {"agents,agents,solution_plan\n", "two columns"},
      {tracker + "1,r\n", "no row with a plan for 2 agents"},
      {tracker + "2,\"l\nl\"\n2,\"w\nw\"\n", "none of the 2 rows"},
      {tracker + "two,r\n", "p:2: agents must be a whole number"},
      {tracker + "2,r\n", "has 1 lines of moves"},
      {tracker + "2,\"r\ndd", "p:2: a quoted cell never ends"},
      {tracker + "2,\"r\nd\"d", "follows the closing quote"},
      {tracker + "2,\"r\ndx\"", "p:3: the moves are r, l, u, d and w"},
      {tracker + "2,\"r\nd2\"", "end in a number"},
      {tracker + "2,\"r\ndd\",perhaps", "TRUE or FALSE"},
      {tracker + "2,\"r\ndd\",,more", "but 4 cells"},
      {tracker + "2,\"99999999999999999999w\ndd\"", "more steps than the limit"},
      {tracker + "2,\"r60000000w\ndd60000000w\"", "more steps than the limit"},
  };
  for (const auto& row : refusals) CHECK_THROWS_WITH_AS(read(row.first), Contains(row.second), FormatError);
}

TEST_CASE("other solvers' plans may hold more than the plan, and count rows either way") {
  const std::string steps = "solution=\n0:(1,0),(3,0),\n1:(2,0),(3,1),\n2:(2,0),(3,2),\n";
  const auto planviz = [](const std::string& moves) {
    return R"({"actionModel": "MAPF", "teamSize": 2, "start": [[0, 1, "N/A"], [0, 3, "N/A"], [2, 0, "N/A"]], )"
           R"("actualPaths": ["R,W", ")" +
           moves + "\"]}";
  };
  for (const std::string& text :
       {steps + "local_guidance=\nstep 0\n0:(1,0),(0,0),\nagent1:(3,0),\n",
        "agents=2\nglobal_guidance=\n0:(0,0),\n" + steps + "soc=3\n", planviz("U,U"), planviz("D,D")}) {
    CAPTURE(text);
    CHECK(fault_in(text) == "");
    CHECK((without_rests(read(text).plan) == Plan{{1, 2}, {3, 6, 10}}));
  }
  CHECK(fault_in(planviz("D,R,D,L")) == Contains("outside the map at (4,1)"));
  CHECK_THROWS_WITH(read(steps + steps), Contains("p:6: expected time 3"));
}
