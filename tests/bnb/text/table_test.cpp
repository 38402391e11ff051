#include <bnb/text/table.hpp>

#include <doctest/doctest.h>

#include <random>
#include <string>
#include <vector>

namespace {

using bnb::text::InputError;
using bnb::text::Source;
using bnb::text::Table;
using doctest::Contains;
using Rows = std::vector<Table::Cells>;

struct Reading {
  Rows rows;
  std::string warnings;
};

/// With titles, if `title` is one of them.
Reading read(const std::string& text, std::string_view title = {}) {
  Reading reading;
  Table table(Source(text, "t"), [&](const std::string& warning) { reading.warnings += warning; });
  if (!title.empty()) table.find_titles({title});
  while (table.next()) reading.rows.push_back(table.cells());
  return reading;
}

std::vector<double> reals(const std::string& text) {
  Table table(Source(text, "t"));
  std::vector<double> numbers;
  while (table.next()) numbers.push_back(table.real(1, "x"));
  return numbers;
}

/// As RFC 4180 has it, and spreadsheets do: quotes only where they are needed, or everywhere.
std::string saved(const Rows& rows, char separator, bool all_quoted) {
  std::string text;
  for (const Table::Cells& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string& cell = row[column];
      const bool quoted = all_quoted || cell.find_first_of({separator, '"', '\n'}) != cell.npos ||
                          (separator == ' ' && (cell.empty() || cell.find('\t') != cell.npos));
      if (column > 0) text += separator;
      text += quoted ? bnb::text::in_quotes(cell) : cell;
    }
    text += '\n';
  }
  return text;
}

}  // namespace

TEST_CASE("a random table comes back cell for cell, whatever separates them") {
  const std::vector<std::string> texts{"",     "rope", "rain cover", "Crate 1",    "Pallet 12 2024", "a;b",
                                       "a, b", "x|y",  "32\" set",   "\"big\"",    "a\nb",           "1,5",
                                       "7",    "2.25", "é ü,",       "left\tright"};
  for (unsigned seed = 0; seed < 3000; ++seed) {
    std::mt19937 random(seed);
    const char separator = "\t;|, "[seed % 5];
    const std::size_t columns = 2 + random() % 4;
    const std::size_t numbers = random() % columns;
    Rows rows(2 + random() % 5);
    for (std::size_t column = 0; column < columns; ++column) {
      const bool untitled = column == 0 && numbers > 0 && columns > 2 && random() % 4 == 0;
      rows[0].push_back(column == numbers ? "weight" : untitled ? "" : "note " + std::string(column + 1, 'x'));
      for (std::size_t row = 1; row < rows.size(); ++row) {
        rows[row].push_back(column == numbers ? std::to_string(random() % 100) : texts[random() % texts.size()]);
      }
    }
    const std::string text =
        (seed % 7 == 0 ? "Our stock, week 12\n\n" : "") + saved(rows, separator, random() % 4 == 0);
    rows.erase(rows.begin());
    for (Table::Cells& row : rows) {
      while (row.back().empty()) row.pop_back();
    }
    CAPTURE(text);
    REQUIRE(read(text, "weight").rows == rows);
  }
}

TEST_CASE("without titles, the rows tell the separator") {
  CHECK(read("Crate 1,12,40,\nrain cover,,41\n").rows == Rows{{"Crate 1", "12", "40"}, {"rain cover", "", "41"}});
  CHECK(read("a;b,12\nc,5\nd,6\n").rows == Rows{{"a;b", "12"}, {"c", "5"}, {"d", "6"}});
  CHECK(read("Stock, March\n12,5 6\n9,5  5\n").rows == Rows{{"Stock", "March"}, {"12,5", "6"}, {"9,5", "5"}});
  CHECK(read("sep=;\n1,5;2\n;;\n\"\";\"\"\n3;4,5").rows == Rows{{"1,5", "2"}, {"3", "4,5"}});
  CHECK(read("capacity 50\n1,2\n3,4\n").rows == Rows{{"capacity", "50"}, {"1", "2"}, {"3", "4"}});
  CHECK(read("1 12\t6\n2 9\t5\n").rows == Rows{{"1", "12", "6"}, {"2", "9", "5"}});
}

TEST_CASE("titles may be a comment, have units, be repeated, and line their columns up with tabs") {
  for (const char* text :
       {"# x y\n1 2\n", "# x y\n1,2\n", "#x,y\n1,2\n", "#\tx\ty\n1\t2\n", "# x and y\nx;y\n1;2\nx;y\n",
        "x (in m) y [m]\n1 2\n", "x\ty\n1\t\t2\n", "the x of each\nx,y\n1,2\n", "by x\nx,y\n1,2\n"}) {
    CAPTURE(text);
    CHECK(read(text, std::string_view(text).starts_with("x (") ? "x in m" : "x").rows == Rows{{"1", "2"}});
  }
  const std::string text = "#,Start X,weight\n1,2,3\n";
  Table table(Source(text, "t"));
  table.find_titles({"start_x"});
  CHECK(table.column({"mass", "weight"}) == 2);
  CHECK_FALSE(table.find_column({"mass"}));
  CHECK_THROWS_WITH_AS(table.column({"mass"}), "t:1: no column is named mass", InputError);
  REQUIRE(table.next());
  CHECK(table.integer(table.column({"start_x"}), "x", 0, 2) == 2);
  CHECK_THROWS_WITH(table.integer(2, "the weight", 0, 2), Contains("t:2: the weight must be a whole number from 0"));
}

TEST_CASE("below titles, '#' and a digit begin a name, and a line that could be either gets a warning") {
  const struct {
    const char* rows;
    std::size_t count;
    const char* warning;
  } cases[] = {
      {"#1041,12\n#1042,5\n", 2, ""},
      {"AGV-1,12\n#2,5\n", 2, ""},
      {"rope,12\n# tent,5\n# 2,5\n#later\n", 1, ""},
      {"\"#tent\",5\n#N/A,7\n", 2, ""},
      {"rope,12\n#tent,5\n", 1, "t:3: '#tent,5' is passed over as a comment"},
      {"1,12\n#2,5\n3,7\n", 2, "t:3: '#2,5' is passed over as a comment"},
      {"rope,12\n#1 of 3 lists\n", 1, "t:3: '#1 of 3 lists' is passed over"},
      {"1,12\n#2,5\nrope,7\n", 3, "t:3: '#2,5' is read as a row"},
  };
  for (const auto& [rows, count, warning] : cases) {
    const Reading reading = read(std::string("name,weight\n") + rows, "weight");
    const std::string shown = rows + reading.warnings;
    CAPTURE(shown);
    CHECK(reading.rows.size() == count);
    CHECK((*warning == 0 ? reading.warnings.empty() : reading.warnings.starts_with(warning)));
  }
  CHECK(read("#1,2\n3,4\n").rows.size() == 1);
}

TEST_CASE("a row that does not fit its titles is refused with its line") {
  CHECK(read("x,y,\n1,2,late\n", "x").rows == Rows{{"1", "2", "late"}});
  CHECK(read("x,y,note\n1,2\n3,4,late\n", "x").rows.size() == 2);
  const std::vector<std::pair<std::string, const char*>> refusals{
      {"x,y,z\n1,2,3\n4,6\n", "t:3: there are 3 column titles, but 2 cells"},
      {"x,y,\n1,2,5,\n", "t:2: there are 2 column titles, but 3 cells"},
      {"x y note\n1 2\n", "t:2: there are 3 column titles, but 2 cells"},
      {"name x\nrain cover 2\n", "needs double quotes"},
      {"x,y\n\"a\nb\",1\n\n1,2,3\n", "t:5: there are 2 column titles, but 3 cells"},
      {"x,y\n1,\"a\n", "t:2: a quoted cell never ends"},
      {"x,y\n\"a,b\"c,1\n", "t:2: text follows the closing quote"},
      {"\na,b\n1,2\n", "t:2: no row of titles has 'x'"},
      {"x" + std::string(1000, ',') + "y\n", "limit of 1,000 columns"}};
  for (const auto& row : refusals) CHECK_THROWS_WITH_AS(read(row.first, "x"), Contains(row.second), InputError);
}

TEST_CASE("a decimal comma is read, unless it may group thousands") {
  CHECK(reals("a;1,5\nb;1,200\nc;1.200,5\nd;-2,5e1\n") == std::vector{1.5, 1.2, 1200.5, -25.0});
  CHECK(reals("a,1.200\nb,\"1,200.5\"\n") == std::vector{1.2, 1200.5});
  CHECK_THROWS_WITH(reals("a\t1,200\n"), Contains("t:1: '1,200' has two readings"));
  CHECK_THROWS_WITH(reals("a;1.200\nb;1,5\n"), Contains("t:1: '1.200' has two readings"));
  CHECK_THROWS_WITH(reals("a;2.5\nb;1,200\n"), Contains("t:2: '1,200' has two readings"));
  CHECK_THROWS_WITH(reals("a;3 kg\n"), "t:1: x '3 kg' is not a number");
}
