#pragma once

#include <bnb/app/program.hpp>
#include <nlohmann/json.hpp>

#include "salesman.hpp"

struct Plugin {
  static constexpr auto name = "salesman";
  static std::vector<bnb::app::Option> options() {
    return {{.name = "file", .kind = bnb::app::Kind::input, .help = "cities", .required = true, .positional = true}};
  }
  static Salesman load(const bnb::app::Arguments& given) {
    const auto text = bnb::app::Text::read(given.text("file"));
    Salesman problem;
    for (const auto [line, content] : text.lines()) {
      const auto xy = bnb::app::split(content);
      if (xy.size() != 2) text.fail(line, "expected 'x y'");
      if (problem.cities.size() == 1000) text.fail(line, "more than 1000 cities");
      problem.cities.emplace_back(text.integer(line, xy[0], "x", 0, 99999), text.integer(line, xy[1], "y", 0, 99999));
    }
    if (problem.cities.empty()) text.fail(0, "no cities");
    return problem;
  }
  static nlohmann::json to_json(const Salesman&, const Salesman::Solution& tour) { return {{"tour", tour}}; }
  static Salesman::Solution from_json(const Salesman&, const nlohmann::json& json) { return json.at("tour"); }

  static bnb::app::View view(const Salesman&, const Salesman::Solution* tour) {
    return {.title = "Tour",
            .script = "function showView(root, data) { root.textContent = data ? data.join(', ') : 'none'; }",
            .data = tour ? bnb::app::json_text(*tour) : "null"};
  }
};
