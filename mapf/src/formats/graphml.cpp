#include "graphml.hpp"

#include <expat.h>

#include <algorithm>
#include <exception>
#include <map>
#include <memory>
#include <new>
#include <unordered_map>
#include <utility>

#include "source.hpp"

namespace bnb::mapf::detail {
namespace {

/// Without its namespace prefix.
std::string_view local_name(std::string_view name) {
  const auto colon = name.rfind(':');
  return colon == std::string_view::npos ? name : name.substr(colon + 1);
}

struct Attributes {
  const XML_Char** pairs;

  std::optional<std::string_view> operator[](std::string_view name) const {
    for (const XML_Char** pair = pairs; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return pair[1];
    }
    return std::nullopt;
  }
};

/// The elements that matter, by where they stand. `foreign` is all else, and everything inside it.
enum class Element { document, graphml, key, key_default, graph, node, edge, node_data, edge_data, foreign };

/// What a data key means here.
enum class Role { none, x, y, length };

Role role_of(std::string_view attribute) {
  const std::string name = lower_case(trim(attribute));
  if (name == "x") return Role::x;
  if (name == "y") return Role::y;
  for (const std::string_view word : {"weight", "length", "len", "cost", "distance", "dist", "edge weight"}) {
    if (name == word) return Role::length;
  }
  return Role::none;
}

struct Key {
  Role role = Role::none;
  bool for_nodes = true;
  bool for_edges = true;
};

struct Node {
  std::string id;
  std::size_t line = 0;  // of its first mention
  Vertex vertex = no_vertex;
  std::optional<double> x{};
  std::optional<double> y{};
  std::optional<Point> drawn{};  // the centre of yEd's shape
};

class GraphmlReader {
 public:
  explicit GraphmlReader(std::string_view file) : file_(file) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const XML_Char* name, const XML_Char** pairs) {
          guarded(self, [&](GraphmlReader& reader) { reader.open(local_name(name), Attributes{pairs}); });
        },
        [](void* self, const XML_Char*) { guarded(self, [](GraphmlReader& reader) { reader.close(); }); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const XML_Char* text, int length) {
      guarded(self, [&](GraphmlReader& reader) {
        if (reader.role_ != Role::none) reader.value_.append(text, length);
      });
    });
    // Entities can expand without end or name other files, and no graph editor declares any.
    XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto...) {
      guarded(self, [](GraphmlReader& reader) { reader.fail("entity declarations are not supported"); });
    });
  }

  Graph read(std::string_view text) {
    // XML forbids blank lines before its declaration.
    const auto blank = text.substr(0, text.find_first_not_of(" \t\r\n"));
    skipped_lines_ = std::ranges::count(blank, '\n');
    text.remove_prefix(blank.size());
    do {
      const auto chunk = text.substr(0, std::size_t{16} << 20);
      text.remove_prefix(chunk.size());
      const auto status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()), text.empty());
      if (error_) std::rethrow_exception(error_);
      if (status != XML_STATUS_OK) {
        fail(std::string("the XML is malformed: ") + XML_ErrorString(XML_GetErrorCode(parser_.get())));
      }
    } while (!text.empty());
    return build();
  }

 private:
  /// Exceptions must not pass through expat, which is C.
  template <class Action>
  static void guarded(void* self, const Action& action) {
    auto& reader = *static_cast<GraphmlReader*>(self);
    if (reader.error_) return;
    try {
      action(reader);
    } catch (...) {
      reader.error_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()) + skipped_lines_; }
  [[noreturn]] void fail(std::string cause) const { throw FormatError(file_, line(), std::move(cause)); }

  std::string_view required(Attributes attributes, std::string_view name, std::string_view element) const {
    const auto value = attributes[name];
    if (!value || value->empty()) fail("this <" + std::string(element) + "> has no " + std::string(name));
    return *value;
  }

  void open(std::string_view name, Attributes attributes) {
    if (path_.size() > max_nesting) fail("elements are nested deeper than the limit of " + std::to_string(max_nesting));
    path_.push_back(enter(path_.back(), name, attributes));
  }

  Element enter(Element parent, std::string_view name, Attributes attributes) {
    using enum Element;
    if (parent == document) {
      if (name != "graphml") fail("this XML is not GraphML: its outermost element is " + excerpt(name));
      return graphml;
    }
    if (parent == graphml && name == "key") return open_key(attributes);
    if (parent == graphml && name == "graph") return open_graph(attributes);
    if (parent == graph && name == "node") return open_node(attributes);
    if (parent == graph && name == "edge") return open_edge(attributes);
    if (parent == key && name == "default") {
      role_ = key_.role;
      return key_default;
    }
    if ((parent == node || parent == edge) && name == "data") return open_data(parent, attributes);
    if (name == "Geometry" && path_.size() > 4 && path_[4] == node_data) read_geometry(attributes);
    if (parent == graphml || parent == graph || parent == node || parent == edge) {
      if (name == "graph") fail("nested graphs are not supported; ungroup the nodes");
      if (name == "hyperedge" || name == "locator") fail("a <" + std::string(name) + "> is not supported");
      if (const std::string word = lower_case(name); word == "node" || word == "edge") {
        fail("found " + excerpt(name) + ", but a <" + word + "> is in lower case and directly inside the <graph>");
      }
    }
    return foreign;
  }

  Element open_key(Attributes attributes) {
    const auto id = required(attributes, "id", "key");
    const auto domain = attributes["for"].value_or("all");
    key_ = {role_of(attributes["attr.name"].value_or(id)), domain == "all" || domain == "node",
            domain == "all" || domain == "edge"};
    if (has_graph_ && key_.role == Role::length) fail("the key of the edge lengths must come before the <graph>");
    keys_.emplace(id, key_);
    return Element::key;
  }

  Element open_graph(Attributes attributes) {
    if (std::exchange(has_graph_, true)) fail("the file holds more than one graph");
    if (const auto given = attributes["edgedefault"]) {
      const std::string word = lower_case(*given);
      if (word != "directed" && word != "undirected") {
        fail("edgedefault must be 'directed' or 'undirected', not " + excerpt(*given));
      }
      directed_by_default_ = word == "directed";
    }
    return Element::graph;
  }

  Element open_node(Attributes attributes) {
    node_ = mention(required(attributes, "id", "node"));
    Node& node = nodes_[node_];
    if (node.vertex != no_vertex) fail("two nodes have the id " + excerpt(node.id));
    node.vertex = declared_++;
    return Element::node;
  }

  Element open_edge(Attributes attributes) {
    const Vertex source = mention(required(attributes, "source", "edge"));
    const Vertex target = mention(required(attributes, "target", "edge"));
    std::optional<bool> directed = directed_by_default_;
    if (const auto given = attributes["directed"]) {
      const std::string word = lower_case(*given);
      directed = word == "true" || word == "1";
      if (!*directed && word != "false" && word != "0") fail("directed must be true or false, not " + excerpt(*given));
    }
    if (!directed) fail("the edge may be directed or not; give the <graph> an edgedefault");
    for (const XML_Char** pair = attributes.pairs; *pair != nullptr; pair += 2) {
      if (role_of(pair[0]) == Role::length) check_length(pair[1]);
    }
    edges_.emplace_back(source, target);
    if (!*directed) edges_.emplace_back(target, source);
    edge_has_length_ = false;
    return Element::edge;
  }

  Element open_data(Element owner, Attributes attributes) {
    const auto id = required(attributes, "key", "data");
    const auto key = keys_.find(id);
    role_ = key == keys_.end() ? role_of(id) : key->second.role;
    return owner == Element::node ? Element::node_data : Element::edge_data;
  }

  void read_geometry(Attributes attributes) {
    const auto number = [&](std::string_view name) { return parse_real(attributes[name].value_or("")); };
    const auto x = number("x");
    const auto y = number("y");
    if (x && y)
      nodes_[node_].drawn = Point{*x + number("width").value_or(0) / 2, *y + number("height").value_or(0) / 2};
  }

  void close() {
    const Element element = path_.back();
    path_.pop_back();
    if (element == Element::foreign) return;
    const auto value = trim(value_, " \t\r\n");
    if (element == Element::key_default && !value.empty()) {
      if (role_ == Role::length && key_.for_edges && parse_real(value) != 1.0) default_length_ = value;
      if (role_ == Role::x && key_.for_nodes) default_x_ = parse_real(value);
      if (role_ == Role::y && key_.for_nodes) default_y_ = parse_real(value);
    } else if (element == Element::node_data) {
      if (role_ == Role::x) nodes_[node_].x = parse_real(value);
      if (role_ == Role::y) nodes_[node_].y = parse_real(value);
    } else if (element == Element::edge_data && role_ == Role::length && !value.empty()) {
      check_length(value);
      edge_has_length_ = true;
    } else if (element == Element::edge && !edge_has_length_ && !default_length_.empty()) {
      check_length(default_length_);
    }
    role_ = Role::none;
    value_.clear();
  }

  void check_length(std::string_view length) const {
    if (parse_real(length) == 1.0) return;
    fail("this edge has the length or weight " + excerpt(length) + ", but every edge must have length 1");
  }

  /// The index in `nodes_`. An edge may name a node before it is declared.
  Vertex mention(std::string_view id) {
    const auto [entry, added] = index_.try_emplace(std::string(id), static_cast<Vertex>(nodes_.size()));
    if (added) {
      if (nodes_.size() == max_cells) fail("more nodes than the limit of " + std::to_string(max_cells));
      if (id.find_first_of("\t\r\n") != std::string_view::npos)
        fail("the id " + excerpt(id) + " holds a tab or line end");
      nodes_.push_back({std::string(id), line()});
    }
    return entry->second;
  }

  Graph build() {
    if (nodes_.empty()) throw FormatError(file_, 0, "the graph is empty: it has no nodes");
    index_ = {};
    std::vector<std::string> names(declared_);
    std::vector<Point> positions(declared_);
    bool all_placed = true;
    for (Node& node : nodes_) {
      if (node.vertex == no_vertex) {
        throw FormatError(file_, node.line, "an edge names the node " + excerpt(node.id) + ", which is not declared");
      }
      names[node.vertex] = std::move(node.id);
      const auto x = node.x ? node.x : default_x_;
      const auto y = node.y ? node.y : default_y_;
      const auto position = x && y ? Point{*x, *y} : node.drawn;
      all_placed &= position.has_value();
      positions[node.vertex] = position.value_or(Point{});
    }
    if (!all_placed) positions.clear();
    for (auto& [source, target] : edges_) {
      source = nodes_[source].vertex;
      target = nodes_[target].vertex;
    }
    return Graph::named(std::move(names), std::move(edges_), std::move(positions));
  }

  std::string file_;
  // The text is decoded already, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
  std::exception_ptr error_;
  std::size_t skipped_lines_ = 0;

  // Where the parser is.
  std::vector<Element> path_{Element::document};
  Key key_;
  Vertex node_ = 0;
  bool edge_has_length_ = false;
  Role role_ = Role::none;
  std::string value_;

  // What it has read.
  std::map<std::string, Key, std::less<>> keys_;
  std::string default_length_;  // empty if it is 1
  std::optional<double> default_x_;
  std::optional<double> default_y_;
  bool has_graph_ = false;
  std::optional<bool> directed_by_default_;
  std::unordered_map<std::string, Vertex> index_;
  std::vector<Node> nodes_;
  Vertex declared_ = 0;
  std::vector<Graph::Edge> edges_;
};

}  // namespace

Graph read_graphml(std::string_view text, std::string_view file) { return GraphmlReader(file).read(text); }

}  // namespace bnb::mapf::detail
