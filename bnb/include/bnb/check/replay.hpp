#pragma once

#include <bnb/check/detail/json_members.hpp>
#include <bnb/check/detail/machine.hpp>
#include <bnb/check/detail/trace_format.hpp>
#include <bnb/check/violation.hpp>
#include <bnb/text/detail/line_stream.hpp>

#include <cstdint>
#include <initializer_list>
#include <ios>
#include <istream>
#include <optional>
#include <string>

namespace bnb {

/// What the checker makes of a trace.
struct Replay {
  enum class Outcome : std::uint8_t { accepted, broken_rule, ends_early, no_trace, later_format };

  Outcome outcome = Outcome::no_trace;
  /// The events that were accepted.
  std::uint64_t events = 0;
  /// The line at fault, or else the last one, from 1.
  std::uint64_t line = 1;
  /// What was found, for people. It names neither the file nor the line.
  std::string message = {};
  /// With Outcome::broken_rule.
  std::optional<Violation> violation = {};
};

namespace detail::check {

template <class Enum>
Enum read_choice(const Members& members, std::string_view key, std::initializer_list<Enum> choices) {
  for (const Enum choice : choices) {
    if (members.word(key) == to_string(choice)) return choice;
  }
  throw Unreadable(say("'", key, "' is missing or unknown"));
}

template <class Value>
Event<Value> read_event(const Members& members) {
  const std::string_view name = members.word("event");
  std::size_t kind = 0;
  while (kind < spellings.size() && spellings[kind].name != name) ++kind;
  if (kind == spellings.size()) throw Unreadable("'event' is missing or unknown");

  Event<Value> event{.kind = static_cast<EventKind>(kind)};
  if (spellings[kind].node) event.node = members.required<NodeId>("node");
  if (spellings[kind].value) event.value = members.required<Value>("value");
  if (event.kind == EventKind::child) event.parent = members.required<NodeId>("parent");
  if (spellings[kind].depth) event.count = members.required<std::uint64_t>("depth");
  if (event.kind == EventKind::dominate) event.dominator = members.required<NodeId>("dominator");
  if (event.kind == EventKind::census) event.count = members.required<std::uint64_t>("count");
  if (event.kind == EventKind::start || event.kind == EventKind::finish) {
    event.count = members.number<std::uint64_t>("search").value_or(0);
  }
  if (event.kind == EventKind::start) {
    event.sense = read_choice(members, "sense", {Sense::minimize, Sense::maximize});
    event.value = members.number<Value>("value");
    event.relative = members.number<double>("relative").value_or(0);
  }
  if (event.kind == EventKind::finish) {
    event.status = read_choice(
        members, "status",
        {Status::optimal, Status::feasible, Status::infeasible, Status::unknown, Status::unbounded, Status::cutoff});
    event.value = members.number<Value>("value");
    event.bound = members.number<Value>("bound");
  }
  return event;
}

template <class Value>
void replay_events(text::detail::LineStream& lines, Replay& result) {
  Machine<Value> machine;
  Members members;
  Event<Value> event;
  while (lines.next()) {
    try {
      members.parse(lines.text());
    } catch (const Unreadable&) {
      // A writer that is killed stops in the middle of a line.
      if (lines.terminated() || machine.finished() || !lines.text().starts_with('{')) throw;
      break;
    }
    event = read_event<Value>(members);
    try {
      machine.feed(event);
    } catch (const Fault& fault) {
      result.outcome = Replay::Outcome::broken_rule;
      result.message = result.violation.emplace(machine.report(fault)).what();
      return;
    }
    result.events = machine.accepted();
  }
  if (machine.finished()) {
    result.outcome = Replay::Outcome::accepted;
    result.message = say("accepted ", result.events, " events: ", to_string(event.status), ", objective ", event.value,
                         ", bound ", event.bound);
  } else {
    result.outcome = Replay::Outcome::ends_early;
    result.message =
        say("the trace ends early, as when its run fails or is killed; its ", result.events, " events break no rule");
  }
}

inline void replay_lines(text::detail::LineStream& lines, Replay& result) {
  if (!lines.next()) throw Unreadable("it is empty");
  Members header;
  header.parse(lines.text());
  if (header.word("trace") != "bnb") throw Unreadable(R"(the first line lacks "trace":"bnb")");
  const auto format = header.required<std::uint64_t>("format");
  if (format > trace_format) {
    result.outcome = Replay::Outcome::later_format;
    result.message =
        say("the trace has format ", format, ", from a later version; this one reads format ", trace_format);
    return;
  }
  if (format == 0) throw Unreadable("there is no format 0");
  const std::string_view values = header.word("values");
  if (values == type_name<std::int64_t>) return replay_events<std::int64_t>(lines, result);
  if (values == type_name<std::uint64_t>) return replay_events<std::uint64_t>(lines, result);
  if (values == type_name<double>) return replay_events<double>(lines, result);
  if (values == type_name<float>) return replay_events<float>(lines, result);
  throw Unreadable("'values' is missing or unknown");
}

}  // namespace detail::check

/// Holds what a TraceWriter wrote to the checker's rules, up to the first fault. The plugin's obligations are not
/// tested, as the problem is not at hand. The trace is streamed: memory follows its open nodes and their ancestors.
inline Replay replay(std::istream& trace) {
  if (!trace) return {.message = "the trace cannot be read"};
  Replay result;
  constexpr std::size_t longest_line = std::size_t{1} << 16;
  text::detail::LineStream lines(*trace.rdbuf(), longest_line);
  try {
    detail::check::replay_lines(lines, result);
  } catch (const detail::check::Unreadable& error) {
    result.message = std::string("not a trace: ") + error.what();
  } catch (const text::InputError& error) {
    result.message = "not a trace: " + error.cause();
  } catch (const std::ios_base::failure& error) {
    result.message = "the trace cannot be read: " + error.code().message();
  }
  result.line = lines.number();
  return result;
}

}  // namespace bnb
