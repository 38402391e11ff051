#pragma once

#include <bnb/check/detail/trace_format.hpp>
#include <bnb/kernel/observer.hpp>

#include <charconv>
#include <cmath>
#include <concepts>
#include <ios>
#include <ostream>
#include <string>
#include <string_view>

namespace bnb {

/// The types of value that a trace holds exactly: integers of up to 64 bits, float and double.
template <class Value>
concept Traceable = detail::check::MachineInteger<Value> || std::same_as<Value, float> || std::same_as<Value, double>;

/// Writes each event of one solve, nested solves included, as a line of JSON. See docs/checker.md for the format, and
/// <bnb/check/replay.hpp> for reading it. Throws std::ios_base::failure if the stream fails.
template <class P>
class TraceWriter : public Observer<P> {
 public:
  using Value = typename P::Value;
  static_assert(Traceable<Value>, "a trace needs a Value that is an integer of up to 64 bits, float or double");

  /// The stream must outlive the solve.
  explicit TraceWriter(std::ostream& out) : out_(out) {}

  Interests interests() const override { return {.events = true}; }

  void event(const Event<Value>& event, const typename P::Node* /*node*/) override {
    line_.clear();
    if (event.kind == EventKind::start && depth_++ == 0) {
      line_ += R"({"trace":"bnb")";
      number("format", detail::check::trace_format);
      word("values", detail::check::type_name<Value>);
      line_ += "}\n";
    }
    const auto& spelling = detail::check::spelling(event.kind);
    line_.append(R"({"event":")").append(spelling.name) += '"';
    if (spelling.node) number("node", event.node);
    if (event.kind == EventKind::child) number("parent", event.parent);
    if (spelling.depth) number("depth", event.count);
    if (event.kind == EventKind::dominate) number("dominator", event.dominator);
    if (event.kind == EventKind::start) word("sense", to_string(event.sense));
    if (event.kind == EventKind::finish) word("status", to_string(event.status));
    if (event.kind == EventKind::census) number("count", event.count);
    if (!spelling.depth && event.kind != EventKind::census && event.count != 0) number("search", event.count);
    if (event.value) number("value", *event.value);
    if (event.relative != 0) number("relative", event.relative);
    if (event.bound) number("bound", *event.bound);
    line_ += "}\n";
    out_.write(line_.data(), static_cast<std::streamsize>(line_.size()));
    if (event.kind == EventKind::finish && --depth_ == 0) out_.flush();
    if (!out_) throw std::ios_base::failure("cannot write the trace");
  }

 private:
  void key(std::string_view name) { line_.append(",\"").append(name).append("\":"); }

  void word(std::string_view name, std::string_view text) {
    key(name);
    line_.append(1, '"').append(text) += '"';
  }

  template <class Number>
  void number(std::string_view name, Number value) {
    if constexpr (std::floating_point<Number>) {
      if (!std::isfinite(value)) return word(name, detail::check::show(value));  // JSON has no such numbers.
    }
    key(name);
    char text[32];
    line_.append(text, std::to_chars(text, text + sizeof text, value).ptr - text);
  }

  std::ostream& out_;
  std::string line_;
  int depth_ = 0;
};

}  // namespace bnb
