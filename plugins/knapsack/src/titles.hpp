#pragma once

#include <bnb/text/words.hpp>

#include <algorithm>
#include <string>
#include <string_view>

namespace bnb::knapsack {

enum class Title { number, profit, weight, capacity, count, copies, name, other };

/// What a cell names, apart from any unit in brackets.
inline Title exact_title_of(std::string_view cell) {
  using text::among;
  if (cell.find_first_of("0123456789+-.") == 0) return Title::number;
  cell = cell.substr(0, std::min<std::size_t>(cell.find_first_of("(["), 40));
  std::string word = text::lower_case(cell);
  std::erase_if(word, [](char c) { return c < 'a' || c > 'z'; });
  if (among(word, {"n", "items", "nitems", "numitems", "numberofitems", "itemcount"})) return Title::count;
  if (among(word, {"c", "cap", "capacity", "knapsackcapacity", "maxweight", "weightlimit", "limit"}))
    return Title::capacity;
  if (word.starts_with("item")) word.erase(0, 4);
  if (word.ends_with('s') && word != "mass") word.pop_back();
  if (among(word, {"p", "v", "pi", "vi", "val", "value", "profit", "benefit", "utility", "gain", "price"}))
    return Title::profit;
  if (among(word, {"w", "wi", "wt", "weight", "weightkg", "size", "mass"})) return Title::weight;
  if (among(word, {"count", "quantity", "qty", "copie", "piece"})) return Title::copies;
  return among(word, {"", "i", "id", "idx", "index", "no", "nr", "name", "label"}) ? Title::name : Title::other;
}

/// Otherwise the first known word of several says it, as in "net weight".
inline Title title_of(std::string_view cell) {
  if (const Title title = exact_title_of(cell); title != Title::other) return title;
  for (const std::string_view word : text::split(cell.substr(0, cell.find_first_of("([")))) {
    if (const Title title = exact_title_of(word); title != Title::number && title < Title::name) return title;
  }
  return Title::other;
}

}  // namespace bnb::knapsack
