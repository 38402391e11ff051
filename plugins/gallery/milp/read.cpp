#include <bnb/text/words.hpp>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>

#include "model.hpp"

namespace milp {
namespace {

using bnb::text::among;
using bnb::text::excerpt;
using Fields = std::vector<std::string_view>;

constexpr double huge = 1e20;   // from here on a bound is none; files write 1e20 or 1e30 for that
constexpr double tiny = 1e-12;  // a smaller entry of the matrix is a rounding error, as it is to GLPK

std::string capitals(std::string_view word) {
  std::string result(word);
  for (char& letter : result) letter = std::toupper(static_cast<unsigned char>(letter));
  return result;
}

class Reader {
 public:
  /// In the `fixed` form, names may hold spaces or be left out, so fields are told apart by their positions.
  Reader(const bnb::app::Text& text, bool fixed) : text_(text), fixed_(fixed) {}

  std::vector<std::string> warnings;
  /// Whether release 0.2 passed over a line that counts.
  bool revised = false;

  Model read() {
    for (const auto [line, content] : text_.lines()) {
      line_ = line;
      if (content == "*SENSE:Maximize") pulp_maximizes_ = true;
      const std::size_t offset = content.data() - text_.contents().data();
      const std::size_t indent = offset - (offset == 0 ? 0 : text_.contents().rfind('\n', offset - 1) + 1);
      const Fields words = bnb::app::split(content);
      const bool marked = content.front() == '*' || content.front() == '#';
      if (marked && (indent == 0 || !is_data(words))) continue;
      revised |= marked;
      if (section_ == "ENDATA") {
        refuse_further_section(words, indent);
      } else if (!begins_section(words, indent)) {
        const bool in_fields = fixed_ && !section_.starts_with("OBJ");
        read_data(in_fields ? by_position({content.data() - indent, content.size() + indent}) : words);
      } else if (section_ == "ENDATA") {
        finish();
      }
    }
    if (section_ == "ENDATA") return std::move(model_);
    fail(section_.empty() ? "the file is empty" : "the file ends without ENDATA; is it cut short?");
  }

 private:
  struct Constraint {
    char type;
    std::vector<Term> terms = {};
    std::optional<double> side = {}, width = {};
  };

  [[noreturn]] void fail(const std::string& cause) const { text_.fail(line_, cause); }
  void warn(const std::string& message) { warnings.push_back(text_.name() + ": " + message); }

  /// Whether an indented line that begins as a comment does has a name such as Xpress's `*RHS*`, and is no remark.
  bool is_data(const Fields& words) const {
    if (section_ == "OBJNAME") return words.size() == 1 && objective_.empty();
    if (!among(section_, {"COLUMNS", "RHS", "RANGES"}) || words.size() < 2) return false;
    if (words[0].find_first_not_of("*#") == words[0].npos) return rows_.contains(words[1]) && has_number(words);
    return has_number(words) || capitals(words[1]) == "'MARKER'";
  }

  static bool has_number(const Fields& words) {
    return std::any_of(words.begin() + 1, words.end(),
                       [](std::string_view word) { return parse_number(word).has_value(); });
  }

  /// Free MPS need not indent its data, which may well begin with a name such as RHS.
  static bool may_be_title(const Fields& words, std::size_t indent) {
    return words.size() == 1 || (indent == 0 && words.size() == 2);
  }

  static bool is_unsupported_section(const Fields& words, std::size_t indent) {
    return may_be_title(words, indent) &&
           among(capitals(words[0]), {"SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION",
                                      "INDICATORS", "LAZYCONS", "USERCUTS", "GENCONS", "PWLOBJ"});
  }

  static bool is_section(const Fields& words, std::size_t indent) {
    const std::string word = capitals(words[0]);
    return (words.size() == 1 && among(word, {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"})) ||
           (may_be_title(words, indent) && among(word, {"OBJSENSE", "OBJSENS", "OBJNAME"}));
  }

  /// Any other text may follow ENDATA, as it does in MIPLIB.
  void refuse_further_section(const Fields& words, std::size_t indent) {
    if (!is_section(words, indent) && !is_unsupported_section(words, indent)) return;
    revised = true;
    fail("the section " + capitals(words[0]) + " stands after ENDATA; a file holds one model, " +
         "with linear rows and a linear objective");
  }

  bool begins_section(const Fields& fields, std::size_t indent) {
    const std::string word = capitals(fields[0]);
    if (is_unsupported_section(fields, indent)) {
      fail("the section " + word + " is not supported: only linear rows and integer columns are");
    }
    const bool alone = fields.size() == 1;
    const bool begins = is_section(fields, indent) || (alone && word == "ENDATA") ||
                        (word == "NAME" && (section_.empty() || section_.starts_with("OBJ")));
    if (!begins) return false;
    section_ = word;
    if (word.starts_with("OBJ") && !alone) read_data({fields[1]});
    return true;
  }

  Fields by_position(std::string_view line) const {
    static constexpr std::array<std::array<std::size_t, 2>, 6> places{
        {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};
    Fields fields;
    std::size_t done = 0;
    for (const auto [begin, end] : places) {
      const auto part = [&](std::size_t a, std::size_t b) { return bnb::app::trim(line.substr(a, b - a)); };
      if (done < line.size() && !part(done, begin).empty()) text_.fail(line_, "a field is out of its place");
      if (begin >= line.size() || ((begin == 14 || begin == 39) && line[begin] == '$')) return fields;  // a comment
      if (!part(begin, end).empty() || (begin == 4 && section_ == "COLUMNS")) fields.push_back(part(begin, end));
      done = end;
    }
    if (done < line.size() && line[done] != ' ') fail("a field is out of its place");
    return fields;
  }

  void read_data(const Fields& fields) {
    if (fields.empty() || (fields.size() == 1 && fields[0].empty())) return;
    if (section_ == "ROWS") return read_row(fields);
    if (section_ == "COLUMNS") return read_column(fields);
    if (section_ == "RHS" || section_ == "RANGES") return read_sides(fields);
    if (section_ == "BOUNDS") return read_bound(fields);
    if (section_ == "OBJNAME") {
      objective_ = fields[0];
    } else if (section_.starts_with("OBJSENS")) {
      const std::string sense = capitals(fields[0]);
      if (!among(sense, {"MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE"})) {
        fail("expected MIN or MAX, found " + excerpt(fields[0]));
      }
      model_.sense = sense.starts_with("MAX") ? bnb::Sense::maximize : bnb::Sense::minimize;
    } else {
      fail("expected a section of an MPS file, such as NAME or ROWS; found " + excerpt(fields[0]));
    }
  }

  void read_row(const Fields& fields) {
    const std::string type = capitals(fields[0]);
    if (fields.size() != 2 || !among(type, {"N", "L", "G", "E"})) fail("expected N, L, G or E, and the name of a row");
    if (!rows_.emplace(fields[1], constraints_.size()).second) fail("a second row " + excerpt(fields[1]));
    if (type == "N" && objective_.empty()) objective_ = fields[1];
    constraints_.push_back({type[0]});
  }

  void read_column(const Fields& fields) {
    if (fields.size() >= 3 && capitals(fields[1]) == "'MARKER'") {
      const std::string marker = capitals(fields[2]);
      if (!among(marker, {"'INTORG'", "'INTEND'"})) fail("expected 'INTORG' or 'INTEND', found " + excerpt(fields[2]));
      integers_ = marker == "'INTORG'";
      return;
    }
    // GLPK ends the line of a column without entries with a comment.
    const std::size_t size = fields.size() > 3 && fields[3] == "$" ? 3 : fields.size();
    if (size != 3 && size != 5) fail("expected a column, and one or two pairs of a row and a number");
    if (model_.columns.empty() || (!fields[0].empty() && fields[0] != model_.columns.back().name)) {
      if (!columns_.emplace(fields[0], model_.columns.size()).second) {
        fail("the lines of column " + excerpt(fields[0]) + " must follow each other");
      }
      model_.columns.push_back({std::string(fields[0]), integers_});
      model_.box.push_back({0, infinity});
      stated_.emplace_back();
    }
    const int column = model_.columns.size() - 1;
    for (std::size_t at = 1; at < size; at += 2) {
      auto& terms = constraints_[find(rows_, fields[at], "row")].terms;
      if (!terms.empty() && terms.back().column == column) fail("a second entry in row " + excerpt(fields[at]));
      terms.push_back({column, number(fields[at + 1])});
      if (std::isinf(terms.back().coefficient)) fail("a coefficient must be below 1e20 in size");
    }
  }

  void read_sides(const Fields& fields) {
    if (fields.size() < 2 || fields.size() > 5) fail("expected a name, and one or two pairs of a row and a number");
    if (fields.size() % 2 == 1) name_set(fields[0]);
    for (std::size_t at = fields.size() % 2; at < fields.size(); at += 2) {
      Constraint& row = constraints_[find(rows_, fields[at], "row")];
      auto& value = section_ == "RHS" ? row.side : row.width;
      if (value) fail("a second entry for row " + excerpt(fields[at]));
      value = number(fields[at + 1]);
      const bool lifts_row = row.type == (*value > 0 ? 'L' : 'G') && !row.width;
      if (row.side && std::isinf(*row.side) && !lifts_row) fail("this row needs a right-hand side below 1e20 in size");
    }
  }

  void read_bound(const Fields& fields) {
    const std::string type = capitals(fields[0]);
    const bool valued = among(type, {"UP", "LO", "FX", "UI", "LI"});
    if (!valued && !among(type, {"FR", "MI", "PL", "BV"})) {
      fail(type == "SC" ? "semi-continuous columns are not supported" : "no such bound: " + excerpt(fields[0]));
    }
    if (fields.size() < 2 + valued || fields.size() > 4) fail("expected a type, a name, a column and its bound");
    // The set's name may be missing, and a type that needs no number may have one.
    const bool named = fields.size() == 4 || (fields.size() == 3 && !valued &&
                                              (columns_.contains(fields[2]) || !columns_.contains(fields[1])));
    if (named) name_set(fields[1]);
    const int column = find(columns_, fields[1 + named], "column");
    const double value = valued ? number(fields.back()) : 0;
    Range& range = model_.box[column];
    if (among(type, {"LO", "LI", "FX"})) range.lower = value;
    if (among(type, {"UP", "UI", "FX"})) range.upper = value;
    if (among(type, {"FR", "MI"})) range.lower = -infinity;
    if (among(type, {"FR", "PL"})) range.upper = infinity;
    if (type == "BV") range = {0, 1};
    if (range.lower == infinity || range.upper == -infinity) fail("this bound must be below 1e20 in size");
    if (among(type, {"BV", "LI", "UI"})) model_.columns[column].integer = true;
    stated_[column].any = true;
    stated_[column].lower |= !among(type, {"UP", "UI", "PL"});
  }

  void name_set(std::string_view name) {
    const auto first = sets_.emplace(section_, name).first->second;
    if (first != name) fail("a second set of " + section_ + ", " + excerpt(name) + " after " + excerpt(first));
  }

  int find(const std::unordered_map<std::string_view, int>& known, std::string_view name, const char* what) const {
    const auto found = known.find(name);
    if (found == known.end()) fail(std::string("there is no ") + what + " " + excerpt(name));
    return found->second;
  }

  static std::optional<double> parse_number(std::string_view field) {
    std::string digits(field.substr(field.starts_with('+')));
    std::ranges::replace_if(
        digits, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');  // Fortran
    double value = 0;
    const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || *stop != 0 || std::isnan(value)) return std::nullopt;
    return std::abs(value) < huge ? value : std::copysign(infinity, value);
  }

  double number(std::string_view field) const {
    const auto value = parse_number(field);
    if (!value) fail("expected a number, found " + excerpt(field));
    return *value;
  }

  void finish() {
    if (model_.columns.empty()) fail("no columns");
    if (!objective_.empty()) {
      const Constraint& objective = constraints_[find(rows_, objective_, "row")];
      for (const auto [column, cost] : objective.terms) model_.columns[column].cost = cost;
      model_.constant -= objective.side.value_or(0);
      if (model_.constant != 0) {
        warn("the objective's right-hand side is subtracted from it, as CPLEX, HiGHS and SCIP do; GLPK adds it");
      }
    }
    for (Constraint& row : constraints_) {
      if (row.type == 'N') continue;
      const double side = row.side.value_or(0), width = row.width.value_or(row.type == 'E' ? 0 : infinity);
      const bool upwards = row.type == 'G' || (row.type == 'E' && width > 0);
      if (std::isinf(side)) continue;
      std::erase_if(row.terms, [](const Term& term) { return std::abs(term.coefficient) < tiny; });
      model_.rows.push_back(
          {std::move(row.terms), upwards ? Range{side, side + std::abs(width)} : Range{side - std::abs(width), side}});
    }
    // Solvers differ in these two rules. This is what most do.
    int binary = 0, negative = 0;
    for (std::size_t column = 0; column < stated_.size(); ++column) {
      Range& range = model_.box[column];
      if (model_.columns[column].integer && !stated_[column].any) range.upper = 1, ++binary;
      if (range.upper < 0 && !stated_[column].lower) range.lower = -infinity, ++negative;
    }
    if (binary > 0) warn("integer columns without any bound are taken as binary; there are " + std::to_string(binary));
    if (negative > 0)
      warn("columns with only a negative upper bound get no lower one; there are " + std::to_string(negative));
    if (pulp_maximizes_ && model_.sense == bnb::Sense::minimize) {
      warn("'*SENSE:Maximize' is only a comment, so this minimises; add 'OBJSENSE MAX' before ROWS to maximise");
    }
  }

  struct StatedBounds {
    bool any = false, lower = false;
  };

  const bnb::app::Text& text_;
  bool fixed_, integers_ = false, pulp_maximizes_ = false;
  std::size_t line_ = 0;
  std::string section_;
  std::string_view objective_;
  std::unordered_map<std::string_view, int> rows_, columns_;
  std::map<std::string, std::string_view> sets_;
  std::vector<Constraint> constraints_;
  std::vector<StatedBounds> stated_;
  Model model_;
};

Model read_either_form(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn, bool& revised) {
  Reader as_free(text, false), as_fixed(text, true);
  const auto read = [&](Reader& reader) {
    Model model = reader.read();
    for (const auto& warning : reader.warnings) warn(warning);
    revised = reader.revised;
    return model;
  };
  try {
    return read(as_free);
  } catch (const bnb::app::InputError& free_error) {
    try {
      return read(as_fixed);
    } catch (const bnb::app::InputError& fixed_error) {
      revised = as_free.revised || as_fixed.revised;
      throw fixed_error.line() > free_error.line() ? fixed_error
                                                   : free_error;  // the form that gets further is the file's
    }
  }
}

}  // namespace

Model read_mps(const bnb::app::Text& text, const bnb::app::Arguments::Warn& warn) {
  bool revised = false;
  return read_either_form(text, warn, revised);
}

bool reading_revised(const std::filesystem::path& file) {
  bool revised = false;
  try {
    read_either_form(
        bnb::app::Text::read(file), [](const std::string& /*warning*/) {}, revised);
  } catch (const bnb::app::InputError&) {  // which each run will report
  }
  return revised;
}

}  // namespace milp
