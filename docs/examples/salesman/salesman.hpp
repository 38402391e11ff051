#pragma once

#include <bnb/bnb.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <vector>

/// The shortest round trip through some cities in the plane, from city 0 and back.
struct Salesman {
  using Value = double;
  using Solution = std::vector<int>;  // the cities in the order of their visit
  using Node = std::vector<int>;      // the beginning of such a tour
  static constexpr Value tolerance = 1e-6;

  std::vector<std::complex<double>> cities;

  void root(bnb::Expansion<Salesman>& out) const { out.child({0}, 0); }

  void expand(const Node& path, bnb::Expansion<Salesman>& out) const {
    std::vector<int> rest;
    for (int city = 0; city < std::ssize(cities); ++city) {
      if (std::ranges::find(path, city) == path.end()) rest.push_back(city);
    }
    if (rest.empty()) return out.solution(path, length(path) + distance(path.back(), 0));
    // From the next city the tour passes through all the rest, which takes at least a spanning tree, and goes home.
    Value home = INFINITY;
    for (const int city : rest) home = std::min(home, distance(city, 0));
    const Value unavoidable = length(path) + spanning_tree(rest) + home;
    for (const int city : rest) {
      Node longer = path;
      longer.push_back(city);
      out.child(std::move(longer), unavoidable + distance(path.back(), city));
    }
  }

  // Optional: these two let the checker judge solutions and follow a known one down the tree.
  std::optional<Value> verify(const Solution& tour) const {
    std::vector<int> all(cities.size());
    std::iota(all.begin(), all.end(), 0);
    if (!std::ranges::is_permutation(tour, all) || tour.front() != 0) return std::nullopt;
    return length(tour) + distance(tour.back(), 0);
  }
  bool contains(const Node& path, const Solution& tour) const {
    return std::equal(path.begin(), path.end(), tour.begin());
  }

  Value distance(int from, int to) const { return std::sqrt(std::norm(cities[from] - cities[to])); }
  Value length(const Node& path) const {
    Value sum = 0;
    for (std::size_t at = 1; at < path.size(); ++at) sum += distance(path[at - 1], path[at]);
    return sum;
  }
  Value spanning_tree(const std::vector<int>& among) const {  // Prim's algorithm
    std::vector<std::pair<Value, int>> outside;
    for (const int city : among) outside.emplace_back(outside.empty() ? 0 : INFINITY, city);
    Value sum = 0;
    while (!outside.empty()) {
      const auto nearest = std::ranges::min_element(outside);
      const auto [edge, joined] = *nearest;
      outside.erase(nearest);
      sum += edge;
      for (auto& [reach, city] : outside) reach = std::min(reach, distance(joined, city));
    }
    return sum;
  }
};
