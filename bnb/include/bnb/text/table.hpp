#pragma once

#include <bnb/text/source.hpp>
#include <bnb/text/words.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bnb::text {

/// Reads a table as people, spreadsheets and scripts save it; docs/formats.md has the rules. One separator is found for
/// the file, and quoted, empty and spaced cells keep their places. It views its text, and throws InputError.
///
///     Table table(text, warn);
///     table.find_titles({"weight"});
///     const auto weight = table.column({"weight", "mass"});
///     while (table.next()) weights.push_back(table.integer(weight, "the weight", 0, 1000));
class Table : public Source {
 public:
  using Cells = std::vector<std::string>;
  static constexpr std::size_t most_columns = 1000;

  /// What the first column holds, which decides whether `#` begins a comment below the titles.
  enum class FirstColumn : std::uint8_t {
    number,  // always
    name,    // unless a digit follows, as in `#1041`; where that is in doubt there is a warning
    text     // only if a blank follows
  };
  struct Layout {
    FirstColumn first_column = FirstColumn::name;
    /// Whether a row may end before a column that holds numbers in other rows.
    bool short_rows = false;
  };

  explicit Table(Source source, Warn warn = {});
  explicit Table(const Text& text, Warn warn = {}) : Table(Source(text), std::move(warn)) {}
  explicit Table(const Text&&, Warn = {}) = delete;

  /// Moves to the first line with one of these titles among several cells, and takes it for the titles. Fails if none
  /// of the first 50 is such a line, with `otherwise` if that is given.
  void find_titles(Words any_of) { find_titles(any_of, Layout{}, {}); }
  void find_titles(Words any_of, Layout layout, const std::string& otherwise);
  /// Empty until they are taken.
  const Cells& titles() const { return titles_; }
  /// The column with the earliest of these titles, whatever their letter case and punctuation. `column` fails without.
  std::optional<std::size_t> find_column(Words titles) const;
  std::size_t column(Words titles) const;

  /// Moves to the next row, past comments and repeated titles. Fails if the row does not fit the titles.
  bool next();
  /// Trimmed and without their quotes, up to the last that is not empty.
  const Cells& cells() const { return cells_; }
  /// Empty for a column that the row lacks.
  std::string_view cell(std::optional<std::size_t> column) const;
  /// These fail with a message that calls the cell `what`. A real number may have a decimal comma.
  std::int64_t integer(std::size_t column, std::string_view what, std::int64_t least, std::int64_t most) const;
  double real(std::size_t column, std::string_view what);
  using Source::integer;

  // The rest is for a format whose other lines mean something too.

  /// Moves to the next line of any kind. A comment's cells are those after its `#`.
  bool advance();
  bool is_comment() const { return is_comment_; }
  /// Copies that give no warnings: on this line; and on the next that is no comment, or is one like `#1041`.
  Table quiet_copy() const;
  Table ahead() const;
  /// Takes this line for the titles. Returns false for a comment that has not as many cells as a row soon after it.
  bool take_titles(Layout layout);
  /// With the empty ones at the end.
  std::size_t width() const { return width_; }
  /// A blank stands for any run of spaces and tabs.
  char separator() const { return cut_at_; }
  bool fits_titles() const;
  void expect_row() const;
  /// The number with a decimal point and without grouping. Fails if it has two readings in this file, as "1,200" may.
  std::string with_point(std::string_view number);

 private:
  char separator_for(std::string_view line) const;
  void cut(std::string_view line);
  void read_cell(std::string_view& left);
  void align();
  bool begins_name();
  void survey_rows();
  bool is_too_wide() const;

  Warn warn_;
  char separator_ = ' ';  // of the file
  char cut_at_ = ' ';     // of this line
  Cells cells_;
  std::size_t width_ = 0;
  bool is_comment_ = false;

  Cells titles_;
  std::size_t titles_width_ = 0;
  Layout layout_;
  std::size_t least_width_ = 0;
  bool some_named_ = false, some_numbered_ = false;  // by the rows' first cells
  int doubts_ = 0;

  struct Mark {
    bool is_used = false;
    std::optional<InputError> doubt;  // about the first number such as 1.200, should the other mark be used too
  };
  Mark point_, comma_;
};

/// The line's first cell, if a spreadsheet has put an error such as #N/A there. Such a line is no comment.
std::optional<std::string_view> error_cell(std::string_view line);

}  // namespace bnb::text
