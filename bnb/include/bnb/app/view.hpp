#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <utility>
#include <vector>

namespace bnb::app {

/// A plugin's picture of an instance and its solution, as a section of an HTML page.
struct View {
  /// The section's heading, as plain text.
  std::string title = {};
  /// JavaScript that defines `function showView(root, data)`, which fills the element `root`. It cannot reach the
  /// network, and must not hold the text "</script".
  std::string script = {};
  /// CSS.
  std::string style = {};
  /// JSON text, handed to `showView` parsed. Anything from a user's files belongs here, and not in the script.
  std::string data = "null";
};

/// `json.dump()`, for a view's data. It comes compiled, which saves a program a second of its build.
std::string json_text(const nlohmann::json& json);

/// The head of a page, all plain text.
struct Headline {
  std::string title = {};
  /// A sentence that says what came out.
  std::string verdict = {};
  /// Labels and values.
  std::vector<std::pair<std::string, std::string>> facts = {};
};

/// A whole HTML page that shows only a view, for a plugin's own commands.
/// Throws std::invalid_argument if the view's data is not JSON, or its script or style would end its element.
std::string view_page(const Headline& headline, const View& view);

}  // namespace bnb::app
