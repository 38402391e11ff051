#include "scenario_table.hpp"

#include <algorithm>

#include "format.hpp"

namespace bnb::mapf::detail {
namespace {

using std::to_string;

constexpr auto npos = std::string_view::npos;
constexpr std::size_t max_line_bytes = 8192;
constexpr int max_caption_lines = 8;

/// Takes the first of `words` that fits off either end of `text`.
bool take_affix(std::string_view& text, Words words, Words rests) {
  for (const std::string_view word : words) {
    if (text.size() < word.size()) continue;
    const auto after = text.substr(word.size());
    const auto before = text.substr(0, text.size() - word.size());
    if (text.starts_with(word) && among(after, rests)) return text = after, true;
    if (text.ends_with(word) && among(before, rests)) return text = before, true;
  }
  return false;
}

Titles::Column column_titled(std::string_view title) {
  std::string letters = lower_case(title.substr(0, 40));
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  for (const std::string_view filler :
       {"coordinate", "coord", "position", "pos", "location", "loc", "node", "vertex"}) {
    if (const auto at = letters.find(filler); at != npos) letters.erase(at, filler.size());
  }
  if (letters == "columns") return Titles::other;  // as a comment may begin, and not "column" with "s" for start
  const Words axes{"x", "col", "column", "y", "row", "", "id", "z", "floor", "level", "layer", "altitude"};
  std::string_view axis = letters;
  const bool is_start = take_affix(axis, {"start", "source", "src", "from", "origin", "initial", "init", "s"}, axes);
  if (is_start || take_affix(axis, {"goal", "target", "destination", "dest", "dst", "to", "end", "g", "t"}, axes)) {
    if (among(axis, {"x", "col", "column"})) return is_start ? Titles::start_x : Titles::goal_x;
    if (among(axis, {"y", "row"})) return is_start ? Titles::start_y : Titles::goal_y;
    if (!among(axis, {"", "id"})) return letters.size() > 2 || letters == "gz" ? Titles::third : Titles::other;
    if (letters.size() > 1) return is_start ? Titles::start : Titles::goal;
  }
  if (among(letters, {"width", "mapwidth", "w", "mapw", "ncols"})) return Titles::width;
  if (among(letters, {"height", "mapheight", "h", "maph", "nrows"})) return Titles::height;
  if (among(letters, {"map", "mapname", "mapfile", "mapfilename", "mappath", "file", "filename"})) return Titles::map;
  return letters == "bucket" ? Titles::bucket : Titles::other;
}

std::ptrdiff_t numbers_in(std::string_view line) {
  return std::ranges::count_if(split_quoted(line, any_separator), is_numeric);
}

bool is_version(std::string_view line) {
  line = strip(line, "\"");
  return starts_with_word(line, "version") && line.find('=') == npos && numbers_in(line.substr(7)) > 0;
}

bool recognises(const Opening& opening) {
  if (opening.words[0] == "version" && opening.line.find('=') == npos) return true;
  if (opening.words.size() >= 9 && opening.line.find(".map") != npos) return true;
  return ScenarioLines(Source(opening.text, {}), {}).skip_caption();
}

}  // namespace

const Format scenario_table{.holds = Holds::scenario, .recognises = recognises};

std::optional<Titles> Titles::of(const Table::Cells& cells) {
  if (std::ranges::any_of(cells, [](std::string_view cell) { return parse_integer(cell).has_value(); })) return {};
  Titles titles;
  titles.places_.fill(-1);
  titles.count_ = cells.size();
  for (std::size_t place = 0; place < cells.size(); ++place) {
    const Column column = column_titled(cells[place]);
    if (column == other) continue;
    if (!titles.has(column)) {
      titles.places_[column] = static_cast<int>(place);
    } else if (column >= start_x && column <= goal) {
      return std::nullopt;
    }
  }
  const bool on_grid = titles.has(start_x) && titles.has(start_y) && titles.has(goal_x) && titles.has(goal_y);
  return on_grid || (titles.has(start) && titles.has(goal)) ? std::optional(titles) : std::nullopt;
}

bool Titles::ascend() const {
  return has(start_x) ? std::is_sorted(&places_[start_x], &places_[goal_y + 1]) : places_[start] < places_[goal];
}

bool Titles::in_usual_order() const {
  if (!has(start_x)) return count_ == 2 && places_[start] == 0;
  const int first = places_[start_x] - start_x;
  if (first < -1 || count_ < 8 || !(has(bucket) || has(map) || has(width) || has(height))) return false;
  for (const Column column : {map, start_y, goal_x, goal_y}) {
    if (has(column) && places_[column] != first + column) return false;
  }
  const auto is_size = [&](Column column) {
    return !has(column) || places_[column] == first + width || places_[column] == first + height;
  };
  const bool sized = has(width) || has(height) || (first == 0 && has(bucket));
  return sized && is_size(width) && is_size(height);
}

std::optional<std::string_view> agents_error_cell(std::string_view line) {
  if (const auto cell = error_cell(line); cell || !line.starts_with('#')) return cell;
  // What stands in capitals for the bucket of a whole row is no comment either, as in "####" for a narrow column.
  const auto cell = line.substr(0, line.find_first_of(any_separator));
  const bool capitals = std::ranges::none_of(cell, [](char c) { return c >= 'a' && c <= 'z'; });
  if (!capitals || cell.size() < 3 || (cell[1] >= '0' && cell[1] <= '9')) return std::nullopt;
  const Fields fields = split_quoted(line, any_separator);
  const bool stands_out = cell.ends_with('!') || cell.ends_with('?') || !line.substr(cell.size()).starts_with(' ');
  const bool is_row = fields.size() >= 8 && !is_numeric(fields[1]) && numbers_in(line) >= 6;
  return stands_out && is_row ? std::optional(cell) : std::nullopt;
}

bool ScenarioLines::advance() {
  if (!table.advance()) return false;
  if (table.line().size() > max_line_bytes) {
    table.fail("the line is longer than a scenario's limit of " + to_string(max_line_bytes) + " bytes");
  }
  return true;
}

bool ScenarioLines::is_remark() const {
  if (const auto cell = agents_error_cell(table.line())) {
    table.fail("a spreadsheet has put the error " + excerpt(*cell) +
               " in this agent's row; mend the cell, or delete the row");
  }
  const auto line = strip(table.line(), "\"");
  if (table.is_comment() || !starts_with_word(line, "version")) return table.is_comment();
  const auto version = strip(line.substr(7), " \t,;|:=\"");
  if (version != "1,0" && parse_real(version).value_or(2) > 1) {
    table.fail("this is version " + excerpt(version) + " of the scenario format; only version 1 can be read");
  }
  return true;
}

bool ScenarioLines::take_titles(Titles::Column needed) {
  if (table.is_comment() && (begun || (titles && !titles_are_comment))) return false;
  const auto found = Titles::of(table.cells());
  if (!found || !found->has(needed)) return false;
  // A node's id may hold anything, so a bare pair of them is not cut as a table's row is.
  if (needed == Titles::start_x || !found->in_usual_order()) {
    const bool has_names = column_titled(table.cell(0)) == Titles::other;
    if (!table.take_titles({has_names ? Table::FirstColumn::name : Table::FirstColumn::number})) {
      if (found->ascend()) return false;
      table.warn(warn, table.number(),
                 "this comment names the columns in another order, but is passed over, as it does not fit the rows");
      return false;
    }
    titles = Titles::of(table.titles());
  } else {
    titles = found;
  }
  titles_are_comment = table.is_comment();
  return true;
}

bool ScenarioLines::skip_caption() {
  Table ahead = table;
  std::size_t last_of_caption = 0;
  std::size_t above_commented_titles = 0;
  bool found = false;
  for (int lines = 0; ahead.advance() && ahead.line().size() <= max_line_bytes && !agents_error_cell(ahead.line());) {
    const bool is_titles = Titles::of(ahead.cells()).has_value();
    if (is_titles && ahead.is_comment()) above_commented_titles = last_of_caption;
    if (ahead.is_comment()) continue;
    found = is_titles || is_version(ahead.line());
    if (found || numbers_in(ahead.line()) >= 4 || ++lines > max_caption_lines)
      break;  // no agent may pass for a caption
    last_of_caption = ahead.number();
  }
  while (table.number() < (found ? last_of_caption : above_commented_titles)) table.advance();
  return found;
}

}  // namespace bnb::mapf::detail
