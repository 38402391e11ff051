#pragma once

#include <bnb/mapf/certificate.hpp>

#include <array>
#include <memory>
#include <vector>

// A certificate in memory. docs/certificate-format.md defines its parts, and mapf/proof/Certificate.v has the same.
namespace bnb::mapf::detail::proof {

/// A cost in fixed point, in which a time step costs the certificate's `step_price`.
using Amount = std::int64_t;

/// A vertex as a certificate numbers it: y * width + x on a grid, and its index on any other graph.
using Place = std::int32_t;
inline Place place_of(const Graph& graph, Vertex vertex) {
  return graph.is_grid() ? graph.cell(vertex).y * graph.width() + graph.cell(vertex).x : vertex;
}

inline constexpr Agent anyone = -1;

/// These limits keep every sum within 62 bits.
inline constexpr Cost most_cost = Cost{1} << 40;
inline constexpr Amount most_price = Amount{1} << 32;
inline constexpr Amount most_step_price = 1 << 16;
/// Of the terms of a row, the layers of a tube, and the vertices of a layer.
inline constexpr std::size_t most_parts = 64;
/// Of the splits above a leaf.
inline constexpr int most_depth = 1000;

/// Something that an agent does or does not do.
struct Term {
  enum class Kind : std::uint8_t { at, move, arrives, visits, within };

  Kind kind = Kind::at;
  Agent agent = anyone;
  Time time = 0;
  /// Not for `arrives` and `within`.
  Place place = 0;
  /// For `move`.
  Place from = 0;
  /// For `within`: the places at `time` and at each time after it, rising.
  std::vector<std::vector<Place>> layers = {};

  Time last() const { return time + static_cast<Time>(layers.size()) - 1; }
};

/// In the order of Term::Kind.
inline constexpr std::array<std::string_view, 5> term_names = {"at", "move", "arrives", "visits", "within"};

/// Terms of which no valid plan meets more than one.
struct Row {
  std::vector<Term> terms;
  std::size_t line = 0;
};

struct PricedRow {
  std::shared_ptr<const Row> row;
  Amount price = 0;
};

struct Leaf {
  /// For each agent of the group, the least that its paths cost at these prices.
  std::vector<Amount> least;
  std::vector<PricedRow> prices;
};

/// A split on a term, or else a leaf.
struct TreeNode {
  std::optional<Term> split = {};
  Leaf leaf = {};
  std::size_t line = 0;
};

struct Group {
  Cost bound = 0;
  /// Rising.
  std::vector<Agent> members;
  /// Each split is followed by the tree for the plans that meet its term, and then by that for the others.
  std::vector<TreeNode> tree;
};

struct Certificate {
  AtGoal at_goal = AtGoal::stay;
  Cost bound = 0;
  Cost objective = 0;
  Amount step_price = 1;
  std::vector<std::vector<Place>> paths = {};
  /// All that the leaves price, and perhaps more.
  std::vector<std::shared_ptr<const Row>> rows = {};
  std::vector<Group> groups = {};
};

/// Throws FormatError.
Certificate read(std::string_view text, std::string_view file);
std::string write(const Certificate& certificate);

/// No less than these take in the text.
std::size_t most_bytes(const Row& row);
std::size_t most_bytes(const Leaf& leaf);

}  // namespace bnb::mapf::detail::proof
