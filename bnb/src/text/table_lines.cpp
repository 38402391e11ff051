// How a table's lines are cut into cells, and which of them are comments.
#include <bnb/text/table.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace bnb::text {
namespace {

constexpr auto npos = std::string_view::npos;
/// The earlier wins a tie: a comma or a blank is often a part of a cell, and a tab seldom.
constexpr std::string_view separators = "\t;|, ";
constexpr std::size_t sample_bytes = std::size_t{16} << 10;
constexpr int most_doubts_told = 5;

using Votes = std::array<int, separators.size()>;

/// The start of a line, with a letter for each quoted cell.
std::string without_quoted(std::string_view line) {
  std::string bare;
  for (line = line.substr(0, sample_bytes); !line.empty();) {
    const bool opens = line[0] == '"' && (bare.empty() || separators.find(bare.back()) != npos);
    const auto close = opens ? closing_quote(line) : npos;
    bare += close == npos ? line[0] : 'q';
    line.remove_prefix(close == npos ? 1 : close + 1);
  }
  return bare;
}

bool holds_unquoted(std::string_view line, char separator) {
  const auto place = line.find(separator);
  return place != npos && (line.find('"') > place || without_quoted(line).find(separator) != npos);
}

/// Counts each separator that the line speaks for. A comma within a number may be a decimal one, and blanks count only
/// between two numbers, since names have them too.
void vote(std::string_view line, Votes& votes) {
  const std::string bare = without_quoted(line);
  const auto holds = [&](char c) { return bare.find(c) != npos; };
  bool commas = holds(',') && bare.find_first_of("\t;| ") == npos;
  bool spaced_numbers = false;
  for (const std::string_view piece : split(bare, "\t;|")) {
    bool after_number = false;
    for (const std::string_view word : split(piece, " ")) {
      const auto comma = word.find(',');
      const bool is_number =
          is_numeric(word) && comma == word.rfind(',') && comma != 0 && !word.ends_with(',') && word != "-";
      commas |= comma != npos && !is_number;
      spaced_numbers |= std::exchange(after_number, is_number) && is_number;
    }
  }
  const Votes own{holds('\t') && !spaced_numbers, holds(';'), holds('|'), commas,
                  spaced_numbers && !commas && !holds(';') && !holds('|')};
  for (std::size_t at = 0; at < votes.size(); ++at) votes[at] += own[at];
}

char winner(const Votes& votes) {
  const auto most = std::ranges::max_element(votes);
  return *most == 0 ? ' ' : separators[most - votes.begin()];
}

/// For a line that lacks the file's separator, as `capacity 50` above a CSV does.
char own_separator(std::string_view line) {
  Votes votes{};
  if (line.find_first_of("\t;|,") != npos) vote(line, votes);
  return winner(votes);
}

bool has_digit_after_hash(std::string_view line) { return line.size() > 1 && line[1] >= '0' && line[1] <= '9'; }

}  // namespace

Table::Table(Source source, Warn warn) : Source(source), warn_(std::move(warn)) {
  Votes votes{};
  for (Source sample(rest().substr(0, sample_bytes), {}); sample.next_line();) {
    if (!sample.line().starts_with('#') || has_digit_after_hash(sample.line())) vote(sample.line(), votes);
  }
  separator_ = winner(votes);
}

bool Table::advance() {
  while (next_line()) {
    if (starts_with_word(strip(line(), "\""), "sep=")) continue;  // a hint that spreadsheets read
    is_comment_ = line().starts_with('#') && !error_cell(line());
    if (is_comment_) is_comment_ = !begins_name();
    const std::string_view whole = untrimmed_line();
    cut(whole.substr(is_comment_ ? std::min(whole.find_first_not_of('#', whole.find('#')), whole.size()) : 0));
    if (is_comment_ || !cells_.empty()) return true;
  }
  cells_.clear();
  width_ = 0;
  return is_comment_ = false;
}

Table Table::quiet_copy() const {
  Table copy = *this;
  copy.warn_ = {};
  return copy;
}

Table Table::ahead() const {
  Table copy = quiet_copy();
  while (copy.advance() && copy.is_comment_) {
    if (has_digit_after_hash(copy.line())) break;
  }
  return copy;
}

/// For a line that starts with `#`.
bool Table::begins_name() {
  if (titles_.empty() || layout_.first_column == FirstColumn::number) return false;
  if (line().size() == 1 || line()[1] == ' ' || line()[1] == '\t') return false;
  if (layout_.first_column == FirstColumn::text) return true;
  cut(untrimmed_line());
  const bool like_row = fits_titles() && cells_.size() > 1;
  // Among rows that are numbered 1, 2 and 4, `#3` is one that was commented out.
  const bool like_name = has_digit_after_hash(line()) && (some_named_ || !some_numbered_);
  const bool is_name = like_row && like_name;
  if ((is_name ? some_numbered_ : like_row || like_name) && doubts_++ < most_doubts_told) {
    warn(warn_, number(),
         excerpt(line()) + (is_name ? " is read as a row whose name begins with '#'; a comment begins with '# '"
                                    : " is passed over as a comment; if it is a row, put its name in double quotes"));
  }
  return is_name;
}

char Table::separator_for(std::string_view line) const {
  const std::string_view filled = trim(line);
  const bool wraps = filled.starts_with('"') && closing_quote(filled) == npos;
  const bool has_separator = separator_ == ' ' ? !titles_.empty() && filled.find_first_of(" \t") != npos
                                               : wraps || holds_unquoted(titles_.empty() ? filled : line, separator_);
  return has_separator ? separator_ : own_separator(filled);
}

void Table::cut(std::string_view line) {
  cut_at_ = separator_for(line);
  // A quoted cell may hold line ends.
  std::string_view left =
      is_comment_ || rest().empty() ? line : std::string_view(line.data(), rest().data() + rest().size());
  cells_.clear();
  for (read_cell(left); !left.empty() && left[0] != '\n'; read_cell(left)) left.remove_prefix(1);
  continue_after(left.data());
  width_ = cells_.size();
  if (!titles_.empty() && width_ != titles_width_ && (cut_at_ == '\t' || cut_at_ == ' ')) align();
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
}

/// Takes a cell off `left`, up to its separator. Above the titles, a quote that opens no cell is a character of a
/// caption.
void Table::read_cell(std::string_view& left) {
  const auto end_after = [&](std::size_t from) -> std::size_t {
    const auto ends = [&](char c) { return c == cut_at_ || c == '\n' || (c == '\t' && cut_at_ == ' '); };
    return std::find_if(left.begin() + from, left.end(), ends) - left.begin();
  };
  while (left.starts_with(' ') || (left.starts_with('\t') && cut_at_ != '\t')) left.remove_prefix(1);
  if (cells_.size() == most_columns) {  // one more takes the rest of the line
    const std::string_view rest_of_line = left.substr(0, left.find('\n'));
    cells_.emplace_back(strip(trim(rest_of_line), {&cut_at_, 1}));
    return left.remove_prefix(rest_of_line.size());
  }
  const std::size_t end = end_after(0);
  if (left.starts_with('"')) {
    const bool strict = !is_comment_ && !titles_.empty();
    const auto close = closing_quote(left);
    if (close == npos && strict) fail("a quoted cell never ends; is the file cut short?");
    if (close != npos && trim(left.substr(close, end_after(close) - close)).size() == 1) {
      cells_.push_back(undouble_quotes(trim(left.substr(1, close - 1))));
      return left.remove_prefix(end_after(close));
    }
    if (strict && end < close) fail("text follows the closing quote of a cell");
  }
  if (const auto cell = trim(left.substr(0, end)); cut_at_ != ' ' || !cell.empty()) cells_.emplace_back(cell);
  left.remove_prefix(end);
}

/// In a table that was typed by hand, several tabs may only line the columns up.
void Table::align() {
  const auto filled = [](const Cells& cells) { return std::ssize(cells) - std::ranges::count(cells, ""); };
  if (titles_[0].empty() || filled(cells_) != filled(titles_)) return;
  std::erase(cells_, "");
  for (std::size_t column = 0; column < titles_.size(); ++column) {
    if (titles_[column].empty()) cells_.emplace(cells_.begin() + static_cast<std::ptrdiff_t>(column));
  }
  width_ = cells_.size();
}

std::optional<std::string_view> error_cell(std::string_view line) {
  if (!line.starts_with('#')) return std::nullopt;
  const auto cell = line.substr(0, line.find_first_of(separators));
  if (among(cell, {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
                   "#GETTING_DATA", "#NV", "#N/D", "#N/B", "#I/T", "#YOK", "#Н/Д"})) {
    return cell;
  }
  // Other errors and other languages have the same looks, but so may the first word of a comment.
  const bool capitals = std::ranges::none_of(cell, [](char c) { return c >= 'a' && c <= 'z'; });
  const bool marked = cell.size() > 2 && (cell.ends_with('!') || cell.ends_with('?')) && !has_digit_after_hash(cell);
  return capitals && marked && !line.substr(cell.size()).starts_with(' ') ? std::optional(cell) : std::nullopt;
}

}  // namespace bnb::text
