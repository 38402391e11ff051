#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <doctest/doctest.h>

using namespace bnb::mapf;
using detail::Revision;
using doctest::Contains;

namespace {

/// The vertex at (x,y) is 5y + x.
Graph open_lot() { return grid_from_rows({".....", ".....", "....."}); }
const std::vector<Task> both{{4, 11}, {0, 7}};

/// Throws its first warning.
std::vector<Task> agents_in(const std::string& text, const Graph& graph = open_lot(),
                            std::optional<Agent> agents = {}) {
  return read_scenario(text, "s", graph,
                       {agents, "lot.map", [](const std::string& cause) { throw std::runtime_error(cause); }});
}

struct Scenario {
  std::string text;
  /// Whether release 0.2 found other agents, or none.
  bool misread = false;
};

}  // namespace

TEST_CASE("names and commented titles on a grid") {
  for (const Scenario& file : std::vector<Scenario>{
           {"robot,start_x,start_y,goal_x,goal_y\nAGV 1,4,0,1,2\n#2,0,0,2,1\n", true},
           {"robot sx sy gx gy\n#1 4 0 1 2\n# 7 1 1 1 1\n#2 0 0 2 1\n", true},
           {"robot,map,w,h,sx,sy,gx,gy,length\nr1,lot.map,5,3,4,0,1,2,5\n#2,lot.map,5,3,0,0,2,1,3\n", true},
           {"# sy sx gy gx\n0.000e+00 4.000e+00 2.000e+00 1.000e+00\n0 0 1 2\n", true},
           {"Night shift\n#name,sx,sy,gx,gy\n#1,4,0,1,2\n#2,0,0,2,1\n", true},
           {"# bucket map w h sy sx gy gx length\nversion 1\n0 lot.map 5 3 0 4 2 1 5\n0 lot.map 5 3 0 0 1 2 3\n", true},
           {"# bucket map w h sx sy gx gy length\n0 lot.map 5 3 4 0 1 2 5\n#0 lot.map 5 3 1 1 1 1 0\n0 lot.map 5 3 0 0 "
            "2 1 3"},
           {"# sy sx gy gx\nsx sy gx gy\n4 0 1 2\n#1 1 1 1\n# sy sx gy gx\n0 0 2 1\n"},
           {"id,bucket,map,w,h,sx,sy,gx,gy,note,length\na,0,lot.map,5,3,4,0,1,2,late,5\nb,0,lot.map,5,3,0,0,2,1,,3\n"},
           {"sx,sy,gx,gy,tz,note\n4,0,1,2,UTC\n0,0,2,1,UTC,late\n"},
           {"0\tlot.map\t\t5\t3\t4\t0\t1\t2\t5\n0\tlot.map 5 3 0 0 2 1 3\n0\t\t\t\t\n"}}) {
    CAPTURE(file.text);
    CHECK((agents_in(file.text, open_lot(), 2) == both));
    CHECK((detail::scenario_revision(file.text, 2) == Revision::in_0_3) == file.misread);
  }
  CHECK_THROWS_WITH(agents_in("id,sx,sy,gx,gy\n1,4,0,1,2\n#2,0,0,2,1\n"), Contains("s:3: '#2,0,0,2,1' is passed over"));
  CHECK_THROWS_WITH(agents_in("# columns: bucket map w h sy sx gy gx length\n0 lot.map 5 3 0 1 2 1 5\n"),
                    Contains("s:1: this comment names the columns in another order"));
}

TEST_CASE("a third coordinate and an empty cell are refused, and their stored runs are void") {
  for (const auto& row : std::vector<std::pair<std::string, const char*>>{
           {"drone,start_x,start_y,start_z,goal_x,goal_y,goal_z\nd0,0,0,0,4,2,2\n", "s:2: the column 'start_z'"},
           {"sx sy sz gx gy gz\n0 0 0 4 2 2\n", "third coordinate"},
           {"sx;sy;gx;gy;Goal Floor\n0;0;4;2;1\n", "'Goal Floor'"},
           {"0,lot.map,5,3,1,,2,2,1\n", "s:1: a field is missing"},
           {"0,lot.map,5,3,1,,2,2,1,late\n", "s:1: a field is missing"}}) {
    CHECK_THROWS_WITH_AS(agents_in(row.first), Contains(row.second), FormatError);
    CHECK(detail::scenario_revision(row.first) == Revision::in_0_3);
  }
}

TEST_CASE("names and commented titles on a graph") {
  const Graph graph = Graph::named({"a", "b", "#c"}, {});
  for (const Scenario& file : std::vector<Scenario>{{"robot,start,goal\nr1,a,b\n#2,b,#c\n", true},
                                                    {"# goal start\nb a\n#c b\n", true},
                                                    {"Shift 2, Monday\n# start goal\na b\nb #c\n"},
                                                    {"# goal start\nstart goal\na b\nb #c\n"}}) {
    CAPTURE(file.text);
    CHECK((agents_in(file.text, graph) == std::vector<Task>{{0, 1}, {1, 2}}));
    CHECK((detail::scenario_revision(file.text) == Revision::in_0_3) == file.misread);
  }
}

TEST_CASE("pibt2's instances") {
  const std::string head = "## ours\nmap_file=maps/lot.map\nagents=2\nseed=1\nrandom_problem=0\n";
  const std::string rows = "## (x_s, y_s, x_g, y_g)\n4,0,1,2\n# 1,1,1,1\n0,0,2,1\n";
  CHECK((agents_in(head + rows) == both));
  CHECK((agents_in("map_file = lot.map\n" + rows + "agents = 2\n") == both));
  CHECK(agents_in(head + rows, open_lot(), 1).size() == 1);
  CHECK(read_scenario_map_name(head + rows, "s") == "lot.map");
  CHECK((read_scenario(head + rows + "1,1,2,2\n", "s", open_lot()) == both));
  for (const auto& row : std::vector<std::pair<std::string, const char*>>{
           {head + rows + "1,1,2,2\n", "s:10: the file states 2 agents"},
           {head + "4,0,1,2\n", "ends after 1 of its 2 agents"},
           {head + "4,0,1\n", "s:6: expected 'start x,start y,goal x,goal y'"},
           {head + "0,4,2,1\n0,0,1,2\n", "x and y exchanged"},
           {"map_file=hall.map\n" + rows, "s:1: the scenario is for 'hall.map'"},
           {"map_file=lot.map\nrandom_problem=1\n" + rows, "s:2: pibt2 draws"},
           {head + "task_num=10\n1,1\n", "s:6: this is pibt2's lifelong"},
           {"agents=1\nmap_file=lot.map\nsolution=\n0:(0,0),\n", "looks like a plan"}}) {
    CHECK_THROWS_WITH(agents_in(row.first), Contains(row.second));
  }
}

TEST_CASE("the files of other tools are named, as a map and as a scenario") {
  for (const auto& row : std::vector<std::pair<std::string, const char*>>{
           {"map: |-\n  ..\n  .#\nagents_xy: [[0, 0]]\ntargets_xy: [[0, 1]]\n", "POGEMA"},
           {R"({"size": 8, "density": 0.3, "num_agents": 4})", "POGEMA"},
           {"building_name: store\nlevels:\n  L1:\n    lanes: []\n", "Open-RMF"},
           {"resolution: 0.05\nimage: hall.pgm\n", "ROS occupancy"},
           {"P2\n2 1\n255\n0 254\n", "ROS occupancy"},
           {"2,3\n2\n1\n500\nr.e\n.@e\n", "RHCR"},
           {"Grid size (x, y)\n2,1\nid,type,station,x,y\n", "RHCR"}}) {
    CHECK_THROWS_WITH_AS(read_map(row.first, "m"), Contains(row.second), FormatError);
    CHECK_THROWS_WITH_AS(agents_in(row.first), Contains(row.second), FormatError);
  }
  CHECK(read_map("map: {dimensions: [2, 1], image: a.png, resolution: 1}\n", "m").size() == 2);
}
