#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bnb::mapf {

/// A vertex's index, from 0. On a grid the free cells are numbered row by row.
using Vertex = std::int32_t;
inline constexpr Vertex no_vertex = -1;

/// A place on a grid: x is the column and y the row, from the top left.
struct Cell {
  int x = 0;
  int y = 0;
  friend bool operator==(Cell, Cell) = default;
};

/// Where to draw a vertex.
struct Point {
  double x = 0;
  double y = 0;
};

/// An immutable directed graph with edges of unit length. Waiting is always allowed and is not an edge.
/// Copies are cheap and share their storage.
class Graph {
 public:
  using Edge = std::pair<Vertex, Vertex>;

  /// The 4-connected grid whose cell (x, y) is free when `free[y * width + x]` is set.
  static Graph grid(int width, int height, const std::vector<bool>& free);

  /// One vertex a name. Loops and repeated edges are dropped. `positions` is empty or has one point a vertex.
  /// Throws std::invalid_argument for a repeated name or an edge to a vertex that does not exist.
  static Graph named(std::vector<std::string> names, std::vector<Edge> edges, std::vector<Point> positions = {});

  Vertex size() const { return size_; }
  /// In rising order.
  std::span<const Vertex> successors(Vertex from) const { return out_.of(from); }
  std::span<const Vertex> predecessors(Vertex to) const { return in_.of(to); }
  bool has_edge(Vertex from, Vertex to) const;
  /// Whether every edge has its reverse.
  bool undirected() const;
  /// For each vertex, the number of its weakly connected component, from 0.
  std::vector<int> components() const;

  bool is_grid() const { return width_ > 0; }
  /// Both 0 unless this is a grid.
  int width() const { return width_; }
  int height() const { return height_; }
  /// Grids only.
  Cell cell(Vertex vertex) const { return cells_[vertex]; }
  /// `no_vertex` for an obstacle, a place off the map, or a graph that is no grid.
  Vertex vertex_at(Cell cell) const;

  /// The given name, or "(x,y)" on a grid.
  std::string name(Vertex vertex) const;
  /// `no_vertex` for an unknown name, and on a grid.
  Vertex vertex_named(std::string_view name) const;
  /// Empty for a named graph that was given no positions.
  std::optional<Point> position(Vertex vertex) const;

 private:
  struct Storage;
  /// A view of compressed sparse rows, so that the searches' inner loops need not see Boost.
  struct Rows {
    const Vertex* starts = nullptr;
    const Vertex* targets = nullptr;
    std::span<const Vertex> of(Vertex vertex) const { return {targets + starts[vertex], targets + starts[vertex + 1]}; }
  };

  explicit Graph(std::shared_ptr<const Storage> storage);

  std::shared_ptr<const Storage> storage_;
  Rows out_;
  Rows in_;
  const Cell* cells_ = nullptr;
  Vertex size_ = 0;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace bnb::mapf
