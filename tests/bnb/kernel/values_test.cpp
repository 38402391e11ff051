// Problems with unusual types and shapes, and mistakes that need a type of their own.
#include <bnb/testing/conformance.hpp>

#include <doctest/doctest.h>
#include <pthread.h>

#include <cmath>
#include <functional>
#include <memory>
#include <string>

namespace {

/// The first anagram in alphabetical order with no letter in its old place. Values are strings and nodes are move-only.
struct Derangement {
  using Value = std::string;
  using Node = std::unique_ptr<std::string>;
  using Solution = std::string;
  std::string word;

  void root(bnb::Expansion<Derangement>& out) const { out.child(std::make_unique<std::string>(), ""); }
  void expand(const Node& prefix, bnb::Expansion<Derangement>& out) const {
    if (prefix->size() == word.size()) return out.solution(*prefix, *prefix);
    for (const char letter : word) {
      if (letter == word[prefix->size()] || prefix->find(letter) != std::string::npos) continue;
      out.child(std::make_unique<std::string>(*prefix + letter), *prefix + letter);
    }
  }
};

/// Any tree with real values. Each node shares `token`, whose use count shows a leak.
struct Real {
  using Value = double;
  struct Node {
    int label;
    std::shared_ptr<int> token;
  };
  using Solution = int;
  using Out = bnb::Expansion<Real>;
  std::function<void(int, Out&)> step;
  std::shared_ptr<int> token = std::make_shared<int>();

  void root(Out& out) const { out.child({0, token}, 0); }
  void expand(const Node& node, Out& out) const { step(node.label, out); }
};

/// Best-first until the third choice, for which it names what `mistake` gives.
struct Mistaken {
  bnb::Handle (*mistake)(bnb::Handle first) = nullptr;
  bnb::Handle first = {};

  bnb::Handle select(const auto& open) {
    if (!first) first = open.best_bound();
    return mistake && open.counters().expanded == 2 ? mistake(first) : open.best_bound();
  }
};

struct Chain {
  using Value = int;
  using Node = bnb::Trail<int>;
  using Solution = std::size_t;
  static constexpr int depth = 1'000'000;

  void root(bnb::Expansion<Chain>& out) const { out.child({}, 0); }
  void expand(const Node& trail, bnb::Expansion<Chain>& out) const {
    if (trail.size() == depth) return out.solution(trail.size(), 1);
    out.child(trail.with(0), 0);
    out.child(trail, 1);  // stays open to the end, and keeps its part of the trail alive
  }
};

struct Unsigned {
  using Value = unsigned;
  using Node = int;
  using Solution = int;
  void root(bnb::Expansion<Unsigned>& out) const { out.solution(0, 2), out.child(0, 0); }
  void expand(int /*node*/, bnb::Expansion<Unsigned>& /*out*/) const {}
};

}  // namespace

TEST_CASE("a Value that is no number, and nodes that cannot be copied") {
  const Derangement problem{"acebdf"};
  std::string first = "abcdef";
  while (!std::equal(first.begin(), first.end(), problem.word.begin(), std::not_equal_to())) {
    std::next_permutation(first.begin(), first.end());
  }
  CHECK(bnb::testing::check_problem(problem).optimum == first);
  CHECK(bnb::testing::check_problem(problem, {.threads = 3}).optimum == first);
}

TEST_CASE("real values have a tolerance unless the comparison is exact") {
  Real problem;
  problem.step = [&](int label, Real::Out& out) {
    out.solution(label, 1 - label * 1e-12);
    if (label == 0) out.child({1, problem.token}, 1 - 1e-12);
  };
  CHECK(bnb::solve(problem, Mistaken{}).solution == 0);
  CHECK(bnb::solve(problem, Mistaken{}, {.comparison = bnb::Comparison<double>::exact()}).solution == 1);
}

TEST_CASE("a tolerance does not wrap an unsigned value around") {
  CHECK(bnb::solve(Unsigned{}, bnb::Dive{}, {.comparison = bnb::Comparison<unsigned>::within(5)}).expanded == 0);
}

TEST_CASE("a child's bound is raised to its parent's") {
  Real problem;
  problem.step = [&](int label, Real::Out& out) {
    CHECK(out.bound() == (label == 0 ? 0 : 5));
    if (label < 2) out.child({label + 1, problem.token}, label == 0 ? 5 : 3);
  };
  CHECK(bnb::solve(problem, Mistaken{}).expanded == 3);
}

TEST_CASE("a node may have very many children") {
  Real problem;
  std::vector<int> order;
  problem.step = [&](int label, Real::Out& out) {
    order.push_back(label);
    for (int child = 200'000; label == 0 && child > 0; --child) out.child({child, nullptr}, child);
  };
  CHECK(bnb::solve(problem, Mistaken{}).expanded == 200'001);
  CHECK(std::is_sorted(order.begin(), order.end()));
}

TEST_CASE("a NaN and a closed node end the solve with a clear error, no leak, and the incumbent") {
  Real problem;
  std::function<void(Real::Out&)> fault = [](Real::Out&) {};
  problem.step = [&](int label, Real::Out& out) {
    out.solution(label, 100 - label);
    for (int twin = 0; twin < 2; ++twin) out.child({label + 1, problem.token}, label + 1);
    if (label == 1) fault(out);
  };
  const auto check_aborts = [&](Mistaken selector, const char* message) {
    try {
      bnb::solve(problem, selector);
      FAIL("the solve went through");
    } catch (const bnb::Aborted<Real>& error) {
      CHECK(std::string(error.what()).starts_with(message));
      CHECK_THROWS_AS(std::rethrow_exception(error.cause()), bnb::ContractError);
      CHECK(error.result().solution == 1);
      CHECK(error.result().objective == 99);
      CHECK(problem.token.use_count() == 1);
    }
  };
  check_aborts({[](bnb::Handle first) { return first; }}, "the selector named node 1, which is closed");
  check_aborts({[](bnb::Handle) { return bnb::Handle(); }}, "the selector named no node");
  fault = [&](Real::Out& out) { out.child({9, problem.token}, NAN); };
  check_aborts({}, "a child's bound is NaN");
  fault = [](Real::Out& out) { out.solution(9, NAN); };
  check_aborts({}, "a solution's value is NaN");
  fault = [](Real::Out& out) { out.global_bound(NAN); };
  check_aborts({}, "a global bound is NaN");
}

TEST_CASE("a chain a million deep is solved and freed on a stack of 8 MiB") {
  const auto run = [](void* found) -> void* {
    *static_cast<std::size_t*>(found) = *bnb::solve(Chain{}, bnb::Dive{}).solution;
    // Stopped, the search still holds the chain when it is destroyed.
    *static_cast<std::size_t*>(found) += bnb::solve(Chain{}, bnb::Dive{}, {.node_limit = Chain::depth}).expanded;
    return nullptr;
  };
  std::size_t found = 0;
  pthread_attr_t attributes;
  pthread_t thread;
  REQUIRE(pthread_attr_init(&attributes) == 0);
  REQUIRE(pthread_attr_setstacksize(&attributes, 8 << 20) == 0);
  REQUIRE(pthread_create(&thread, &attributes, run, &found) == 0);
  REQUIRE(pthread_join(thread, nullptr) == 0);
  pthread_attr_destroy(&attributes);
  CHECK(found == 2 * Chain::depth);
}

TEST_CASE("trails share their older part") {
  const auto token = std::make_shared<int>();
  {
    const auto parent = bnb::Trail<std::shared_ptr<int>>().with(token).with(nullptr);
    const auto left = parent.with(token);
    const auto right = parent.with(nullptr);
    CHECK(token.use_count() == 3);
    CHECK(left.to_vector() == std::vector<std::shared_ptr<int>>{token, nullptr, token});
    CHECK(left.begin() != right.begin());
    CHECK(std::next(left.begin()) == std::next(right.begin()));
  }
  CHECK(token.use_count() == 1);
}
