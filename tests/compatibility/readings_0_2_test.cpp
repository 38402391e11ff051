// Release 0.2 wrote the sweep and the checkpoints in release-0.2-readings/, and shifted the columns of misread.csv. A
// later release must pass this file unchanged. Never write those files anew.
#include "bnb/app/child.hpp"

namespace {

struct ReadBy02 : Shell {
  ReadBy02() { std::filesystem::copy(READ_BY_0_2, path()); }

  int knapsack(const std::string& arguments) const {
    const int status =
        std::system(("cd '" + path().string() + "' && '" KNAPSACK "' " + arguments + " >said 2>&1").c_str());
    return WEXITSTATUS(status);
  }
};

/// Of both files: the second and the third item.
constexpr int crates_optimum = 18;

}  // namespace

TEST_CASE_FIXTURE(ReadBy02, "0.2: a stored sweep repeats only the run whose file was misread") {
  const std::string before = read("sweep.jsonl");
  for (const char* progress : {"1 done now and 1 before", "0 done now and 2 before"}) {
    REQUIRE(knapsack("sweep misread.csv right.csv --out sweep.jsonl") == 0);
    CHECK(read("said").find(progress) != std::string::npos);
  }
  CHECK(read("sweep.jsonl").starts_with(before));
  CHECK(rows("sweep.jsonl").at(2)["objective"] == crates_optimum);
  CHECK(knapsack("report sweep.jsonl") == 0);
}

TEST_CASE_FIXTURE(ReadBy02, "0.2: a stored checkpoint resumes unless its file was misread") {
  REQUIRE(knapsack("solve right.csv --checkpoint right.checkpoint --json result") == 0);
  CHECK(rows("result").at(0)["objective"] == crates_optimum);
  const std::string before = read("misread.checkpoint");
  CHECK(knapsack("solve misread.csv --checkpoint misread.checkpoint") == 2);
  CHECK(read("misread.checkpoint") == before);
  for (int run = 0; run < 2; ++run) CHECK(knapsack("solve misread.csv --checkpoint new.checkpoint") == 0);
}
