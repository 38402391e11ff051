// Pisinger's CSV: a name, "n N", "c C", "z OPTIMUM", "time T", the items and "-----", for each of several instances.
#include "draft.hpp"

namespace bnb::knapsack {
namespace {

using std::to_string;

bool at_rule(const Table& at) { return at.cells().empty() || at.cell(0).starts_with("---"); }
bool has_key(const Table& at, std::string_view key) { return !at.cells().empty() && words_of(at).front() == key; }

bool skip_instance(Table& at) {
  while (!at_rule(at)) step(at);
  return step(at);
}

std::string_view next_value(Table& at, std::string_view key) {
  if (!step(at) || !has_key(at, key) || words_of(at).size() != 2) unexpected(at, text::excerpt(key) + " and a number");
  return words_of(at)[1];
}

}  // namespace

/// A table may have such a line too, but names its capacity in full.
bool is_pisingers(Table at) {
  if (!step(at) || has_key(at, "capacity") || !step(at) || !has_key(at, "n")) return false;
  return words_of(at).back() != "capacity" && !(step(at) && has_key(at, "capacity"));
}

void read_pisingers(Table at, std::optional<int> which, Draft& draft) {
  step(at);
  for (int passed = 1; passed < which.value_or(1); ++passed) {
    if (skip_instance(at)) continue;
    throw at.error_at(0, "--instance is " + to_string(*which) + ", but the file holds " + to_string(passed));
  }
  const auto stated = next_value(at, "n");
  const int count = at.integer_at(at.number(), stated, "the number of items", 0, Instance::most_items);
  draft.read_capacity(at, next_value(at, "c"));
  step(at);
  for (const std::string_view ignored : {"z", "time"}) {
    if (has_key(at, ignored)) step(at);
  }
  for (; std::ssize(draft.rows) < count; step(at)) {
    if (at.cells().size() != 4) unexpected(at, draft.next_item(count) + " as 'index,profit,weight,x'");
    at.integer(0, "the item's index", 0, Instance::most_items);
    at.integer(3, "the item's x", 0, 1);
    draft.read_item(at, at.cell(1), at.cell(2));
  }
  if (!at_rule(at)) unexpected(at, "'-----' after the " + to_string(count) + " items");
  if (which || !step(at)) return;
  int total = 2;
  while (skip_instance(at)) ++total;
  throw at.error_at(0, "the file holds " + to_string(total) + " instances: choose one with --instance N, from 1");
}

}  // namespace bnb::knapsack
