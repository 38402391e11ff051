#include "runs.hpp"

#include "row.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <set>
#include <string_view>

namespace bnb::app::report {
namespace {

Run read_run(const Row& row, bool keep_history) {
  Run run;
  const std::string status = text_of(member(row, "status"));
  run.solved = status == "optimal" || status == "infeasible";
  run.failed = !run.solved && status != "feasible" && status != "unknown";
  const auto amount = [](const Row& object, const char* key) { return number_of(member(object, key)).value_or(0); };
  const auto bounds = [&](const Row& object) {
    return Bounds{amount(object, "expanded"), number_of(member(object, "objective")),
                  number_of(member(object, "bound"))};
  };
  run.end = bounds(row);
  run.dive_breaks = amount(row, "dive_breaks");
  run.max_open = amount(row, "max_open");
  run.seconds = amount(row, "seconds");
  if (const Row& zones = member(row, "zones"); zones.is_object()) {
    run.zones = {amount(zones, "dual"), amount(zones, "optimal"), amount(zones, "primal")};
  }
  if (const Row& first = member(row, "first_incumbent"); first.is_object()) {
    run.first_incumbent = bounds(first);
    run.first_seconds = amount(first, "seconds");
  }
  if (const Row& history = member(row, "history"); keep_history && run.solved && history.is_array()) {
    run.history.reserve(history.size());
    for (const Row& point : history) {
      if (!point.is_array() || point.size() < 4) continue;
      run.history.push_back({number_of(point[0]).value_or(0), number_of(point[2]), number_of(point[3])});
    }
    std::ranges::stable_sort(run.history, {}, &Bounds::expanded);
  }
  return run;
}

/// Sorts "room (20)" before "room (100)".
std::string natural_key(std::string_view name) {
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    if (digits > 0 && digits < 20) key.append(20 - digits, '0');
    key += name.substr(at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return key + '\0' + std::string(name);
}

std::pair<std::ptrdiff_t, std::string> selector_key(const std::string& selector) {
  static constexpr std::array<std::string_view, 6> built_in = {"best-first",  "dive",    "iterative-deepening",
                                                               "depth-first", "mc-dive", "plunge"};
  const auto place = std::ranges::find(built_in, selector.substr(0, selector.find(':'))) - built_in.begin();
  return {place, natural_key(selector)};
}

}  // namespace

std::optional<double> Bounds::difference() const {
  if (!objective || !bound) return std::nullopt;
  return std::abs(*objective - *bound);
}

std::optional<double> Bounds::gap() const {
  const auto apart = difference();
  if (!apart || *apart == 0) return apart;
  if (*objective == 0) return std::nullopt;
  return 100 * *apart / std::abs(*objective);
}

Bounds Run::after(double expanded) const {
  if (expanded >= end.expanded) return end;
  const auto later = std::ranges::upper_bound(history, expanded, {}, &Bounds::expanded);
  return later == history.begin() ? Bounds{} : *std::prev(later);
}

Runs::Word Runs::word(const std::string& text) {
  const auto [place, added] = words_.try_emplace(text, texts_.size());
  if (added) texts_.push_back(&place->first);
  return place->second;
}

void Runs::add(const Row& row) {
  const Row& options = member(row, "options");
  Entry entry{.run = read_run(row, keep_histories_),
              .group = word(text_of(member(row, "group"))),
              .instance = word(text_of(member(row, "instance")) + '\0' + text_of(member(row, "input"))),
              .selector = word(text_of(member(options, "selector"))),
              .seed = word(text_of(member(options, "seed"))),
              .options = {}};
  if (const Row& variant = member(row, "variant"); variant.is_object()) {
    for (const auto& [name, value] : variant.items()) {
      if (name == "selector" || name == "seed" || value.is_null()) continue;
      entry.options.emplace_back(word(name), word(text_of(value)));
    }
    std::ranges::sort(entry.options);
  }
  entries_.push_back(std::move(entry));
}

std::vector<std::string> Runs::selectors() const {
  std::set<Word> seen;
  for (const Entry& entry : entries_) seen.insert(entry.selector);
  std::vector<std::string> names;
  names.reserve(seen.size());
  for (const Word selector : seen) names.push_back(*texts_[selector]);
  std::ranges::sort(names, {}, selector_key);
  return names;
}

std::vector<Runs::Word> Runs::varied_options() const {
  std::map<std::pair<Word, Word>, const Entry*> firsts;
  std::set<Word> varied;
  for (const Entry& entry : entries_) {
    const Entry* first = firsts.try_emplace({entry.group, entry.instance}, &entry).first->second;
    std::vector<std::pair<Word, Word>> differing;
    std::ranges::set_symmetric_difference(first->options, entry.options, std::back_inserter(differing));
    for (const auto& option : differing) varied.insert(option.first);
  }
  std::vector<Word> names(varied.begin(), varied.end());
  std::ranges::sort(names, {}, [this](Word name) { return *texts_[name]; });
  return names;
}

std::vector<Group> Runs::groups() const {
  const std::vector<Word> varied = varied_options();
  std::map<std::string, std::vector<const Entry*>> members;
  for (const Entry& entry : entries_) {
    std::string name = *texts_[entry.group];
    for (const Word option : varied) {
      const auto given = std::ranges::find(entry.options, option, &std::pair<Word, Word>::first);
      if (given == entry.options.end()) continue;
      name += (name.empty() ? "" : ", ") + *texts_[option] + '=' + *texts_[given->second];
    }
    members[name.empty() ? "all" : name].push_back(&entry);
  }

  std::vector<Group> groups;
  for (const auto& [name, entries] : members) {
    Group& group = groups.emplace_back(Group{name, {}, {}});
    std::map<std::string, std::size_t> columns;
    for (const Entry* entry : entries) {
      if (columns.try_emplace(*texts_[entry->selector]).second) group.selectors.push_back(*texts_[entry->selector]);
    }
    std::ranges::sort(group.selectors, {}, selector_key);
    for (std::size_t column = 0; column < group.selectors.size(); ++column) columns[group.selectors[column]] = column;

    std::map<std::pair<std::string_view, std::string_view>, Trial> trials;
    for (const Entry* entry : entries) {
      Trial& trial = trials[{*texts_[entry->instance], *texts_[entry->seed]}];
      trial.resize(columns.size());
      const Run*& place = trial[columns[*texts_[entry->selector]]];
      if (!place || !entry->run.failed) place = &entry->run;
    }
    for (auto& trial : trials) group.trials.push_back(std::move(trial.second));
  }
  std::ranges::sort(groups, {}, [](const Group& group) { return natural_key(group.name); });
  return groups;
}

}  // namespace bnb::app::report
