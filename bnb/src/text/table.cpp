// A table's titles, and the values of its rows.
#include <bnb/text/table.hpp>

#include <algorithm>
#include <utility>

namespace bnb::text {
namespace {

using std::to_string;

constexpr auto npos = std::string_view::npos;
/// Enough for a caption and some remarks; any other large file is refused at once.
constexpr int most_lines_above_titles = 50;
/// Such as the capacity of a knapsack.
constexpr int most_lines_above_rows = 3;
constexpr int rows_surveyed = 100;

/// Where blanks separate the cells, the unit in "weight (kg)" belongs to the title before it.
Table::Cells with_units_joined(const Table::Cells& words) {
  Table::Cells titles;
  bool in_unit = false;
  for (const std::string& word : words) {
    in_unit |= !titles.empty() && word.find_first_of("([") == 0;
    in_unit ? titles.back() += ' ' + word : titles.emplace_back(word);
    in_unit &= word.find_first_of(")]") == npos;
  }
  return titles;
}

/// Whether the number is like "1,200", with `mark` for the comma: a thousand to some, and about one to others.
bool may_group_thousands(std::string_view number, char mark) {
  number = strip(number, "+-");
  if (number.size() < 5 || number.size() > 7 || number[0] == '0') return false;
  const auto place = number.find_first_not_of("0123456789");
  return place == number.size() - 4 && number[place] == mark && place == number.find_last_not_of("0123456789");
}

}  // namespace

void Table::find_titles(Words any_of, Layout layout, const std::string& otherwise) {
  const auto has_title = [&](const Table& at) {
    const auto is_title = [&](const std::string& cell) { return std::ranges::count(any_of, folded(cell), folded) > 0; };
    return std::ranges::any_of(at.cut_at_ == ' ' ? with_units_joined(at.cells_) : at.cells_, is_title);
  };
  std::size_t first = 0;
  std::optional<Table> doubtful;
  for (int lines = 0; lines < most_lines_above_titles && advance(); ++lines) {
    if (lines == 0) first = number();
    if (cells_.size() < 2 || !has_title(*this)) continue;
    // A caption may use a title's word, so a line of words that does not fit the next is taken only for want of
    // another.
    const Table below = ahead();
    if (is_comment_ && has_title(below) && below.cells_ != cells_) continue;
    if (cut_at_ == ' ' && !is_comment_ && (below.width_ != width_ || below.cut_at_ != ' ')) {
      if (!doubtful) doubtful = *this;
    } else if (take_titles(layout)) {
      return;
    }
  }
  if (doubtful) *this = *doubtful;
  if (doubtful && take_titles(layout)) return;
  throw error_at(first, otherwise.empty() ? "no row of titles has " + excerpt(*any_of.begin()) : otherwise);
}

bool Table::take_titles(Layout layout) {
  if (cells_.size() > most_columns) fail("the table passes the limit of 1,000 columns");
  Cells titles = cut_at_ == ' ' ? with_units_joined(cells_) : cells_;
  if (titles.empty()) return false;
  std::size_t width = cut_at_ == ' ' ? titles.size() : width_;
  Table below = ahead();
  if (is_comment_) {
    // In "#<tab>x<tab>y", the tab may only set the comment off.
    const bool may_shift = titles[0].empty() && titles.size() > 1;
    const auto fits = [&](std::size_t more) {
      return below.width_ + more == width || below.cells_.size() + more == titles.size();
    };
    for (int lines = 0; !fits(0) && !(may_shift && cut_at_ == '\t' && fits(1)); ++lines) {
      if (lines == most_lines_above_rows) return false;
      below = below.ahead();
    }
    if (!fits(0)) titles.erase(titles.begin()), --width;
  }
  // The titles settle the separator, unless they were typed above rows that fit them only with another.
  const bool fit_alike = cut_at_ == ' ' ? !is_comment_ && split_quoted(below.line(), " \t").size() == width
                                        : below.line().find(cut_at_) != npos;
  if (fit_alike || below.cut_at_ == cut_at_ || (!is_comment_ && below.width_ != width)) separator_ = cut_at_;
  titles_ = std::move(titles);
  titles_width_ = width;
  layout_ = layout;
  survey_rows();
  return true;
}

/// Learns from the first rows how they are named, and how long a row must be.
void Table::survey_rows() try {
  Table row = quiet_copy();
  row.layout_.first_column = FirstColumn::number;
  least_width_ = 0;
  some_named_ = some_numbered_ = false;
  if (layout_.first_column == FirstColumn::text && layout_.short_rows) return;
  for (int rows = 0; rows < rows_surveyed && row.advance() && row.cells_ != titles_; ++rows) {
    if (row.is_comment_ && !is_numeric(row.cell(0))) continue;
    const auto last = std::find_if(row.cells_.rbegin(), row.cells_.rend(), is_numeric);
    const auto needed = std::min<std::size_t>(row.cells_.rend() - last, titles_.size());
    if (!layout_.short_rows) least_width_ = std::max(least_width_, needed);
    if (row.is_comment_ || row.width_ < titles_.size() || row.cells_[0].empty()) continue;
    (is_numeric(row.cells_[0]) ? some_numbered_ : some_named_) = true;
  }
} catch (const InputError&) {  // which is for that row to report, if it is ever read
}

std::optional<std::size_t> Table::find_column(Words titles) const {
  for (const std::string_view title : titles) {
    const auto count = std::ranges::count(titles_, folded(title), folded);
    if (count > 1) fail("two columns are named " + std::string(title));
    if (count == 1) return std::ranges::find(titles_, folded(title), folded) - titles_.begin();
  }
  return std::nullopt;
}

std::size_t Table::column(Words titles) const {
  const auto found = find_column(titles);
  if (!found) fail("no column is named " + std::string(*titles.begin()));
  return *found;
}

bool Table::next() {
  while (advance()) {
    if (!is_comment_ && cells_ != titles_) return expect_row(), true;
  }
  return false;
}

/// A row that is too short may have lost any of its cells, and not only its last.
bool Table::fits_titles() const {
  if (titles_.empty()) return true;
  return !is_too_wide() && width_ >= (cut_at_ == ' ' ? titles_.size() : least_width_);
}

/// The last columns may lack titles, if the titles' line has cells for them.
bool Table::is_too_wide() const { return cells_.size() > titles_.size() && width_ > titles_width_; }

void Table::expect_row() const {
  if (fits_titles()) return;
  const bool too_many = is_too_wide();
  fail("there are " + to_string(titles_.size()) + " column titles, but " +
       to_string(too_many ? cells_.size() : width_) + " cells in " + excerpt(line()) +
       (too_many ? "; a cell that holds the separator needs double quotes" : ""));
}

std::string_view Table::cell(std::optional<std::size_t> column) const {
  return column && *column < cells_.size() ? cells_[*column] : std::string_view();
}

std::int64_t Table::integer(std::size_t column, std::string_view what, std::int64_t least, std::int64_t most) const {
  return integer_at(number(), cell(column), what, least, most);
}

double Table::real(std::size_t column, std::string_view what) {
  const auto value = parse_real(with_point(cell(column)));
  if (!value) fail(std::string(what) + ' ' + excerpt(cell(column)) + " is not a number");
  return *value;
}

std::string Table::with_point(std::string_view number) {
  std::string digits(number);
  const auto last = digits.find_last_of(".,");
  if (last == npos || !is_numeric(number)) return digits;
  const auto doubt = [&] {
    return error_at(this->number(), excerpt(number) + " has two readings, with decimals or with thousands; write " +
                                        "numbers with a decimal point and without grouping");
  };
  if (may_group_thousands(number, ',') && separator_ != ';' && cut_at_ != ';') throw doubt();
  // Of two kinds of mark the last is the decimal one, and the other groups thousands.
  const char mark = std::exchange(digits[last], '.');
  const char group = mark == ',' ? '.' : ',';
  Mark& own = mark == ',' ? comma_ : point_;
  const Mark& other = mark == ',' ? point_ : comma_;
  own.is_used = true;
  if (!own.doubt && may_group_thousands(number, mark)) own.doubt = doubt();
  if (other.doubt || (own.doubt && other.is_used)) throw InputError(other.doubt ? *other.doubt : *own.doubt);
  for (auto end = last; end > 4 && digits[end - 4] == group; end -= 4) digits.erase(end - 4, 1);
  return digits;
}

}  // namespace bnb::text
