#include "format.hpp"

#include <algorithm>
#include <array>

namespace bnb::mapf::detail {
namespace {

using std::to_string;
constexpr auto npos = std::string_view::npos;

/// The first that recognises a text has it, so a narrow test stands before a wide one.
constexpr std::array formats{&continuous_cbs, &graphml,         &robot_runners,  &planviz_plan,  &yaml_plan,
                             &pogema,         &open_rmf,        &ros_map,        &yaml_instance, &json_plan,
                             &rhcr_map,       &course_instance, &scenario_table, &pibt_scenario, &tracker_plan,
                             &movingai_map,   &visualizer_plan, &paths_plan};

/// In the order of Holds.
constexpr std::array<const char*, 4> names{"a map", "a scenario", "a whole instance, with its own map", "a plan"};

}  // namespace

Opening::Opening(std::string_view whole) : text(whole) {
  Source source(text, {});
  std::string_view first;
  while (source.next_line()) {
    first = source.line();
    if (!first.starts_with('#') && !starts_with_word(first, "sep=")) break;
  }
  line = lower_case(first.substr(0, 1000));
  words = split_quoted(line, " \t,;:=");
  rest = source.rest();
}

bool Opening::has_key(std::string_view word) const {
  for (auto at = text.find(word); at != npos; at = text.find(word, at + 1)) {
    if (at > 0 && std::string_view(" \t\n{,\"'").find(text[at - 1]) == npos) continue;
    const auto after = text.find_first_not_of(" \t\"'", at + word.size());
    if (after == npos || text[after] != ':') continue;
    if (!trim(text.substr(text.rfind('\n', at) + 1, 100)).starts_with('#')) return true;
    at = std::min(text.find('\n', at), text.size());
  }
  return false;
}

bool Opening::has_json_key(std::string_view word) const {
  if (!line.starts_with('{')) return false;
  const std::string key = in_quotes(word);
  for (auto at = text.find(key); at != npos; at = text.find(key, at + 1)) {
    const auto after = text.find_first_not_of(" \t\r\n", at + key.size());
    if (after != npos && text[after] == ':' && text[at - 1] != '\\') return true;
  }
  return false;
}

const Format* format_of(std::string_view text) {
  const Opening opening(text);
  if (opening.words.empty()) return nullptr;
  const auto found = std::ranges::find_if(formats, [&](const Format* format) { return format->recognises(opening); });
  return found == formats.end() ? nullptr : *found;
}

const Format* format_for(Holds wanted, std::string_view text, std::string_view file) {
  Source source(text, file);
  if (!source.next_line()) throw source.error_at(0, "the file is empty");
  const Format* const format = format_of(text);
  if (!format || format->holds == wanted || (format->holds == Holds::instance && wanted == Holds::map)) return format;
  if (format->holds == Holds::another_problem) throw source.error_at(0, std::string(format->refusal));
  throw source.error_at(0, std::string("this looks like ") + names[static_cast<int>(format->holds)] + ", not " +
                               names[static_cast<int>(wanted)] + "; are the files exchanged?");
}

void check_agents_wanted(std::string_view file, std::optional<Agent> wanted) {
  if (!wanted || (*wanted >= 1 && *wanted <= max_agents)) return;
  throw FormatError(
      std::string(file), 0,
      "the number of agents must be from 1 to the limit of " + to_string(max_agents) + ", not " + to_string(*wanted));
}

void check_agents_found(std::string_view file, std::optional<Agent> wanted, std::size_t found) {
  if (found == 0) throw FormatError(std::string(file), 0, "the scenario is empty: it has no agents");
  if (!wanted || found >= *wanted) return;
  throw FormatError(std::string(file), 0,
                    to_string(*wanted) + " agents are asked for, but the scenario has only " + to_string(found));
}

}  // namespace bnb::mapf::detail
