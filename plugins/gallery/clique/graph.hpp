#pragma once

#include <bnb/app/arguments.hpp>
#include <bnb/app/text.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace clique {

using Word = std::uint64_t;
/// A set of vertices, one bit each.
using VertexSet = std::vector<Word>;

inline bool has(const Word* set, unsigned vertex) { return (set[vertex / 64] >> vertex % 64 & 1) != 0; }
inline void insert(Word* set, unsigned vertex) { set[vertex / 64] |= Word{1} << vertex % 64; }
inline void erase(Word* set, unsigned vertex) { set[vertex / 64] &= ~(Word{1} << vertex % 64); }

/// An undirected graph without loops, as a matrix of bits. Vertices count from 0.
class Graph {
 public:
  static constexpr int most_vertices = 16384;

  explicit Graph(int vertices);

  int size() const { return size_; }
  /// The length of every set of vertices: a power of two, so that the colouring can be compiled for each.
  int words() const { return words_; }
  const Word* neighbours(int vertex) const { return &matrix_[vertex * words_]; }
  bool adjacent(int a, int b) const { return has(neighbours(a), b); }
  std::size_t edges() const;
  /// A loop is ignored.
  void connect(int a, int b);

  /// The order in which each vertex has the fewest neighbours among those up to it (Matula and Beck, 1983).
  std::vector<int> smallest_last() const;
  /// The same graph, in which `order[i]` has the number i.
  Graph renumbered(std::span<const int> order) const;

 private:
  int size_, words_;
  std::vector<Word> matrix_;
};

/// Reads the DIMACS format, or Matrix Market's. Throws bnb::app::InputError.
Graph read_graph(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn);
bool is_matrix_market(const bnb::app::Text& text);
Graph read_matrix_market(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn);

}  // namespace clique
