#include <bnb/mapf/certificate.hpp>
#include <bnb/mapf/map_file.hpp>

#include <doctest/doctest.h>

namespace bnb::mapf {
namespace {

/// Two agents cross in the middle, which is the vertex 4 of a certificate, so one of them must wait.
Instance crossing(AtGoal rule = AtGoal::stay) {
  return {grid_from_rows({"@.@", "...", "@.@"}), {{0, 4}, {1, 3}}, rule};
}

constexpr std::string_view true_text = R"(mapf-certificate 1
at-goal stay
bound 5
objective 5
step-price 10
path 1 4 7
path 3 3 4 5
row 0 at * 4 1
group 5 0 1
leaf 30 30 / 0 10
end
)";

std::string with(std::string_view old, std::string_view made, std::string text = std::string(true_text)) {
  REQUIRE(text.find(old) != std::string::npos);
  return text.replace(text.find(old), old.size(), made);
}

std::string fault_of(const std::string& text, const Instance& instance = crossing()) {
  try {
    return verify_certificate(instance, text, "file").fault.value_or("true");
  } catch (const FormatError& error) {
    return error.what();
  }
}

std::string repeated(std::string_view part, int times) {
  std::string text;
  for (; times > 0; --times) text += part;
  return text;
}

}  // namespace

TEST_CASE("each kind of row, a tree and a partition prove what they should") {
  const Verification verdict = verify_certificate(crossing(), true_text);
  CHECK(verdict);
  CHECK(verdict.bound == 5);
  CHECK(verdict.objective == 5);
  for (const char* row :
       {"move 0 1 4 1 move 1 3 4 1", "arrives 0 2 arrives 1 2", "within 0 0 / 1 / 4 within 1 0 / 3 / 4"}) {
    CHECK(fault_of(with("at * 4 1", row)) == "true");
  }
  CHECK(fault_of(with("leaf 30 30 / 0 10", "split at 0 4 1\nleaf 20 30\nleaf 30 20")) == "true");
  CHECK(fault_of(with("leaf 30 30 / 0 10", "split at 0 4 1\nleaf 30 20\nleaf 20 30")) != "true");
  const std::string apart = with("group 5 0 1\nleaf 30 30 / 0 10", "group 2 0\nleaf 20\ngroup 2 1\nleaf 20");
  CHECK(fault_of(with("bound 5", "bound 4", apart)) == "true");
  CHECK(fault_of(apart) == "the bounds of the groups add up to less than the bound");
  CHECK(fault_of(with("end", "group 2 1\nleaf 20\nend", apart)) == "an agent is in two groups");
  CHECK(fault_of("\xEF\xBB\xBF# A note.\r\n\r\n" + with("bound 5\n", " bound\t5 \r\n")) == "true");
}

TEST_CASE("a false certificate is refused, and the step is named") {
  CHECK(fault_of(with("1 4 7", "1 7")) == "the path of agent 0 does not lead from its start to its goal");
  CHECK(fault_of(with("3 3 4 5", "3 4 5 5")) == "agent 0 is in a conflict at time 1 or in the step after it");
  CHECK(fault_of(with("objective 5", "objective 4")) == "the plan does not cost the objective");
  CHECK(fault_of(with("group 5", "group 6")) == "line 10: the leaf's sum falls short of its group's bound");
  CHECK(fault_of(with("30 30", "30 31")) == "line 10: agent 1 has a path that costs less than the leaf says");
  for (const char* row : {"at * 4 1 at * 4 2", "arrives 0 2 arrives 1 3", "arrives 0 3 visits 1 7 2",
                          "at 0 4 1 at 0 4 1", "within 0 0 / 1 / 4 within 1 0 / 3 / 3 4"}) {
    CHECK(fault_of(with("at * 4 1", row)) == "line 8: two terms of the row are not shown to exclude each other");
  }
}

TEST_CASE("a certificate never stands in for the instance") {
  const std::string text(true_text);
  CHECK(fault_of(text, crossing(AtGoal::disappear)) == "it is for the other --at-goal rule");
  CHECK(fault_of(text, {crossing().graph, {{0, 4}}}) == "it has 2 paths for 1 agents");
  // With one more edge, from 1 to 7, the plan is still valid but the proof is not.
  std::vector<Graph::Edge> edges{{1, 4}, {4, 7}, {3, 4}, {4, 5}};
  const auto one_way = [&] {
    return Instance{Graph::named({"0", "1", "2", "3", "4", "5", "6", "7"}, edges), {{1, 7}, {3, 5}}};
  };
  CHECK(fault_of(text, one_way()) == "true");
  edges.emplace_back(1, 7);
  CHECK(fault_of(text, one_way()) == "line 10: agent 0 has a path that costs less than the leaf says");
  // A goal is taken for good only where agents stay.
  const std::string parked = with("row 0 at * 4 1\n", "row 0 at * 4 1\nrow 1 arrives 0 2 visits 1 7 3\n");
  CHECK(fault_of(parked) == "true");
  CHECK(fault_of(with("stay", "disappear", parked), crossing(AtGoal::disappear)).starts_with("line 9: two terms"));
}

TEST_CASE("a text that cannot be read, or is past a limit, gives its line and the cause") {
  const std::pair<std::string, std::string> cases[] = {
      {"", "file: expected 'mapf-certificate'"},
      {with("certificate 1", "certificate 2"), "file:1: only format 1 is known"},
      {with("step-price 10", "step-price 0"), "file:5: expected a step price from 1 to 65536"},
      {with("1 4 7", "1 -4 7"), "file:6: expected a vertex from 0 to 2147483647"},
      {with("1 4 7", repeated("1 ", 65'000) + "4 7"), "file:6: expected 1 to 65001 vertices in a path"},
      {with("* 4 1", "* 4 65001"), "file:8: expected a time from 0 to 65000"},
      {with("* 4 1", "2 4 1"), "file:8: expected an agent from 0 to 1"},
      {with("at * 4 1", repeated("at * 4 1 ", 65)), "file:8: expected 1 to 64 terms"},
      {with("30 30", "30 650001"), "file:10: expected a least cost from 0 to 650000"},
      {with("/ 0 10", "/ 1 10"), "file:10: there is no row 1"},
      {with("/ 0 10", "/ 0 5 0 5"), "file:10: expected a row from 1 to 2147483647"},
      {with("leaf", "split arrives 0 2\nleaf"), "file:12: expected 'split' or 'leaf'"},
      {with("leaf", "split at * 4 2\nleaf"), "file:10: a split needs 'at' or 'arrives', for one agent"},
      {with("leaf", repeated("split arrives 0 2\n", 1001) + "leaf"), "file:1010: the tree is deeper than 1000 splits"},
      {with("end\n", ""), "file:10: the file ends before 'end'"},
      {with("end\n", "end\nend\n"), "file:12: the file goes on after 'end'"}};
  for (const auto& [text, message] : cases) CHECK(fault_of(text) == message);
}

TEST_CASE("a check that is stopped accepts nothing") {
  const std::string late = with("leaf 30 30 / 0 10", "split arrives 0 9000\nleaf 30 30 / 0 10\nleaf 90010 20");
  CHECK(fault_of(late) == "true");
  const std::string slow = with("leaf 90010 20", "split at 0 1 9000\nleaf 90020 20\nleaf 90010 20", late);
  CHECK(fault_of(slow) == "true");
  const Verification verdict = verify_certificate(crossing(), slow, "file", [] { return true; });
  CHECK(verdict.stopped);
  CHECK(!verdict);
  CHECK(verdict.bound == 0);
}

}  // namespace bnb::mapf
