#include "summary.hpp"

#include <bnb/observe/log.hpp>

#include <cmath>

#include "../options/values.hpp"
#include "../result/record.hpp"
#include "../system/terminal.hpp"

namespace bnb::app::detail {
namespace {

/// A smaller gap would print as 0.00%.
constexpr double least_shown_gap = 5e-5;

std::string shown(const std::optional<Number>& number) { return number ? to_text(*number) : "none"; }

std::string shown_gap(const std::optional<double>& gap) {
  if (!gap || !std::isfinite(*gap)) return "none";
  return *gap > 0 && *gap < least_shown_gap ? "<0.01%" : fixed(100 * *gap, 2) + '%';
}

std::string certified(const Answer& answer) {
  if (!answer.certified) return answer.objective ? "nothing" : "nothing, as there is no solution";
  return "bound " + shown(answer.certified) +
         (answer.certified == answer.objective ? ": the solution is optimal" : ", which leaves a gap");
}

/// A line for each, but those whose names agree up to a dot share one.
std::string shown_counters(const NamedCounters& counters) {
  std::string text;
  std::string last_group;
  for (const auto& [name, count] : counters) {
    const std::size_t dot = name.find('.');
    const std::string group = dot == std::string::npos ? "" : name.substr(0, dot) + ": ";
    if (!group.empty() && group == last_group) {
      text.replace(text.size() - 1, 1, ", ");
    } else {
      text += "counted    " + group;
    }
    text += grouped(count) + ' ' + (group.empty() ? name : name.substr(dot + 1)) + '\n';
    last_group = group;
  }
  return text;
}

/// The readings of the clock are left out, as a run without them would be split as the rest is.
std::string shown_split(const TimeSplit& split) {
  auto parts = parts_of(split);
  std::erase_if(parts, [](const auto& part) { return part.first == "clock"; });
  double all = 0;
  for (const auto& part : parts) all += part.second;
  std::vector<std::string> words;
  words.reserve(parts.size());
  for (const auto& [name, seconds] : parts)
    words.push_back(name + ' ' + fixed(all > 0 ? 100 * seconds / all : 0, 0) + '%');
  return join(words, ", ") + "; measuring took " + fixed(split.clock, 3) + " s more";
}

/// The first few and the last.
std::string shown_modes(const std::vector<Mode>& modes) {
  constexpr std::size_t first_few = 4;
  std::string text = modes.front().name;
  for (std::size_t at = 1; at < modes.size(); ++at) {
    if (at >= first_few && at + 1 < modes.size()) {
      text += "; " + counted(modes.size() - 1 - at, "more change");
      at = modes.size() - 1;
    }
    text += "; " + modes[at].name + " from node " + grouped(modes[at].expanded + 1);
  }
  return text;
}

}  // namespace

std::string progress_line(const LogRow& now) {
  return fixed(now.seconds, 1) + " s  incumbent " + shown(now.objective) + "  bound " + shown(now.bound) + "  gap " +
         shown_gap(now.gap) + "  expanded " + grouped(now.expanded) + "  open " + grouped(now.open) +
         (now.done ? "  done " + bnb::detail::shown_share(now.done) : "");
}

std::string verdict(const Answer& answer) {
  constexpr const char* stops[] = {"",
                                   " (time limit)",
                                   " (node limit)",
                                   " (gap limit)",
                                   " (memory limit)",
                                   " (interrupted)",
                                   " (nodes were given up)",
                                   " (paused)"};
  const std::string why = answer.failure ? " (the search failed)" : stops[static_cast<int>(answer.stop)];
  if (answer.status == Status::cutoff) return "cutoff: no solution beats it";
  return std::string(to_string(answer.status)) + why + (answer.reason.empty() ? "" : ": " + answer.reason);
}

std::string summary(const std::string& instance, const Answer& answer, const Usage& usage, int threads,
                    bool witnessed) {
  std::string text = "status     " + verdict(answer) + '\n';
  if (answer.status != Status::infeasible && answer.status != Status::unbounded) {
    text += "objective  " + shown(answer.objective) + "\nbound      " + shown(answer.bound) + "\ngap        " +
            shown_gap(answer.gap) + '\n';
  }
  if (answer.certifying) text += "certified  " + certified(answer) + '\n';
  if (!instance.empty()) text += "instance   " + instance + '\n';
  text += "time       " + fixed(answer.seconds, 3) + " s";
  if (const auto& first = answer.first_incumbent) {
    text += "; first solution " + shown(first->objective) + " after " + fixed(first->seconds, 3) + " s";
  }
  if (const auto& earlier = answer.resumed) {
    text += "\nresumed    after " + fixed(earlier->seconds, 3) + " s and " + counted(earlier->expanded, "node");
  }
  if (is_short_of_cpu(answer.seconds - (answer.resumed ? answer.resumed->seconds : 0), *usage.cpu_seconds, threads)) {
    text += "\nwarning    only " + fixed(*usage.cpu_seconds, 3) + " s of CPU time on " + counted(threads, "thread");
  }
  text += "\nnodes      " + grouped(answer.expanded) + " expanded, " + grouped(answer.generated) + " generated, " +
          grouped(answer.max_open) + " open at most, " + counted(answer.dive_breaks, "dive break") + '\n';
  if (!answer.modes.empty()) text += "selector   " + shown_modes(answer.modes) + '\n';
  if (answer.time_split) text += "time split " + shown_split(*answer.time_split) + '\n';
  if (answer.dominated > 0) text += "dominated  " + counted(answer.dominated, "node") + '\n';
  if (const auto& first = answer.first_overruled) {
    text += "overruled  " + counted(answer.overruled, "node") + " taken depth-first near the memory limit, from " +
            fixed(first->seconds, 3) + " s and " + counted(first->expanded, "node") + " on\n";
  }
  if (answer.ranks) text += "ranks      " + grouped(*answer.ranks) + '\n';
  text += shown_counters(answer.counters);
  if (answer.listed) {
    text += "listed     " + counted(answer.listed->size(), "solution") +
            (answer.solutions_complete ? "; the list is complete\n" : "; others may belong in the list\n");
  }
  if (!answer.checked) return text;
  return text + "checked    " + counted(*answer.checked, "event") +
         (witnessed ? "\n" : "; a wrong bound or a missing child may pass without --witness\n");
}

}  // namespace bnb::app::detail
