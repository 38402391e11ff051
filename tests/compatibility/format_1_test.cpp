// The files in format-1/ were written by bnb-cbs, and stand for those that users have kept. Never write them anew:
// a later format gets a folder of its own.

#include "bnb/app/child.hpp"

namespace {

struct Stored : Shell {
  Stored() { std::filesystem::copy(STORED, path()); }

  /// Makes the file claim a format that does not exist yet.
  void advance(const std::string& file) const {
    std::string text = read(file);
    const auto place = text.find("\"format\":1");
    REQUIRE(place != std::string::npos);
    write(file, text.replace(place, 10, "\"format\":99"));
  }
};

constexpr auto sweep = "sweep --scen bay.scen --agents 1 2 --selector dfs mc-dive:queue=3 --out sweep.jsonl";

}  // namespace

TEST_CASE_FIXTURE(Stored, "stored results and plans are read") {
  for (const std::string file : {"result.json", "plan.json", "plan.paths", "plan.visualizer", "plan.tracker"}) {
    expect("validate -a bay.scen --plan " + file, 0, {"cost 11"});
  }
}

TEST_CASE_FIXTURE(Stored, "today's result has every key of the stored one, with the same type") {
  const Json today = expect("solve -a bay.scen --preset paper --check --json -", 0).json();
  const Json stored = rows("result.json").at(0);
  for (const auto& entry : stored.items()) {
    INFO(entry.key());
    CHECK(today.at(entry.key()).type() == entry.value().type());
  }
}

TEST_CASE_FIXTURE(Stored, "a stored trace is replayed") { expect("check trace.jsonl", 0); }

TEST_CASE_FIXTURE(Stored, "a stored sweep is reported, and its runs keep their identities") {
  expect("report sweep.jsonl", 0, {"3 runs; 1 missing"});
  expect(sweep, 0, {"1 done now and 3 before"});
}

TEST_CASE_FIXTURE(Stored, "a later format is refused, and its file is left alone") {
  advance("sweep.jsonl.runs");
  expect("report sweep.jsonl", 2, {"sweep.jsonl.runs", "format 99"});
  for (const std::string file : {"result.json", "trace.jsonl", "sweep.jsonl"}) advance(file);
  const std::string before = read("sweep.jsonl");
  expect("validate -a bay.scen --plan result.json", 2, {"result.json", "99"});
  expect("check trace.jsonl", 2, {"trace.jsonl", "99"});
  expect("report sweep.jsonl", 2, {"sweep.jsonl:1", "format 99"});
  expect(sweep, 2, {"sweep.jsonl:1", "format 99"});
  CHECK(read("sweep.jsonl") == before);
}
