#include <bnb/bnb.hpp>

#include <algorithm>
#include <iostream>
#include <vector>

/// The fewest colours for a graph's vertices, so that neighbours differ.
struct Colouring {
  using Value = int;
  using Solution = std::vector<int>;

  using Node = bnb::Trail<int>;  // the colours of the first vertices
  struct Scratch {
    Node at;
    std::vector<int> colours;  // as of `at`
  };

  void expand(const Node& node, bnb::Expansion<Colouring>& out) const {
    auto& colours = out.scratch().colours;
    const auto undo = [&](int /*colour*/) { colours.pop_back(); };
    const auto apply = [&](int colour) { colours.push_back(colour); };
    out.scratch().at.walk_to(node, undo, apply);

    const int used = colours.empty() ? 0 : 1 + std::ranges::max(colours);
    if (colours.size() == earlier_neighbours.size()) return out.solution(colours, used);
    for (int colour = 0; colour <= used; ++colour) {
      const auto clashes = [&](int neighbour) { return colours[neighbour] == colour; };
      if (std::ranges::any_of(earlier_neighbours[colours.size()], clashes)) continue;
      out.child(node.with(colour), std::max(used, colour + 1));
    }
  }

  void root(bnb::Expansion<Colouring>& out) const { out.child({}, 0); }

  std::vector<std::vector<int>> earlier_neighbours;
};

int main() {
  const Colouring wheel{{{}, {0}, {1}, {2}, {3, 0}, {0, 1, 2, 3, 4}}};  // a ring of five around a hub

  bnb::Search search(wheel, bnb::BestFirst{}, {.check = true});
  search.offer({0, 1, 2, 3, 4, 5}, 6);
  while (!search.ended()) {
    const auto& result = search.advance({.nodes = 5});
    std::cout << to_string(result.status) << ' ' << *result.objective << " >= " << *result.bound << '\n';
  }
}
