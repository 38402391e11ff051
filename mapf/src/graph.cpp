#include <bnb/mapf/graph.hpp>

// Before the sparse rows, whose boost::detail::get would hide the one that disjoint_sets needs.
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <stdexcept>
#include <unordered_map>

namespace bnb::mapf {
namespace {

using Csr = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                               boost::no_property, Vertex, Vertex>;

Csr from_sorted(const std::vector<Graph::Edge>& edges, Vertex size) {
  return {boost::edges_are_sorted, edges.begin(), edges.end(), size, static_cast<Vertex>(edges.size())};
}

}  // namespace

struct Graph::Storage {
  Csr forward;
  std::optional<Csr> backward;  // absent when it would equal `forward`
  int width = 0;
  int height = 0;
  std::vector<Cell> cells;
  std::vector<Vertex> vertex_of_cell;
  std::vector<std::string> names;
  std::unordered_map<std::string_view, Vertex> vertex_of_name;
  std::vector<Point> positions;
};

Graph::Graph(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {
  const auto rows = [](const Csr& csr) { return Rows{csr.m_forward.m_rowstart.data(), csr.m_forward.m_column.data()}; };
  out_ = rows(storage_->forward);
  in_ = storage_->backward ? rows(*storage_->backward) : out_;
  cells_ = storage_->cells.data();
  size_ = num_vertices(storage_->forward);
  width_ = storage_->width;
  height_ = storage_->height;
}

Graph Graph::grid(int width, int height, const std::vector<bool>& free) {
  if (width <= 0 || height <= 0 || free.size() != static_cast<std::size_t>(width) * height) {
    throw std::invalid_argument("a grid needs a positive width and height, and one flag a cell");
  }
  auto storage = std::make_shared<Storage>();
  storage->width = width;
  storage->height = height;
  auto& index = storage->vertex_of_cell;
  index.assign(free.size(), no_vertex);
  storage->cells.reserve(std::count(free.begin(), free.end(), true));
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (!free[y * width + x]) continue;
      index[y * width + x] = static_cast<Vertex>(storage->cells.size());
      storage->cells.push_back({x, y});
    }
  }
  // Straight into the sparse rows: a list of edges would double the memory, and touching it is most of the cost.
  auto& starts = storage->forward.m_forward.m_rowstart;
  auto& targets = storage->forward.m_forward.m_column;
  starts.assign(1, 0);
  starts.reserve(storage->cells.size() + 1);
  targets.reserve(4 * storage->cells.size());
  for (const auto [x, y] : storage->cells) {
    const int at = y * width + x;
    const auto link = [&](bool inside, int to) {
      if (inside && index[to] != no_vertex) targets.push_back(index[to]);
    };
    link(y > 0, at - width);
    link(x > 0, at - 1);
    link(x + 1 < width, at + 1);
    link(y + 1 < height, at + width);
    starts.push_back(static_cast<Vertex>(targets.size()));
  }
  return Graph(std::move(storage));
}

Graph Graph::named(std::vector<std::string> names, std::vector<Edge> edges, std::vector<Point> positions) {
  const auto size = static_cast<Vertex>(names.size());
  if (!positions.empty() && positions.size() != names.size()) {
    throw std::invalid_argument("a graph needs one position a vertex, or none");
  }
  auto storage = std::make_shared<Storage>();
  storage->names = std::move(names);
  storage->positions = std::move(positions);
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    if (!storage->vertex_of_name.emplace(storage->names[vertex], vertex).second) {
      throw std::invalid_argument("two vertices are named '" + storage->names[vertex] + "'");
    }
  }
  for (const auto& [from, to] : edges) {
    if (std::min(from, to) < 0 || std::max(from, to) >= size) {
      throw std::invalid_argument("an edge names a vertex that does not exist");
    }
  }
  std::erase_if(edges, [](const Edge& edge) { return edge.first == edge.second; });
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  storage->forward = from_sorted(edges, size);

  auto reversed = edges;
  for (auto& [from, to] : reversed) std::swap(from, to);
  std::sort(reversed.begin(), reversed.end());
  if (reversed != edges) storage->backward = from_sorted(reversed, size);
  return Graph(std::move(storage));
}

bool Graph::has_edge(Vertex from, Vertex to) const {
  const auto targets = successors(from);
  return std::binary_search(targets.begin(), targets.end(), to);
}

bool Graph::undirected() const { return !storage_->backward; }

std::vector<int> Graph::components() const {
  if (size_ == 0) return {};
  boost::disjoint_sets_with_storage<> sets(size_);
  for (Vertex from = 0; from < size_; ++from) {
    for (const Vertex to : successors(from)) sets.union_set<std::size_t>(from, to);
  }
  std::vector<int> number_of_root(size_, -1);
  std::vector<int> component(size_);
  int count = 0;
  for (Vertex vertex = 0; vertex < size_; ++vertex) {
    int& number = number_of_root[sets.find_set<std::size_t>(vertex)];
    if (number < 0) number = count++;
    component[vertex] = number;
  }
  return component;
}

Vertex Graph::vertex_at(Cell cell) const {
  if (cell.x < 0 || cell.y < 0 || cell.x >= width_ || cell.y >= height_) return no_vertex;
  return storage_->vertex_of_cell[cell.y * width_ + cell.x];
}

std::string Graph::name(Vertex vertex) const {
  if (!is_grid()) return storage_->names[vertex];
  return std::string("(") + std::to_string(cell(vertex).x) + ',' + std::to_string(cell(vertex).y) + ')';
}

Vertex Graph::vertex_named(std::string_view name) const {
  const auto found = storage_->vertex_of_name.find(name);
  return found == storage_->vertex_of_name.end() ? no_vertex : found->second;
}

std::optional<Point> Graph::position(Vertex vertex) const {
  if (is_grid()) return Point{static_cast<double>(cell(vertex).x), static_cast<double>(cell(vertex).y)};
  if (storage_->positions.empty()) return std::nullopt;
  return storage_->positions[vertex];
}

}  // namespace bnb::mapf
