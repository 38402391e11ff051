// A table of profits and weights under the number of items and the capacity. Those two come in either order, on one
// line (the plain format and that of many courses) or on two (kplib's). Jooken, Leyman and De Causmaecker number the
// items, and give the capacity below them. Titles may name any of these.
#include <algorithm>
#include <utility>

#include "draft.hpp"
#include "titles.hpp"

namespace bnb::knapsack {
namespace {

using std::to_string;
using std::ranges::count;

std::vector<Title> titles_of(const auto& cells, Title (*read)(std::string_view) = title_of) {
  std::vector<Title> titles(cells.size());
  std::ranges::transform(cells, titles.begin(), read);
  return titles;
}

/// Whether the line may be the packing that some files give after their items.
bool is_packing(const Table& at, std::size_t items) {
  const auto bits = text::split(at.line(), " \t,;\"");
  return items > 0 && bits.size() == items && count(bits, "0") + count(bits, "1") == items;
}

class Reader {
 public:
  Reader(Table at, const text::Warn& warn, Draft& draft) : at_(std::move(at)), warn_(warn), draft_(draft) {}

  void read() {
    read_head();
    if (unnamed_.size() == 2) settle_order();
    if (!unnamed_.empty() && !has_capacity_ && !count_) settle_lone_figure();
    if (!has_capacity_ && !capacity_follows_) {
      unexpected(at_, missing() < 2 || titled()
                          ? "the capacity above the items, as in 'capacity 50'"
                          : "'n capacity', 'n', a row of titles, or the name of one of Pisinger's instances");
    }
    if (!titled() && doubtful_comment_ > 0) {
      at_.warn(warn_, doubtful_comment_,
               "this comment has the weight before the profit, but is no row of titles; the profit is read first");
    }
    for (; count_ ? std::ssize(draft_.rows) < *count_ : !at_.cells().empty(); step(at_)) read_item();
    if (draft_.rows.empty() && !count_) at_.warn(warn_, 0, "the file holds no items");
    if (capacity_follows_) {
      if (words_of(at_).size() != 1) unexpected(at_, "the capacity after the " + to_string(*count_) + " items");
      draft_.read_capacity(at_, words_of(at_)[0]);
      if (step(at_)) unexpected(at_, "nothing after the capacity");
    }
    if (is_packing(at_, draft_.rows.size())) step(at_);
    if (at_.cells().empty()) return;
    unexpected(at_, "nothing but one line of zeros and ones after the " + to_string(draft_.rows.size()) + " items");
  }

 private:
  /// A number above the items.
  struct Figure {
    Table at;
    std::string cell;
    std::optional<std::int64_t> whole() const { return text::parse_integer(cell); }
  };

  bool titled() const { return !at_.titles().empty(); }
  std::size_t missing() const { return 2 - unnamed_.size() - has_capacity_ - count_.has_value(); }
  bool is_open(Title title) const {
    return missing() > 0 && (title == Title::capacity ? !has_capacity_ : title == Title::count && !count_);
  }

  /// Ends on the first item.
  void read_head() {
    std::vector<Title> named;  // by a line above
    while (at_.advance()) {
      const auto words = words_of(at_);
      const auto titles = titles_of(at_.cells());
      const std::size_t numbers = count(titles_of(words), Title::number);
      const bool names_columns = titles.size() > 1 && count(titles, Title::number) == 0 &&
                                 count(titles, Title::profit) + count(titles, Title::weight) > 0;
      const bool ends_in_number = numbers == 1 && words.size() > 1 && title_of(words.back()) == Title::number;
      const Title key = ends_in_number ? title_of(at_.line().substr(0, at_.line().rfind(words.back()))) : Title::other;
      if (at_.is_comment()) {
        read_comment(named);
      } else if (names_columns) {
        read_columns();
      } else if (is_open(key) && words.size() <= 4) {
        read_figure(key, words.back());
      } else if (numbers == words.size() && numbers <= missing()) {
        for (std::size_t at = 0; at < numbers; ++at)
          read_figure(named.size() == numbers ? named[at] : Title::other, words[at]);
        named.clear();
      } else if (numbers == 0 && missing() > (titled() ? 1 : 0)) {
        named = titles;
        std::erase(named, Title::name);
      } else if (missing() < 2 || has_titles_ || title_of(words[0]) == Title::number || words.size() < 3) {
        return;  // and otherwise it is the file's title, with a number in it
      }
    }
  }

  /// A comment that consists of titles gives them, as NumPy writes a header.
  void read_comment(std::vector<Title>& named) {
    const auto titles = titles_of(at_.cells(), exact_title_of);
    if (titles.size() == 2 && count(titles, Title::capacity) == 1 && count(titles, Title::count) == 1) {
      named = titles;
      return;
    }
    const auto in_words = titles_of(text::split_quoted(at_.line(), " \t,;:#()"));
    const auto weight = std::ranges::find(in_words, Title::weight);
    if (std::find(weight, in_words.end(), Title::profit) != in_words.end() &&
        std::find(in_words.begin(), weight, Title::profit) == weight) {
      doubtful_comment_ = at_.number();
    }
    if (has_titles_ || count(titles, Title::profit) != 1 || count(titles, Title::weight) != 1) return;
    Table trial = at_.quiet_copy();
    if (count(titles, Title::number) > 0 || !trial.take_titles({})) return;
    // Other words may be prose, unless the rows below could not be read without titles.
    const bool is_needed = trial.titles().size() > 2 &&
                           (at_.separator() != ' ' || ((has_capacity_ || missing() == 0) && at_.ahead().width() > 2));
    if (is_needed || count(titles, Title::other) == 0) read_columns();
  }

  void read_figure(Title title, std::string_view cell) {
    is_open(title) ? take({at_, std::string(cell)}, title) : unnamed_.push_back({at_, std::string(cell)});
    if (unnamed_.size() != 1 || missing() > 0) return;
    take(unnamed_[0], has_capacity_ ? Title::count : Title::capacity);
    unnamed_.clear();
  }

  void take(Figure figure, Title title) {
    if (title == Title::count) {
      count_ = figure.at.integer_at(figure.at.number(), figure.cell, "the number of items", 0, Instance::most_items);
    } else {
      draft_.read_capacity(figure.at, figure.cell);
      has_capacity_ = true;
    }
  }

  void read_columns() {
    const Title first = title_of(at_.cell(0));
    at_.take_titles(
        {first == Title::profit || first == Title::weight ? Table::FirstColumn::number : Table::FirstColumn::name});
    const auto titles = titles_of(at_.titles());
    if (count(titles, Title::copies) > 0) {
      at_.fail("items with quantities make a bounded knapsack; give each copy a line of its own");
    }
    if (has_titles_ || count(titles, Title::profit) != 1 || count(titles, Title::weight) != 1) {
      unexpected(at_, "one row of titles, with one column 'profit' or 'value' and one 'weight'");
    }
    has_titles_ = !at_.is_comment();
    profit_ = std::ranges::find(titles, Title::profit) - titles.begin();
    weight_ = std::ranges::find(titles, Title::weight) - titles.begin();
  }

  /// How many lines may be items, and the first that cannot.
  std::pair<std::int64_t, Table> past_items() const {
    Table past = at_.quiet_copy();
    std::int64_t lines = 0;
    for (; titled() ? past.cells().size() > 1 && past.fits_titles() : words_of(past).size() == 2; step(past)) ++lines;
    return {lines, std::move(past)};
  }

  /// Titles show where the items begin, so they need no count.
  void settle_lone_figure() {
    const auto [lines, past] = past_items();
    capacity_follows_ =
        !titled() || (lines == unnamed_[0].whole() && words_of(past).size() == 1 && !is_packing(past, lines));
    take(unnamed_[0], capacity_follows_ ? Title::count : Title::capacity);
  }

  /// Only the number of lines tells "n capacity" from "capacity n". The first is usual, and wins if both fit.
  void settle_order() {
    const auto first = unnamed_[0].whole();
    const auto second = unnamed_[1].whole();
    auto [lines, past] = past_items();
    const bool ends = past.cells().empty() || (is_packing(past, lines) && !step(past));
    const bool usual_fits = lines == first || (first == 2 && lines == 3 && is_packing(at_.ahead().ahead(), 2));
    const bool other_fits = ends && lines == second && first != second;
    const bool exchanged = other_fits && !usual_fits;
    // On the last line, since this may be only the start of a large file.
    if (!usual_fits && ends && lines < second && (!first || *first > Instance::most_items || lines > first)) {
      past.fail("the file ends after " + to_string(lines) + " items, but the number of items is " +
                text::excerpt(unnamed_[0].cell) + ", or " + text::excerpt(unnamed_[1].cell) +
                " if the capacity comes first");
    }
    take(unnamed_[exchanged], Title::count);
    take(unnamed_[!exchanged], Title::capacity);
    if (!other_fits) return;
    const std::string other = "the capacity first, and " + to_string(lines) + " items";
    at_.warn(warn_, unnamed_[0].at.number(),
             exchanged ? "read with " + other + ", since as many follow"
                       : "the file has two readings; it is read as 2 items and their packing, but could have " + other);
  }

  void read_item() {
    const auto words = words_of(at_);
    if (!titled()) {
      if (words.size() != 2 + capacity_follows_) {
        unexpected(
            at_, draft_.next_item(count_) + (capacity_follows_ ? " as 'index profit weight'" : " as 'profit weight'"));
      }
      if (capacity_follows_) at_.integer_at(at_.number(), words[0], "the item's index", 0, Instance::most_items);
      return draft_.read_item(at_, words[words.size() - 2], words.back());
    }
    if (words.empty()) unexpected(at_, draft_.next_item(count_));
    draft_.revised = draft_.revised || was_misread();
    at_.expect_row();
    draft_.read_item(at_, at_.cell(profit_), at_.cell(weight_));
  }

  /// Release 0.2 passed over all that begins with `#`, cut a row at its blanks, and dropped empty cells and titles.
  bool was_misread() const {
    if (at_.line().starts_with('#') && !text::error_cell(at_.line())) return true;
    if (!has_titles_) return profit_ > weight_ && at_.cell(profit_) != at_.cell(weight_);
    const auto pieces = text::split_quoted(at_.line(), std::string(" \t") + at_.separator());
    const auto& titles = at_.titles();
    const auto place = [&](std::size_t column) {
      return column - std::count(titles.data(), titles.data() + column, "");
    };
    return pieces.size() == place(titles.size()) &&
           (pieces[place(profit_)] != at_.cell(profit_) || pieces[place(weight_)] != at_.cell(weight_));
  }

  Table at_;
  const text::Warn& warn_;
  Draft& draft_;
  std::vector<Figure> unnamed_;
  std::optional<int> count_;
  bool has_capacity_ = false;
  bool capacity_follows_ = false;
  bool has_titles_ = false;  // other than a comment's
  std::size_t doubtful_comment_ = 0;
  std::size_t profit_ = 0;
  std::size_t weight_ = 1;
};

}  // namespace

void read_table(Table at, const text::Warn& warn, Draft& draft) { Reader(std::move(at), warn, draft).read(); }

}  // namespace bnb::knapsack
