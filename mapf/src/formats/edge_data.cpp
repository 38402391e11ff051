#include <bnb/mapf/edge_data.hpp>

#include <algorithm>

#include "source.hpp"

namespace bnb::mapf::detail {
namespace {

constexpr std::size_t most_names_shown = 5;

/// Under these names even a value that is no number is refused.
bool is_usual_length(std::string_view name) {
  return among(lower_case(name), {"weight", "length", "len", "cost", "distance", "dist", "edge weight"});
}

/// In lower case: "travel" and "time" from "travel_time" or "TravelTime".
std::vector<std::string> words_of(std::string_view name) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::vector<std::string> words;
  char previous = ' ';
  for (const char c : name.substr(0, 100)) {
    if (is_small(c) || is_capital(c)) {
      if (!is_capital(previous) && (is_capital(c) || !is_small(previous))) words.emplace_back();
      words.back() += lower_case({&c, 1});
    }
    previous = c;
  }
  return words;
}

}  // namespace

bool is_length(std::string_view name) {
  bool found = false;
  for (std::string_view word : words_of(name)) {
    // A limit on what may pass, a date and a matter of drawing are no lengths.
    if (word.starts_with("max") ||
        among(word, {"limit", "capacity", "created", "creation", "updated", "modified", "stamp", "zone", "window",
                     "lifetime", "datetime", "line", "stroke", "font", "arrow", "label", "id"})) {
      return false;
    }
    if (word.size() > 3 && word.ends_with('s')) word.remove_suffix(1);
    const auto ends_word = [&](std::string_view end) { return word.ends_with(end); };
    found |= std::ranges::any_of(Words{"weight", "length", "cost", "distance", "time", "duration"}, ends_word) ||
             among(word, {"len", "dist", "delay", "latency", "second", "sec", "minute", "hour", "step", "timestep",
                          "metre", "meter", "km", "mile"});
  }
  return found;
}

std::string length_refusal(std::string_view name, std::string_view length) {
  return "this edge has the length or weight " + excerpt(length) + (name.empty() ? "" : " as " + excerpt(name)) +
         ", but every edge must have length 1; --unit-edges ignores the lengths";
}

std::optional<std::string> EdgeData::note(std::string_view name, std::string_view value, std::size_t line) {
  const auto number = parse_real(value);
  if (number == 1.0) return std::nullopt;
  if (is_usual_length(name)) return length_refusal(name, value);
  if (!number && value.find_first_of("0123456789") != 0) return std::nullopt;  // "7,5" and "7 min" count
  if (std::ranges::count(ignored_, name) > 0) return std::nullopt;
  if (is_length(name)) {
    revised_ = true;
    return length_refusal(name, value);
  }
  if (!number && value.find_first_not_of("0123456789,.") != std::string_view::npos) return std::nullopt;
  if (ignored_.empty()) first_ignored_line_ = line;
  if (ignored_.size() < most_names_shown) ignored_.emplace_back(name);
  return std::nullopt;
}

std::string EdgeData::warning() const {
  std::string names;
  for (const std::string& name : ignored_) names += (names.empty() ? "" : ", ") + excerpt(name);
  return "the edges' numbers under " + names +
         " are ignored, and every edge takes one step; --unit-edges confirms that";
}

}  // namespace bnb::mapf::detail
