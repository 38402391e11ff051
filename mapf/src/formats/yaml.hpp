#pragma once

#include <bnb/mapf/format_error.hpp>

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bnb::mapf::detail {

struct Opening;

/// Whether the first line could start a YAML mapping.
bool opens_like_yaml(const Opening& opening);
/// A scalar that reads back as this text, and as a string.
std::string yaml_string(std::string_view text);
/// Whether every version of YAML reads this, without quotes, as a whole number that it writes the same way.
bool is_yaml_number(std::string_view text);

/// One document of YAML or JSON, parsed by libyaml. Tags are passed over. An alias shares its anchor's value, but
/// counts in full towards the limits on size and nesting, so that no walk over the document passes them.
class Yaml {
 public:
  class Value;

  /// Messages call the text `language`. Throws FormatError.
  Yaml(std::string_view text, std::string_view file, std::string_view language = "YAML");
  Yaml(const Yaml&) = delete;
  Value root() const;

 private:
  class Builder;
  enum class Kind : std::uint8_t { null, scalar, quoted, merge_key, list, mapping, alias };
  /// In the order of the text, so that a node's children follow it.
  struct Node {
    Kind kind;
    std::uint32_t line;
    /// A scalar's place in `scalars_`, or the node that an alias stands for.
    std::uint32_t first = 0;
    /// A scalar's bytes, or the nodes inside a list or mapping.
    std::uint32_t size = 0;
  };

  std::string file_;
  std::deque<Node> nodes_;
  std::string scalars_;
};

/// A view of a document. Whatever takes `what` throws a FormatError that calls the value so, if it has another shape.
class Yaml::Value {
 public:
  bool is_scalar() const { return node().kind == Kind::scalar || node().kind == Kind::quoted; }
  /// Whether this is text that would be a whole number without its quotes.
  bool is_quoted_number() const { return node().kind == Kind::quoted && is_yaml_number(text({})); }
  bool is_list() const { return node().kind == Kind::list; }
  bool is_mapping() const { return node().kind == Kind::mapping; }
  /// Null, or a list or mapping of nothing.
  bool empty() const { return node().kind == Kind::null || ((is_list() || is_mapping()) && node().size == 0); }
  std::size_t line() const { return node().line; }

  std::string_view text(std::string_view what) const;
  std::int64_t integer(std::string_view what) const;
  bool boolean(std::string_view what) const;
  /// Null has no items and no entries.
  std::vector<Value> items(std::string_view what) const;
  /// With those of other mappings that `<<` merges in, after its own.
  std::vector<std::pair<Value, Value>> entries(std::string_view what) const;
  /// Nothing for a key that is absent. Throws if it is given twice, or this is no mapping.
  std::optional<Value> find(std::string_view key, std::string_view what) const;
  Value at(std::string_view key, std::string_view what) const;

  [[noreturn]] void fail(std::string cause) const;
  [[noreturn]] void refuse(std::string_view what, std::string_view wanted) const;

 private:
  friend class Yaml;
  Value(const Yaml& document, std::uint32_t index);
  const Node& node() const { return document_->nodes_[index_]; }
  std::vector<Value> children() const;
  bool is(std::string_view word) const { return is_scalar() && text({}) == word; }
  bool merges() const { return node().kind == Kind::merge_key; }
  std::vector<Value> merged() const;

  const Yaml* document_;
  std::uint32_t index_;
};

}  // namespace bnb::mapf::detail
