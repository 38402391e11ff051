#include <bnb/mapf/map_file.hpp>
#include <bnb/mapf/scenario_file.hpp>

#include <doctest/doctest.h>

using namespace bnb::mapf;
using doctest::Contains;

namespace {

/// Two edges, from a to b and from b to c, each with `inside`.
std::string graphml(const std::string& inside, const std::string& head = "") {
  return "<graphml>" + head + "<graph edgedefault='directed'><node id='a'/><node id='b'/><node id='c'/>\n" +
         "<edge source='a' target='b'>" + inside + "</edge>\n<edge source='b' target='c'>" + inside +
         "</edge></graph></graphml>";
}

std::string datum(const std::string& name, const std::string& value) {
  return graphml("<data key='k'>" + value + "</data>", "<key id='k' for='edge' attr.name='" + name + "'/>");
}

std::vector<std::string> warnings_of(const std::string& text, bool unit_edges = false) {
  std::vector<std::string> warnings;
  read_map_with(text, "g", {unit_edges, [&](const std::string& warning) { warnings.push_back(warning); }});
  return warnings;
}

bool map_revised(const std::string& text) { return detail::map_revision(text) == detail::Revision::in_0_2; }
bool scenario_revised(const std::string& text, std::optional<Agent> agents = {}) {
  const detail::Revision revision = detail::scenario_revision(text, agents);
  CHECK(revision != detail::Revision::in_0_3);
  return revision == detail::Revision::in_0_2;
}

}  // namespace

TEST_CASE("edges are read as yEd draws them") {
  const std::string shared = R"(<data key='s'><y:SharedData><yjs:Arrow x:Key='1' type='NONE'/>
      <yjs:Arrow x:Key='2' type='TRIANGLE'/>
      <yjs:PolylineEdgeStyle x:Key='3' sourceArrow='{y:GraphMLReference 2}' targetArrow='{y:GraphMLReference 1}'/>
      </y:SharedData></data>)";
  const struct {
    const char* style;
    bool forward;
    bool backward;
  } cases[] = {
      {"", true, false},
      {"<y:PolyLineEdge><y:Arrows source='none' target='standard'/></y:PolyLineEdge>", true, false},
      {"<y:PolyLineEdge><y:Arrows source='none' target='none'/></y:PolyLineEdge>", true, true},
      {"<y:BezierEdge><y:Arrows source='delta' target='white_delta'/></y:BezierEdge>", true, true},
      {"<y:ArcEdge><y:Arrows source='standard' target='none'/></y:ArcEdge>", false, true},
      {"<yjs:PolylineEdgeStyle stroke='BLACK'/>", true, true},
      {"<yjs:PolylineEdgeStyle targetArrow='TRIANGLE' sourceArrow='NONE'/>", true, false},
      {"<yjs:ArcEdgeStyle><yjs:ArcEdgeStyle.sourceArrow><yjs:Arrow/></yjs:ArcEdgeStyle.sourceArrow>"
       "<yjs:ArcEdgeStyle.targetArrow><yjs:Arrow type='NONE'/></yjs:ArcEdgeStyle.targetArrow></yjs:ArcEdgeStyle>",
       false, true},
      {"<y:GraphMLReference ResourceKey='3'/>", false, true},
  };
  for (const auto& drawn : cases) {
    CAPTURE(std::string(drawn.style));
    const std::string text = graphml(std::string("<data key='d'>") + drawn.style + "</data>", shared);
    const Graph graph = read_map(text, "g");
    CHECK((graph.has_edge(0, 1) == drawn.forward && graph.has_edge(1, 2) == drawn.forward));
    CHECK((graph.has_edge(1, 0) == drawn.backward && graph.has_edge(2, 1) == drawn.backward));
    CHECK(warnings_of(text).size() == std::size_t{drawn.backward});
    CHECK(map_revised(text) == drawn.backward);
  }
}

TEST_CASE("a length or a time is refused, and any other number gets one warning") {
  for (const std::string name :
       {"weight", "travel_time", "Duration", "travelTime", "length_m", "cost (s)", "traveltime"}) {
    CAPTURE(name);
    CHECK_THROWS_WITH(warnings_of(datum(name, "7,5")), Contains(("'" + name + "'").c_str()));
    CHECK(warnings_of(datum(name, "2.5"), true).empty());
    CHECK(warnings_of(datum(name, "1.0")).empty());
    CHECK(map_revised(datum(name, "2.5")) == (name != "weight"));
  }
  for (const std::string name : {"lanes", "max_weight", "timestamp", "w"}) {
    CAPTURE(name);
    const auto warnings = warnings_of(datum(name, "2.5"));
    REQUIRE(warnings.size() == 1);
    CHECK(warnings[0].starts_with("g:2: the edges' numbers under '" + name + "' are ignored"));
    CHECK(warnings_of(datum(name, "2.5"), true).empty());
    CHECK_FALSE(map_revised(datum(name, "2.5")));
  }
  CHECK(warnings_of(datum("cost_model", "flat")).empty());
  CHECK(warnings_of(datum("style", "<y:PolyLineEdge><y:EdgeLabel>4<y:Model/></y:EdgeLabel></y:PolyLineEdge>")).size() ==
        1);
  CHECK_THROWS_WITH(warnings_of(graphml("", "<key id='time'><default>3</default></key>")), Contains("g:2: this edge"));
}

TEST_CASE("a scenario's reading is revised only where its agents are affected") {
  const std::string row = "0\tm.map\t5\t3\t0\t0\t2\t2\t1\n";
  const std::string usual = "version 1\n# ours\nbucket,map,width,height,start_x,start_y,goal_x,goal_y,length\n" + row;
  CHECK_FALSE(scenario_revised(usual));
  CHECK_FALSE(scenario_revised("start goal\na b\n"));
  CHECK_FALSE(scenario_revised(usual + "#N/A\n" + row, 1));
  CHECK(scenario_revised(usual + "#N/A\n" + row, 2));
  CHECK_FALSE(scenario_revised("id,map,size_a,size_b,start_x,start_y,goal_x,goal_y,length\n0,m,5,3,0,0,2,2,1"));
  CHECK(scenario_revised("bucket,map,start_x,start_y,goal_x,goal_y,width,height,length\n0,m,0,0,2,2,5,3,1"));
  CHECK(scenario_revised("bucket,map,start_x,start_y,goal_x,goal_y,width,height,length\n" + row));
}

TEST_CASE("an edge's type gives its direction") {
  const auto typed = [](const std::string& by_default, const std::string& edges) {
    return "<graphml><graph edgedefault='" + by_default + "'><node id='a'/><node id='b'/>\n" + edges +
           "</graph></graphml>";
  };
  const std::string forth = "<edge source='a' target='b' ";
  const std::string one_way = typed("undirected", forth + "type='directed'/>");
  CHECK_FALSE(read_map(one_way, "g").has_edge(1, 0));
  CHECK(detail::map_revision(one_way) == detail::Revision::in_0_3);
  for (const char* type : {"type='Undirected'/>", "type='mutual'/>"}) {
    CHECK(read_map(typed("directed", forth + type), "g").has_edge(1, 0));
  }
  for (const std::string& same :
       {typed("directed", forth + "type='directed'/>"), typed("undirected", forth + "type='ramp'/>"),
        typed("undirected", forth + "type='directed'/><edge source='b' target='a'/>")}) {
    CHECK(detail::map_revision(same) == detail::Revision::none);
  }
  CHECK_THROWS_WITH(read_map(typed("directed", forth + "type='directed' directed='false'/>"), "g"),
                    Contains("g:2: the edge's type"));
  CHECK(warnings_of(datum("Type", "Directed")).empty());
  CHECK(
      warnings_of(datum("Type", "Undirected")).at(0).starts_with("g:2: the edge's <data> gives it another direction"));
}
