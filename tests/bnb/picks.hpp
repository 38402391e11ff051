#pragma once

#include <bnb/bnb.hpp>

#include <array>
#include <random>

/// Picks one of two costs at each step. `verify` adds them in the opposite order, and so rounds otherwise.
struct Picks {
  using Value = double;
  using Node = std::vector<int>;
  using Solution = Node;
  using Out = bnb::Expansion<Picks>;
  static constexpr bnb::Tolerance tolerance{.relative = 1e-9};

  std::vector<std::array<double, 2>> costs;

  Picks(unsigned seed, double unit) : costs(7) {
    std::mt19937 random(seed);
    for (auto& pair : costs) {
      for (double& cost : pair) cost = unit * static_cast<double>(1 + random() % 1000) / 997;
    }
  }

  Solution best() const {
    Solution picks;
    for (const auto& pair : costs) picks.push_back(pair[1] < pair[0]);
    return picks;
  }
  /// With the cheaper cost for each step that is left.
  double bound(const Node& picks) const {
    double sum = 0;
    for (std::size_t step = 0; step < costs.size(); ++step) {
      sum += step < picks.size() ? costs[step][picks[step]] : std::min(costs[step][0], costs[step][1]);
    }
    return sum;
  }

  void root(Out& out) const {
    out.solution(Solution(costs.size()), bound(Solution(costs.size())));
    out.child({}, bound({}));
  }
  void expand(Node picks, Out& out) const {
    if (picks.size() == costs.size()) return out.solution(picks, bound(picks));
    picks.push_back(0);
    for (; picks.back() < 2; ++picks.back()) out.child(picks, bound(picks));
  }
  std::optional<Value> verify(const Solution& picks) const {
    double sum = 0;
    for (std::size_t step = costs.size(); step-- > 0;) sum += costs[step][picks[step]];
    return sum;
  }
  bool contains(const Node& node, const Solution& picks) const {
    return std::equal(node.begin(), node.end(), picks.begin());
  }
};
