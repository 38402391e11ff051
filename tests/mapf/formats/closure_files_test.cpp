#include <bnb/mapf/closure_file.hpp>
#include <bnb/mapf/closures.hpp>
#include <bnb/mapf/map_file.hpp>

#include <doctest/doctest.h>

using namespace bnb::mapf;
using doctest::Contains;

namespace {

/// The vertices are 0 1 2 3, then 4 @ 5 6.
Graph yard() { return grid_from_rows({"....", ".@.."}); }
Graph one_way() { return Graph::named({"dock 1", "b", "c"}, {{0, 1}, {1, 2}}); }

}  // namespace

TEST_CASE("a table of blocked cells is read by its titles") {
  const std::vector<Blocked> expected{{2, 0, 5}, {4, 3, for_ever}};
  for (const char* text : {"x,y,first,last\n2,0,0,5\n0,1,3,forever\n", "x,y,first,last\n2,0,0,5\n0,1,3,\n",
                           "Closed today\n\nFirst;Last;Row;Column;Why\n0;5;0;2;wet\n# later\n3;inf;1;0;\n",
                           "# x y first last\n2 0 0 5\n0 1 3 None\n"}) {
    CAPTURE(std::string(text));
    CHECK(read_blocked(text, "b", yard()) == expected);
  }
  CHECK(read_blocked("x,y,first,last\n", "b", yard()).empty());
  CHECK(read_blocked("node,first,last\ndock 1,1,2\n", "b", one_way()) == std::vector<Blocked>{{0, 1, 2}});
}

TEST_CASE("a wrong table of blocked cells is refused with its line and cause") {
  for (const auto& [row, cause] : {std::pair{"1,1,0,5", "b:3: (1,1) is a wall"},
                                   {"0,3,0,5", "b:3: (0,3) is outside the map; x is the column"},
                                   {"0,0,-1,5", "b:3: the first time"},
                                   {"0,0,6,5", "b:3: the last time"},
                                   {"0,0,0,100001", "limit of 100000"},
                                   {"0,0,0,99999999999999999999", "b:3: the last time"},
                                   {"0,0,5", "b:3: there are 4 column titles"}}) {
    CHECK_THROWS_WITH_AS(read_blocked(std::string("x,y,first,last\n0,0,0,0\n") + row, "b", yard()), Contains(cause),
                         FormatError);
  }
  CHECK_THROWS_WITH_AS(read_blocked("2,0,0,5\n", "b", yard()), Contains("x, y, first, last"), FormatError);
  CHECK_THROWS_WITH_AS(read_blocked("x,y,first,until\n2,0,0,5\n", "b", yard()), Contains("last"), FormatError);
  CHECK_THROWS_WITH_AS(read_blocked("node,first,last\nd,0,5\n", "b", one_way()), Contains("b:2: the graph has no node"),
                       FormatError);
}

TEST_CASE("obstacles are read as a plan, in which they may collide or go against an edge") {
  const Plan expected{{1, 2}, {2, 1}};
  for (const char* text : {R"({"paths": [[[1, 0], [2, 0]], [[2, 0], [1, 0]]]})",
                           "Agent 0: (0,1)->(0,2)->\nAgent 1: (0,2)->(0,1)->\n", "0:(1,0),(2,0),\n1:(2,0),(1,0),\n"}) {
    CHECK(read_obstacles(text, "o", yard()) == expected);
  }
  CHECK(read_obstacles(R"({"paths": [["b", "c"], ["c", "b"]]})", "o", one_way()) == expected);
  CHECK(read_obstacles(R"({"paths": []})", "o", yard()).empty());
}

TEST_CASE("wrong obstacles are refused with their line and cause") {
  std::string endless = "Agent 0: ";
  for (Time time = 0; time <= max_closure_time + 1; ++time) endless += "(0,0)->";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, const char*>>{
           {"{\"paths\": [[[0, 0]],\n[[1, 0], [1, 1]]]}", "o:2: obstacle 1 is on a wall at (1,1) at time 1"},
           {"Agent 0: (0,0)\nAgent 1: (0,0)->(0,2)\n", "o:2: obstacle 1 jumps from (0,0) to (2,0) at time 1"},
           {"0:(0,0),\n1:(-1,0),\n", "o:2: obstacle 0 is outside the map"},
           {R"({"paths": [[]]})", "obstacle 0 has an empty path"},
           {"schedule:\n  cart: [{x: 3, y: 0, t: 0}]\n", "json, paths or visualizer"},
           {endless, "o:1: obstacle 0 has more steps than the limit"}}) {
    CHECK_THROWS_WITH_AS(read_obstacles(text, "o", yard()), Contains(cause), FormatError);
  }
}
