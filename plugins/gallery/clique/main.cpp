#include <bnb/app/checkpoints.hpp>

#include <nlohmann/json.hpp>

#include "problem.hpp"

namespace {

using clique::MaxClique;

struct Plugin {
  static constexpr auto name = "bnb-clique";
  static constexpr auto about = "Finds a maximum clique of a graph, and proves it, by branch and bound.";
  static constexpr auto default_selector = "depth-first";

  static std::vector<bnb::app::Option> options() {
    return {{.name = "file",
             .kind = bnb::app::Kind::input,
             .help = "a graph in the DIMACS or the Matrix Market format",
             .required = true,
             .positional = true}};
  }

  static MaxClique load(const bnb::app::Arguments& given) {
    const auto text = bnb::app::Text::read(given.text("file"));
    return MaxClique(clique::read_graph(text, [&](const std::string& message) { given.warn(message); }));
  }

  static std::string describe(const MaxClique& problem) {
    using bnb::text::counted;
    return counted(problem.graph().size(), "vertex", "vertices") + ", " + counted(problem.graph().edges(), "edge");
  }

  static nlohmann::json to_json(const MaxClique& /*problem*/, MaxClique::Solution vertices) {
    for (int& vertex : vertices) ++vertex;
    return {{"vertices", vertices}};
  }

  /// Whatever is no vertex becomes -1, which `verify` refuses.
  static MaxClique::Solution from_json(const MaxClique& /*problem*/, const nlohmann::json& solution) {
    MaxClique::Solution vertices;
    for (const auto& vertex : solution.at("vertices").get_ref<const nlohmann::json::array_t&>()) {
      const bool valid = vertex.is_number_unsigned() && vertex <= clique::Graph::most_vertices;
      vertices.push_back(valid ? vertex.get<int>() - 1 : -1);
    }
    std::ranges::sort(vertices);
    return vertices;
  }
};

}  // namespace

int main(int argc, char** argv) { return bnb::app::Program<Plugin>().checkpoints().run(argc, argv); }
