// This project's own plans, alone or inside a result.
#include <algorithm>
#include <array>
#include <charconv>
#include <istream>
#include <nlohmann/json.hpp>
#include <ostream>
#include <utility>

#include "format.hpp"
#include "plan_builder.hpp"

namespace bnb::mapf::detail {
namespace {

using Json = nlohmann::json;

/// Text as a stream that can say on which line its reader is.
class TextBuffer : public std::streambuf {
 public:
  explicit TextBuffer(std::string_view text) {
    char* const begin = const_cast<char*>(text.data());  // a get area is never written
    setg(begin, begin, begin + text.size());
  }

  /// The last character is left out: to end a number, the parser has read one ahead.
  std::size_t line() const { return 1 + std::count(eback(), gptr() - (gptr() > eback() ? 1 : 0), '\n'); }
};

/// Follows the parser's events, so that no tree is built for a plan with millions of places.
class JsonReader final : public Json::json_sax_t {
 public:
  JsonReader(std::string_view text, std::string_view file, PlanBuilder& builder)
      : buffer_(text), file_(file), on_grid_(builder.graph().is_grid()), builder_(builder) {}

  void read() && {
    std::istream stream(&buffer_);
    Json::sax_parse(stream, this);
    if (!has_paths_) throw FormatError(file_, 0, "the JSON has no \"paths\", alone or inside a \"solution\"");
  }

  bool null() override {
    if (coming() == Part::solution) fail("this result holds no solution");
    return other_value("null");
  }
  bool boolean(bool value) override { return other_value(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return number(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(std::to_string(value)); }
  bool number_float(number_float_t, const string_t& text) override { return number(text); }
  bool binary(binary_t&) override { return other_value("binary data"); }
  bool string(string_t& text) override {
    return coming() == Part::place && !on_grid_ ? node(text) : other_value("the string " + excerpt(text));
  }

  bool start_object(std::size_t) override {
    const Part part = coming();
    if (part != Part::top && part != Part::solution) other_value("an object");
    return open(part);
  }
  bool key(string_t& name) override {
    key_ = name;
    return true;
  }
  bool end_object() override {
    open_.pop_back();
    return true;
  }

  bool start_array(std::size_t) override {
    const Part part = coming();
    if (part == Part::paths) {
      if (std::exchange(has_paths_, true)) fail("\"paths\" is given twice");
    } else if (part == Part::path) {
      builder_.open(builder_.agents());
    } else if (part == Part::place && on_grid_) {
      coordinates_.clear();
    } else {
      other_value("a list");
    }
    return open(part);
  }
  bool end_array() override {
    if (open_.back() == Part::place) {
      if (coordinates_.size() != 2) fail("a place needs two coordinates, [x, y]");
      builder_.add(builder_.agents() - 1, coordinates_[0], coordinates_[1]);
    }
    open_.pop_back();
    return within_limits();
  }

  bool parse_error(std::size_t, const std::string&, const Json::exception& error) override {
    // Only the diagnosis: what comes before repeats the line, and what comes after may quote megabytes.
    std::string_view cause = error.what();
    cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '")));
    const auto dash = cause.find(" - ");
    fail("the JSON is malformed: " +
         std::string(cause.substr(dash == std::string_view::npos ? cause.find(' ') + 1 : dash + 3)));
  }

 private:
  enum class Part { top, version, solution, paths, path, place, coordinate, ignored };

  [[noreturn]] void fail(std::string cause) const { throw FormatError(file_, buffer_.line(), std::move(cause)); }

  /// What the next value is.
  Part coming() const {
    if (open_.empty()) return Part::top;
    switch (open_.back()) {
      case Part::top:
        if (key_ == "format") return Part::version;
        if (key_ == "solution") return Part::solution;
        [[fallthrough]];
      case Part::solution:
        return key_ == "paths" ? Part::paths : Part::ignored;
      case Part::paths:
        return Part::path;
      case Part::path:
        return Part::place;
      case Part::place:
        return Part::coordinate;
      default:
        return Part::ignored;
    }
  }

  bool open(Part part) {
    if (open_.size() == max_nesting) fail("the JSON is nested deeper than the limit of " + std::to_string(max_nesting));
    open_.push_back(part);
    return true;
  }

  bool within_limits() const {
    if (const auto cause = builder_.limit_passed()) fail(*cause);
    return true;
  }

  bool node(const std::string& name) {
    builder_.add(builder_.agents() - 1, name);
    return within_limits();
  }

  bool number(const std::string& text) {
    const Part part = coming();
    if (part == Part::place && !on_grid_) return node(text);
    const auto value = parse_integer(text);
    if (part == Part::version && value == 1) return true;
    if (part != Part::coordinate || !value) return other_value(excerpt(text));
    if (coordinates_.size() == 2) fail("a place needs two coordinates, [x, y]");
    coordinates_.push_back(*value);
    return true;
  }

  /// A value that is of no use: fine where nothing is wanted.
  bool other_value(const std::string& found) const {
    const auto refuse = [&](const std::string& wanted) { fail("expected " + wanted + ", not " + found); };
    const Part part = coming();
    if (part == Part::version) fail("only version 1 of the format can be read, and this is " + found);
    if (part == Part::top || part == Part::solution) refuse("an object with \"paths\"");
    if (part == Part::paths) refuse("a list of paths");
    if (part == Part::path) refuse("a path, which is a list of places");
    if (part == Part::place) refuse(on_grid_ ? "a place as [x, y]" : "a node's id");
    if (part == Part::coordinate) refuse("a whole number for a coordinate");
    return true;
  }

  TextBuffer buffer_;
  std::string file_;
  bool on_grid_;
  PlanBuilder& builder_;
  std::vector<Part> open_;
  std::string key_;
  std::vector<std::int64_t> coordinates_;
  bool has_paths_ = false;
};

void read_paths(std::string_view text, std::string_view file, PlanBuilder& builder) {
  // Only the shortest node ids let a file of lawful size pass the limit, and parsing up to there would take seconds.
  if (!builder.graph().is_grid() && std::ranges::count(text, ',') > max_plan_steps) {
    throw FormatError(std::string(file), 0, too_many_steps());
  }
  JsonReader(text, file, builder).read();
}

PlanFile read(std::string_view text, std::string_view file, const Instance& instance, const PlanLabels& /*labels*/) {
  PlanBuilder builder(instance);
  read_paths(text, file, builder);
  return std::move(builder).finish(PlanFormat::json);
}

void write(std::ostream& out, const Graph& graph, const Plan& plan, const PlanLabels& labels) {
  std::vector<std::string> names(graph.is_grid() ? 0 : graph.size());  // a crowd passes each vertex many times
  std::string line;
  const auto add_number = [&](int number) {
    std::array<char, 12> digits{};
    line.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  };
  const auto add_place = [&](Vertex vertex) {
    if (graph.is_grid()) {
      line += '[';
      add_number(graph.cell(vertex).x);
      line += ", ";
      add_number(graph.cell(vertex).y);
      line += ']';
      return;
    }
    if (names[vertex].empty())
      names[vertex] = Json(graph.name(vertex)).dump(-1, ' ', false, Json::error_handler_t::replace);
    line += names[vertex];
  };
  const char* const line_break = labels.one_line ? "" : "\n";
  out << R"({"format": 1, "paths": [)";
  for (const Path& path : plan) {
    line.assign(&path == plan.data() ? "" : ",").append(line_break).append("  [");
    for (Time time = 0, end = arrival(path); time <= end; ++time) {
      if (time > 0) line += ", ";
      add_place(path[time]);
    }
    out << line << ']';
  }
  out << line_break << "]}" << line_break;
}

bool recognises(const Opening& opening) { return opening.line[0] == '{' || opening.line[0] == '['; }

}  // namespace

const Format json_plan{
    .holds = Holds::plan, .recognises = recognises, .read_plan = read, .read_paths = read_paths, .write_plan = write};

}  // namespace bnb::mapf::detail
