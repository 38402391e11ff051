#include "bnb/app/child.hpp"

TEST_CASE("a checkpoint of release 0.2 resumes with a warning, which stays with its search") {
  const Shell shell;
  std::filesystem::copy(STORED_0_2, shell.path());
  const std::string solve = "solve -a yard.scen --json - --checkpoint ";
  for (const char* limit : {" --node-limit 1", ""}) {
    const Ended ended = shell.expect(solve + "fast.checkpoint" + limit, 0);
    CHECK(ended.err.find("fast.checkpoint: this checkpoint does not say which code") != std::string::npos);
    CHECK(ended.json()["warnings"].size() == 1);
    CHECK_FALSE(shell.expect(solve + "new.checkpoint" + limit, 0).json().contains("warnings"));
  }
}
