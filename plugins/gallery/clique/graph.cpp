#include "graph.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace clique {
namespace {

void for_each_neighbour(const Graph& graph, int vertex, const auto& visit) {
  for (int word = 0; word < graph.words(); ++word) {
    for (Word rest = graph.neighbours(vertex)[word]; rest != 0; rest &= rest - 1) {
      visit(word * 64 + std::countr_zero(rest));
    }
  }
}

}  // namespace

Graph::Graph(int vertices)
    : size_(vertices), words_(std::bit_ceil(std::max(2U, (vertices + 63U) / 64))), matrix_(size_ * words_) {}

void Graph::connect(int a, int b) {
  if (a == b) return;
  insert(&matrix_[a * words_], b);
  insert(&matrix_[b * words_], a);
}

std::size_t Graph::edges() const {
  std::size_t ends = 0;
  for (const Word word : matrix_) ends += std::popcount(word);
  return ends / 2;
}

std::vector<int> Graph::smallest_last() const {
  std::vector<int> order(size_), degree(size_);
  std::iota(order.begin(), order.end(), 0);
  for (const int vertex : order) for_each_neighbour(*this, vertex, [&](int other) { ++degree[other]; });
  for (auto end = order.end(); end != order.begin(); --end) {
    const auto least =
        std::min_element(std::reverse_iterator(end), order.rend(), [&](int a, int b) { return degree[a] < degree[b]; });
    std::rotate(least.base() - 1, least.base(), end);  // ties keep the file's order, which often has a structure
    for_each_neighbour(*this, end[-1], [&](int other) { --degree[other]; });
  }
  return order;
}

Graph Graph::renumbered(std::span<const int> order) const {
  std::vector<int> number(size_);
  for (int place = 0; place < size_; ++place) number[order[place]] = place;
  Graph result(size_);
  for (int place = 0; place < size_; ++place) {
    for_each_neighbour(*this, order[place], [&](int other) { insert(&result.matrix_[place * words_], number[other]); });
  }
  return result;
}

}  // namespace clique
