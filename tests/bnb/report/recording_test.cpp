#include <bnb/app/detail/recording.hpp>
#include <bnb/app/view.hpp>
#include <bnb/bnb.hpp>

#include <doctest/doctest.h>

#include <algorithm>

namespace {

using bnb::app::detail::Recording;

// A perfect binary tree whose bound is the depth, and which has no solution.
struct Tree {
  using Value = int;
  using Node = int;
  using Solution = int;
  int depth;

  void root(bnb::Expansion<Tree>& out) const { out.child(0, 0); }
  void expand(int level, bnb::Expansion<Tree>& out) const {
    for (int child = 0; child < 2 && level < depth; ++child) out.child(level + 1, level + 1);
  }
};

bnb::Result<Tree> record(Recording& recording, int depth, bnb::Options<Tree> options = {}) {
  bnb::app::detail::Recorder<Tree> recorder(recording, [](int value) { return 10.0 * value; });
  options.observers = {&recorder};
  return bnb::solve(Tree{depth}, bnb::Dive{}, options);
}

}  // namespace

TEST_CASE("the recorded tree has the search's shape and dives") {
  for (const int threads : {1, 3}) {
    Recording recording;
    const auto result = record(recording, 10, {.threads = threads});
    const auto& nodes = recording.nodes();
    REQUIRE(nodes.size() == 2047);
    std::vector<int> children(nodes.size());
    for (std::size_t at = 1; at < nodes.size(); ++at) {
      REQUIRE(nodes[at].parent < at);
      CHECK(nodes[at].bound == nodes[nodes[at].parent].bound + 10);
      ++children[nodes[at].parent];
    }
    CHECK(std::ranges::count(children, 2) == 1023);
    CHECK(std::ranges::max(nodes, {}, &Recording::Node::dive).dive == result.dive_breaks);
    if (threads == 1) CHECK(std::ranges::max(recording.queue()) == 513);
    CHECK(recording.queue().size() <= 1024);
    CHECK(recording.stride() == 2);
  }
}

TEST_CASE("later nodes are folded into their nearest recorded ancestor") {
  // The first dive is recorded. Each of its nodes has a second child, the root of a perfect tree.
  Recording recording(7);
  record(recording, 6);
  REQUIRE(recording.nodes().size() == 7);
  for (int level = 0; level <= 6; ++level) CHECK(recording.nodes()[level].folded == (1 << (6 - level)) - 1);
  CHECK(recording.unplaced() == 0);
}

TEST_CASE("each pass has a root of its own") {
  Recording recording(4);  // the passes have 1, 3, 7 and 15 nodes
  record(recording, 3, {.passes = bnb::Deepening{}});
  CHECK(std::ranges::count(recording.nodes(), Recording::no_parent, &Recording::Node::parent) == 2);
  CHECK(recording.unplaced() == 22);
}

TEST_CASE("text cannot end its element, and a view that would is refused") {
  const std::string page = bnb::app::view_page({.title = "</script><b>/*data*/"}, {.data = R"(["<!--<b>"])"});
  CHECK(page.find("<b>") == std::string::npos);
  CHECK(page.find(R"(\u003c/script>\u003cb>/*data*/)") != std::string::npos);
  CHECK_THROWS_AS(bnb::app::view_page({}, {.script = "'</SCRIPT>'"}), std::invalid_argument);
  CHECK_THROWS_AS(bnb::app::view_page({}, {.style = "</style>"}), std::invalid_argument);
  CHECK_THROWS_AS(bnb::app::view_page({}, {.data = "{"}), std::invalid_argument);
}
