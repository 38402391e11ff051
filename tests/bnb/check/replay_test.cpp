#include <bnb/check/replay.hpp>

#include <doctest/doctest.h>
#include <sstream>
#include <string>

namespace {

using Outcome = bnb::Replay::Outcome;

bnb::Replay replayed(const std::string& text) {
  std::istringstream stream(text);
  return bnb::replay(stream);
}

const std::string header = R"({"trace":"bnb","format":1,"values":"int64"})"
                           "\n";
const std::string opening = header + R"({"event":"start","sense":"minimize"})"
                                     "\n";
const std::string whole_trace = opening + R"({"event":"child","node":1,"parent":0,"value":9007199254740993}
{"event":"close","node":0}
{"event":"incumbent","value":9007199254740993}
{"event":"prune","node":1}
{"event":"finish","status":"optimal","value":9007199254740993,"bound":9007199254740993})";

}  // namespace

TEST_CASE("a replay tells integers apart that a double would not") {
  CHECK(replayed(whole_trace).outcome == Outcome::accepted);
  std::string wrong = whole_trace;
  wrong.replace(wrong.find("993"), 3, "992");
  const bnb::Replay replay = replayed(wrong);
  CHECK(replay.outcome == Outcome::broken_rule);
  CHECK(replay.line == 6);
  CHECK(replay.message.starts_with("rule 'prune' is broken at step 5"));
}

TEST_CASE("a trace that is cut anywhere after its header ends early") {
  for (std::size_t size = header.size() - 1; size < whole_trace.size(); ++size) {
    CHECK(replayed(whole_trace.substr(0, size)).outcome == Outcome::ends_early);
  }
}

TEST_CASE("a trace survives editors and JSON tools") {
  for (const char* line_break : {"\r\n", "\r", " \n\n"}) {
    std::string text;
    for (const char c : whole_trace) text += c == '\n' ? line_break : c == ':' ? " : " : std::string(1, c);
    std::string little = "\xFF\xFE";
    std::string big = "\xFE\xFF";
    for (const char c : text) {
      little += {c, '\0'};
      big += {'\0', c};
    }
    for (const std::string& saved : {text, "\xEF\xBB\xBF" + text, little, big}) {
      const bnb::Replay replay = replayed(saved);
      CHECK(replay.outcome == Outcome::accepted);
      CHECK(replay.line == (line_break[0] == ' ' ? 13 : 7));
    }
  }
  CHECK(replayed(opening + R"({"note":{"a":["}\""]},"value":null,"status":"unknown","event":"finish"})").outcome ==
        Outcome::accepted);
}

TEST_CASE("what is no trace is refused, with the line and the cause") {
  const auto refusal = [](const std::string& text) {
    const bnb::Replay replay = replayed(text + "\n");
    CHECK(replay.outcome == Outcome::no_trace);
    return std::to_string(replay.line) + ": " + replay.message;
  };
  CHECK(refusal("") == "1: not a trace: it is empty");
  CHECK(refusal("type octile") == "1: not a trace: the line is not a JSON object");
  CHECK(refusal(R"({"format":1,"status":"optimal"})") == R"(1: not a trace: the first line lacks "trace":"bnb")");
  CHECK(refusal(R"({"trace":"bnb","format":1})") == "1: not a trace: 'values' is missing or unknown");
  CHECK(refusal(header + std::string(100'000, '[')) ==
        "2: not a trace: the line is longer than the limit of 65536 bytes");
  CHECK(refusal(opening + R"({"event":"jump"})") == "3: not a trace: 'event' is missing or unknown");
  CHECK(refusal(opening + R"({"event":"close"})") == "3: not a trace: 'node' is missing");
  CHECK(refusal(opening + R"({"event":"close","node":0,"node":1})") == "3: not a trace: a key occurs twice");
  CHECK(refusal(opening + R"({"event":"close","node":0}{)") == "3: not a trace: the line is not a JSON object");
  for (const char* value : {"1.5", "9223372036854775808", "\"1\"", "\"inf\"", "true"}) {
    CHECK(refusal(opening + R"({"event":"incumbent","value":)" + value + "}") ==
          "3: not a trace: 'value' is not an integer, or is out of range");
  }
  CHECK(replayed(R"({"trace":"bnb","format":4,"values":{"new":true}})").outcome == Outcome::later_format);
}
