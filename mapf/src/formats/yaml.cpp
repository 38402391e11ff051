#include "yaml.hpp"

#include <yaml.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <memory>
#include <new>
#include <unordered_map>

#include "format.hpp"

namespace bnb::mapf::detail {
namespace {

constexpr auto npos = std::string_view::npos;
/// The limit on a file. A value counts as its bytes and one separator.
constexpr std::size_t max_bytes = std::size_t{256} << 20;
/// A value takes 16 bytes of memory, and a step of a schedule is seven values.
constexpr std::size_t max_values = max_plan_steps;

std::string_view view(const yaml_char_t* text) { return text ? reinterpret_cast<const char*>(text) : ""; }

bool is_null(std::string_view text) {
  return text.empty() || text == "~" || text == "null" || text == "Null" || text == "NULL";
}

/// JSON takes "\ud83d\ude80" for one character, which libyaml knows only as "\U0001F680".
std::string with_surrogates_joined(std::string_view text) {
  const auto half = [&](std::size_t at, unsigned first) -> std::optional<unsigned> {
    if (at + 6 > text.size() || text.substr(at, 2) != "\\u") return std::nullopt;
    unsigned code = 0;
    std::from_chars(&text[at + 2], &text[at + 2] + 4, code, 16);
    return code >= first && code < first + 0x400 ? std::optional(code - first) : std::nullopt;
  };
  std::string joined;
  for (std::size_t at = 0; at < text.size();) {
    const auto high = half(at, 0xD800);
    const auto low = high ? half(at + 6, 0xDC00) : std::nullopt;
    const std::size_t length = low ? 12 : text[at] == '\\' ? 2 : 1;
    std::array<char, 12> escape{};
    if (low) std::snprintf(escape.data(), escape.size(), "\\U%08X", 0x10000 + (*high << 10 | *low));
    joined += low ? escape.data() : text.substr(at, length);
    at += length;
  }
  return joined;
}

}  // namespace

class Yaml::Builder {
 public:
  Builder(Yaml& document, std::string_view language) : document_(document), language_(language) {}

  void parse(std::string_view text) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) throw std::bad_alloc();
    const std::unique_ptr<yaml_parser_t, decltype(&yaml_parser_delete)> parsing(&parser, yaml_parser_delete);
    yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char*>(text.data()), text.size());
    for (yaml_event_t event; true;) {
      if (!yaml_parser_parse(&parser, &event)) refuse(parser, text);
      const std::unique_ptr<yaml_event_t, decltype(&yaml_event_delete)> holding(&event, yaml_event_delete);
      if (event.type == YAML_STREAM_END_EVENT) break;
      line_ = static_cast<std::uint32_t>(event.start_mark.line + 1);
      take(event);
    }
    if (document_.nodes_.empty()) document_.nodes_.push_back({Kind::null, 0});
  }

 private:
  /// A value's measures, with its aliases written out.
  struct Extent {
    std::uint32_t node = 0;
    std::size_t bytes = 0;
    std::size_t values = 0;
    std::size_t levels = 0;
  };
  struct Open {
    Extent before;
    std::string anchor;
  };

  [[noreturn]] void fail(std::string cause) const { throw FormatError(document_.file_, line_, std::move(cause)); }

  [[noreturn]] void refuse(const yaml_parser_t& parser, std::string_view text) {
    if (parser.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
    const bool marked = parser.error != YAML_READER_ERROR;
    line_ = 1 + (marked ? parser.problem_mark.line : std::ranges::count(text.substr(0, parser.problem_offset), '\n'));
    Source source(text, {});
    while (source.number() < line_ && source.next_line()) continue;
    const std::string_view before = text.substr(0, source.line().empty() ? 0 : source.line().data() - text.data());
    const bool at_tab = marked && before.find('\t', before.rfind('\n') + 1) != npos;
    fail("the " + language_ + " is malformed: " + (parser.problem ? parser.problem : "") +
         (at_tab && language_ == "YAML" ? "; it may not be indented with tabs" : ""));
  }

  void take(const yaml_event_t& event) {
    switch (event.type) {
      case YAML_SCALAR_EVENT:
        return scalar({reinterpret_cast<const char*>(event.data.scalar.value), event.data.scalar.length},
                      event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE, view(event.data.scalar.anchor));
      case YAML_ALIAS_EVENT:
        return alias(view(event.data.alias.anchor));
      case YAML_SEQUENCE_START_EVENT:
        return open(Kind::list, view(event.data.sequence_start.anchor));
      case YAML_MAPPING_START_EVENT:
        return open(Kind::mapping, view(event.data.mapping_start.anchor));
      case YAML_SEQUENCE_END_EVENT:
      case YAML_MAPPING_END_EVENT:
        return close();
      default:
        return;
    }
  }

  std::uint32_t add(Node node, const Extent& extent) {
    if (open_.empty() && !document_.nodes_.empty()) fail("the file holds more than one document");
    if (open_.size() + extent.levels > max_nesting) {
      fail("the " + language_ + " is nested deeper than the limit of " + std::to_string(max_nesting));
    }
    bytes_ += extent.bytes;
    values_ += extent.values;
    if (bytes_ > max_bytes || values_ > max_values) {
      fail("with its aliases written out, the " + language_ + " passes the limit of 256 MiB or " +
           std::to_string(max_values) + " values");
    }
    if (!open_.empty()) open_.back().before.levels = std::max(open_.back().before.levels, extent.levels);
    document_.nodes_.push_back(node);
    return static_cast<std::uint32_t>(document_.nodes_.size() - 1);
  }

  void scalar(std::string_view text, bool plain, std::string_view anchor) {
    const bool null = plain && is_null(text);
    if (null && open_.empty()) return;  // an empty document, as after a last "---"
    const Kind kind = !plain ? Kind::quoted : null ? Kind::null : text == "<<" ? Kind::merge_key : Kind::scalar;
    Extent extent{.bytes = text.size() + 1, .values = 1};
    extent.node = add(
        {kind, line_, static_cast<std::uint32_t>(document_.scalars_.size()), static_cast<std::uint32_t>(text.size())},
        extent);
    document_.scalars_ += text;
    if (!anchor.empty()) anchors_[std::string(anchor)] = extent;
  }

  /// An anchor is known once its value is complete, so no value can contain itself.
  void alias(std::string_view anchor) {
    const auto found = anchors_.find(std::string(anchor));
    if (found == anchors_.end()) fail("the alias " + excerpt(anchor) + " has no anchor before it, or is inside it");
    add({Kind::alias, line_, found->second.node}, found->second);
  }

  void open(Kind kind, std::string_view anchor) {
    Extent before{.bytes = bytes_, .values = values_};
    before.node = add({kind, line_}, {.bytes = 1, .values = 1, .levels = 1});
    open_.push_back({before, std::string(anchor)});
  }

  void close() {
    auto [extent, anchor] = std::move(open_.back());
    open_.pop_back();
    document_.nodes_[extent.node].size = static_cast<std::uint32_t>(document_.nodes_.size() - extent.node - 1);
    extent = {extent.node, bytes_ - extent.bytes, values_ - extent.values, extent.levels + 1};
    if (!open_.empty()) open_.back().before.levels = std::max(open_.back().before.levels, extent.levels);
    if (!anchor.empty()) anchors_[anchor] = extent;
  }

  Yaml& document_;
  std::string language_;
  std::uint32_t line_ = 0;
  std::size_t bytes_ = 0;
  std::size_t values_ = 0;
  std::vector<Open> open_;  // `levels` is the deepest of the children so far
  std::unordered_map<std::string, Extent> anchors_;
};

Yaml::Yaml(std::string_view text, std::string_view file, std::string_view language) : file_(file) {
  try {
    Builder(*this, language).parse(text);
  } catch (const FormatError& error) {
    // Only now, since outside double quotes a backslash is a character like any other.
    if (error.cause().find("Unicode character escape") == npos) throw;
    nodes_.clear();
    scalars_.clear();
    Builder(*this, language).parse(with_surrogates_joined(text));
  }
}

Yaml::Value Yaml::root() const { return {*this, 0}; }

bool opens_like_yaml(const Opening& opening) {
  const std::string& line = opening.line;
  if (line.starts_with("---") || line.starts_with("%yaml")) return true;
  // Our own JSON may name a node anything.
  if (line[0] == '{') return !opening.has_json_key("paths");
  const auto colon = line.find(':');
  // A plan's "Agent 0: (" and "0:(" are none.
  return colon != npos && !trim(std::string_view(line).substr(colon + 1)).starts_with('(');
}

bool is_yaml_number(std::string_view text) {
  const auto number = parse_integer(text);
  return number && std::to_string(*number) == text;
}

std::string yaml_string(std::string_view text) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; };
  const auto is_plain = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '-'; };
  if (!is_null(text) && is_letter(text[0]) && std::ranges::all_of(text, is_plain) && !parse_boolean(text)) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at]);
    const auto bytes = text.substr(at, lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4);
    unsigned code = bytes.size() == 1 ? lead : lead & (0x7FU >> bytes.size());
    for (const char c : bytes.substr(1)) code = code << 6 | (c & 0x3F);
    // Escaped are controls, and what a reader may take for a blank, a line end or a byte-order mark.
    const bool safe = code <= 0xA0 ? code >= ' ' && code < 0x7F && code != '"' && code != '\\'
                                   : (code < 0x2000 || code > 0x202F) && (code < 0xFEFF || code > 0xFFFF);
    std::array<char, 12> escape{};
    if (!safe) std::snprintf(escape.data(), escape.size(), "\\u%04X", code);
    quoted += safe ? bytes : escape.data();
    at += bytes.size();
  }
  return quoted + '"';
}

}  // namespace bnb::mapf::detail
