#include "table.hpp"

#include <algorithm>
#include <sstream>
#include <string_view>

namespace bnb::app::report {
namespace {

std::string as_markdown(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte >= 0x80 && byte < 0xA0 && safe.ends_with('\xC2')) {  // the second range of control characters
      safe.back() = ' ';
      continue;
    }
    if (std::string_view("|\\<[`*").find(letter) != std::string_view::npos) safe += '\\';
    safe += byte < 0x20 || byte == 0x7F ? ' ' : letter;
  }
  return safe;
}

std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string wrapped(const std::string& text) {
  constexpr std::size_t width = 100;
  std::istringstream words(text);
  words.exceptions(std::ios::badbit);
  std::string lines;
  std::size_t used = 0;
  for (std::string word; words >> word; used += word.size()) {
    if (used > 0) {
      const bool fits = used + 1 + word.size() <= width;
      lines += fits ? ' ' : '\n';
      used = fits ? used + 1 : 0;
    }
    lines += word;
  }
  return lines;
}

}  // namespace

std::string markdown(const std::string& paragraph) { return wrapped(as_markdown(paragraph)) + "\n\n"; }

std::string markdown(const Table& table) {
  std::vector<std::vector<std::string>> lines(1);
  for (const std::string& column : table.columns) lines[0].push_back(as_markdown(column));
  for (const auto& row : table.rows) {
    auto& line = lines.emplace_back();
    for (const auto& cell : row) {
      const std::string text = cell.best ? "**" + as_markdown(cell.text) + "**" : as_markdown(cell.text);
      line.push_back(cell.aside.empty() ? text : text + " (" + as_markdown(cell.aside) + ')');
    }
  }
  std::vector<std::size_t> widths(table.columns.size(), 1);
  for (const auto& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      widths[column] = std::max(widths[column], width_of(line[column]));
    }
  }

  std::string text = "## " + as_markdown(table.title) + "\n\n" + markdown(table.note);
  for (const auto& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      const std::string padding(widths[column] - width_of(line[column]), ' ');
      text += "| " + (column < table.labels ? line[column] + padding : padding + line[column]) + ' ';
    }
    text += "|\n";
    if (&line != &lines.front()) continue;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      text += '|' + std::string(widths[column] + 1, '-') + (column < table.labels ? '-' : ':');
    }
    text += "|\n";
  }
  return text;
}

}  // namespace bnb::app::report
