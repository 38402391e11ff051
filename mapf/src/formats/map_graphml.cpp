// GraphML, as NetworkX and yEd write it.
#include <bnb/mapf/edge_data.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>
#include <utility>

#include "arrowheads.hpp"
#include "format.hpp"
#include "xml.hpp"

namespace bnb::mapf::detail {
namespace {

/// The elements that matter, by where they stand. `foreign` is all else, and everything inside it.
enum class Element { document, graphml, key, key_default, graph, node, edge, node_data, edge_data, foreign };

struct Key {
  std::string name;
  /// The value of an edge that gives none.
  std::string edge_default{};
  bool is_length = detail::is_length(name);
  bool for_nodes = true;
  bool for_edges = true;
  /// The number of the last edge that gave a value.
  std::size_t given_by = 0;
};

struct Node {
  std::string id;
  std::size_t line = 0;  // of its first mention
  Vertex vertex = no_vertex;
  std::optional<double> x{};
  std::optional<double> y{};
  std::optional<Point> drawn{};  // the centre of yEd's shape
};

std::vector<Graph::Edge> as_set(std::vector<Graph::Edge> edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

/// Whether an edge of this type, as Gephi's GEXF and its descendants name it, is directed.
std::optional<bool> direction_named(std::string_view type) {
  const std::string word = lower_case(trim(type));
  return among(word, {"directed", "undirected", "mutual"}) ? std::optional(word == "directed") : std::nullopt;
}

class GraphmlReader final : XmlReader {
 public:
  /// Release 0.2 did not read an edge's `type`.
  GraphmlReader(std::string_view file, const MapOptions& options, bool reads_types = true)
      : XmlReader(file), options_(options), reads_types_(reads_types) {}

  Graph read(std::string_view text) {
    parse(text);
    return build();
  }

  /// After `read`, even if that threw.
  bool differs_from_0_1() const { return graph_differs_ || data_.revised(); }
  bool has_types() const { return has_types_; }

 private:
  std::string_view required(Attributes attributes, std::string_view name, std::string_view element) const {
    const auto value = attributes[name];
    if (!value || value->empty()) fail("this <" + std::string(element) + "> has no " + std::string(name));
    return *value;
  }

  void open(std::string_view name, Attributes attributes) override {
    path_.push_back(enter(path_.back(), name, attributes));
    if (path_.back() != Element::foreign) return;
    arrowheads_.open(name, attributes, path_.size());
    const bool on_edge = path_.size() > 4 && path_[4] == Element::edge_data;
    in_label_ |= on_edge && (name == "EdgeLabel" || name == "Label.Text");
  }

  void characters(std::string_view text) override {
    if (in_label_ || (key_ && (path_.back() != Element::foreign || key_->is_length))) value_ += text;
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
    if (parent == key && name == "default") return key_default;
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
    Key key{.name = std::string(trim(attributes["attr.name"].value_or(id))),
            .for_nodes = domain == "all" || domain == "node",
            .for_edges = domain == "all" || domain == "edge"};
    if (has_graph_ && !options_.unit_edges && key.is_length && key.for_edges) {
      fail("the key of the edge lengths must come before the <graph>");
    }
    key_ = &keys_.emplace(id, std::move(key)).first->second;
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
    if (const auto typed = reads_types_ ? direction_named(attributes["type"].value_or("")) : std::nullopt) {
      has_types_ = true;
      if (attributes["directed"] && typed != directed) fail("the edge's type and its attribute 'directed' disagree");
      directed = typed;
    }
    if (!directed) fail("the edge may be directed or not; give the <graph> an edgedefault");
    for (const char** pair = attributes.pairs; *pair != nullptr; pair += 2) {
      constexpr std::array<std::string_view, 6> own{"id", "source", "target", "directed", "sourceport", "targetport"};
      if (std::ranges::count(own, pair[0]) == 0) note_edge_data(pair[0], pair[1]);
    }
    edge_ = {{source, target}, *directed ? Arrowheads::forward : Arrowheads::both};
    ++edge_number_;
    arrowheads_.take();
    return Element::edge;
  }

  Element open_data(Element owner, Attributes attributes) {
    const auto id = required(attributes, "key", "data");
    auto key = keys_.find(id);
    if (key == keys_.end()) key = keys_.emplace(id, Key{std::string(trim(id))}).first;
    key_ = &key->second;
    return owner == Element::node ? Element::node_data : Element::edge_data;
  }

  void read_geometry(Attributes attributes) {
    const auto number = [&](std::string_view name) { return parse_real(attributes[name].value_or("")); };
    const auto x = number("x");
    const auto y = number("y");
    if (x && y)
      nodes_[node_].drawn = Point{*x + number("width").value_or(0) / 2, *y + number("height").value_or(0) / 2};
  }

  void close() override {
    const Element element = path_.back();
    if (element == Element::foreign) arrowheads_.close(path_.size());
    path_.pop_back();
    const auto value = strip(value_, " \t\r\n");
    if (element == Element::foreign) {
      if (!std::exchange(in_label_, false)) return;
      note_edge_data("label", value);
      return value_.clear();
    }
    const auto is_named = [&](std::string_view axis) {
      return key_->name.size() == 1 && starts_with_word(key_->name, axis);
    };
    if (element == Element::key_default && key_ && !value.empty()) {
      if (key_->for_edges && key_->edge_default.empty()) {
        key_->edge_default = value;
        defaults_.push_back(key_);
      }
      if (is_named("x") && key_->for_nodes) default_x_ = parse_real(value);
      if (is_named("y") && key_->for_nodes) default_y_ = parse_real(value);
    } else if (element == Element::node_data) {
      if (is_named("x")) nodes_[node_].x = parse_real(value);
      if (is_named("y")) nodes_[node_].y = parse_real(value);
    } else if (element == Element::edge_data && !value.empty()) {
      note_edge_data(key_->name, value);
      key_->given_by = edge_number_;
      note_direction(key_->name, value);
    } else if (element == Element::edge) {
      close_edge();
    }
    key_ = nullptr;
    value_.clear();
  }

  void close_edge() {
    // A default is judged once, by the first edge that takes it.
    std::erase_if(defaults_, [&](const Key* key) {
      if (key->given_by != edge_number_) note_edge_data(key->name, key->edge_default);
      return key->given_by != edge_number_;
    });
    const Arrowheads::Way drawn = arrowheads_.take().value_or(edge_.way);
    if (drawn != edge_.way && redrawn_++ == 0) {
      first_redrawn_line_ = line();
      declared_edges_ = edges_;
    }
    append(edges_, drawn);
    if (redrawn_ > 0) append(declared_edges_, edge_.way);
  }

  void append(std::vector<Graph::Edge>& edges, Arrowheads::Way way) const {
    if (way != Arrowheads::backward) edges.push_back(edge_.ends);
    if (way != Arrowheads::forward) edges.emplace_back(edge_.ends.second, edge_.ends.first);
  }

  void note_edge_data(std::string_view name, std::string_view value) {
    if (options_.unit_edges) return;
    if (const auto refusal = data_.note(name, value, line())) fail(*refusal);
  }

  /// A library that keeps the direction as a datum may have exchanged the edge's ends, so it is not followed.
  void note_direction(std::string_view name, std::string_view value) {
    const std::string word = lower_case(name);
    const auto directed = word == "type"       ? direction_named(value)
                          : word == "directed" ? parse_boolean(value)
                                               : std::nullopt;
    if (directed == (edge_.way == Arrowheads::both) && contrary_line_ == 0) contrary_line_ = line();
  }

  void warn() {
    const Source source({}, file());
    if (contrary_line_ > 0) {
      source.warn(options_.warn, contrary_line_,
                  "the edge's <data> gives it another direction than the GraphML does, and is ignored; set the "
                  "attribute 'directed' on the <edge>");
    }
    if (redrawn_ > 0 && as_set(edges_) != as_set(std::move(declared_edges_))) {
      graph_differs_ = true;
      source.warn(options_.warn, first_redrawn_line_,
                  "the arrowheads of " + std::to_string(redrawn_) + (redrawn_ == 1 ? " edge differ" : " edges differ") +
                      " from the GraphML's direction, and are read as drawn: a line with no head or two is two-way, "
                      "and a head at its source turns it round");
    }
    if (data_.first_ignored_line() > 0) source.warn(options_.warn, data_.first_ignored_line(), data_.warning());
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
    if (nodes_.empty()) throw FormatError(file(), 0, "the graph is empty: it has no nodes");
    index_ = {};
    std::vector<std::string> names(declared_);
    std::vector<Point> positions(declared_);
    bool all_placed = true;
    for (Node& node : nodes_) {
      if (node.vertex == no_vertex) {
        throw FormatError(file(), node.line, "an edge names the node " + excerpt(node.id) + ", which is not declared");
      }
      names[node.vertex] = std::move(node.id);
      const auto x = node.x ? node.x : default_x_;
      const auto y = node.y ? node.y : default_y_;
      const auto position = x && y ? Point{*x, *y} : node.drawn;
      all_placed &= position.has_value();
      positions[node.vertex] = position.value_or(Point{});
    }
    if (!all_placed) positions.clear();
    warn();
    for (auto& [source, target] : edges_) {
      source = nodes_[source].vertex;
      target = nodes_[target].vertex;
    }
    return Graph::named(std::move(names), std::move(edges_), std::move(positions));
  }

  const MapOptions& options_;
  bool reads_types_;

  // Where the parser is.
  std::vector<Element> path_{Element::document};
  Key* key_ = nullptr;  // that is being declared, or whose value is being read
  Vertex node_ = 0;
  struct {
    Graph::Edge ends;
    Arrowheads::Way way = Arrowheads::forward;
  } edge_;
  std::size_t edge_number_ = 0;
  bool in_label_ = false;
  std::string value_;

  // What it has read.
  std::map<std::string, Key, std::less<>> keys_;
  std::vector<const Key*> defaults_;
  EdgeData data_;
  Arrowheads arrowheads_;
  std::optional<double> default_x_;
  std::optional<double> default_y_;
  bool has_graph_ = false;
  std::optional<bool> directed_by_default_;
  std::unordered_map<std::string, Vertex> index_;
  std::vector<Node> nodes_;
  Vertex declared_ = 0;
  std::vector<Graph::Edge> edges_;
  // Kept only once an edge is drawn otherwise than it is declared.
  std::vector<Graph::Edge> declared_edges_;
  std::size_t redrawn_ = 0;
  std::size_t first_redrawn_line_ = 0;
  std::size_t contrary_line_ = 0;
  bool graph_differs_ = false;
  bool has_types_ = false;
};

Graph read(std::string_view text, std::string_view file, const MapOptions& options) {
  return GraphmlReader(file, options).read(text);
}

/// Nothing for a file that is refused, which each run will report.
std::optional<Graph> try_to_read(GraphmlReader& reader, std::string_view text) try {
  return reader.read(text);
} catch (const FormatError&) {
  return std::nullopt;
}

Revision revision(std::string_view text) {
  const MapOptions options;
  GraphmlReader reader({}, options);
  // A length may end the reading before the first type, and --unit-edges would go on.
  if (!try_to_read(reader, text) || reader.has_types()) {
    const MapOptions any_lengths{.unit_edges = true};
    GraphmlReader with({}, any_lengths);
    GraphmlReader without({}, any_lengths, false);
    const auto now = try_to_read(with, text);
    const auto before = try_to_read(without, text);
    bool same = !before || now;
    for (Vertex vertex = 0; before && same && vertex < before->size(); ++vertex) {
      same = std::ranges::equal(before->successors(vertex), now->successors(vertex));
    }
    if (!same) return Revision::in_0_3;
  }
  return reader.differs_from_0_1() ? Revision::in_0_2 : Revision::none;
}

bool recognises(const Opening& opening) { return opening.line[0] == '<'; }

}  // namespace

const Format graphml{.holds = Holds::map, .recognises = recognises, .read_map = read, .revision = revision};

}  // namespace bnb::mapf::detail
