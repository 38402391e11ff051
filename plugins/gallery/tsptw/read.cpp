#include <bnb/text/words.hpp>

#include <algorithm>
#include <string>
#include <utility>

#include "instance.hpp"

namespace tsptw {
namespace {

class Reader {
 public:
  explicit Reader(const bnb::app::Text& text) : text_(text), lines_(text.lines()) {}

  Instance read() {
    if (!advance()) text_.fail(0, "the file is empty");
    if (fields_.size() != 1) text_.fail(line_, "expected the number of cities, alone on its line");
    const int size = text_.integer(line_, fields_[0], "the number of cities", 1, most_cities);
    Instance instance;
    for (int city = 0; city < size; ++city) {
      instance.travel.push_back(row(size, "the travel times from city " + std::to_string(city)));
    }
    for (int city = 0; city < size; ++city) {
      const std::string what = "the window of city " + std::to_string(city);
      const auto window = row(2, what);
      if (window[0] > window[1]) text_.fail(line_, what + " closes before it opens");
      instance.windows.push_back({window[0], window[1]});
    }
    if (advance()) text_.fail(line_, "more follows the windows of all " + std::to_string(size) + " cities");
    return instance;
  }

 private:
  bool advance() {
    while (const auto line = lines_.next()) {
      line_ = line->number;
      fields_ = bnb::app::split(line->text.substr(0, line->text.find('#')), " \t;");
      if (!fields_.empty()) return true;
    }
    return false;
  }

  /// A row may be wrapped, but it ends with a line.
  std::vector<double> row(std::size_t count, const std::string& what) {
    std::vector<double> times;
    std::size_t first_line = 0;
    while (times.size() < count) {
      if (!advance()) text_.fail(line_, "the file ends early: expected " + what);
      if (times.empty()) first_line = line_;
      if (times.size() + fields_.size() > count) {
        text_.fail(first_line, "expected " + std::to_string(count) + " numbers for " + what + ", found " +
                                   std::to_string(times.empty() ? fields_.size() : times.size()));
      }
      for (const std::string_view field : fields_) times.push_back(time(field));
    }
    return times;
  }

  double time(std::string_view field) const {
    const double value = bnb::text::parse_real(field).value_or(-1);
    if (value < 0 || value > 1e15) {
      text_.fail(line_, "a time must be a number from 0 to 1e15, such as 12.5; found " + bnb::app::excerpt(field));
    }
    return value;
  }

  const bnb::app::Text& text_;
  bnb::app::Lines lines_;
  std::size_t line_ = 0;
  std::vector<std::string_view> fields_;
};

/// Whether the file lists its cities a line each, as Solomon's do: by its titles, or because it ends in rows of a few
/// numbers that are neither windows nor travel times.
bool lists_coordinates(const bnb::app::Text& text) {
  const std::string start = bnb::text::folded(std::string_view(text.contents()).substr(0, 1000));
  if (start.find("xcoord") != start.npos || start.find("nodecoord") != start.npos) return true;
  std::optional<std::int64_t> cities;
  std::size_t width = 0, rows = 0;
  for (const auto [line, content] : text.lines()) {
    const auto fields = bnb::app::split(content, " \t;,");
    if (fields.size() == 1 && !cities) cities = bnb::app::parse_integer(fields[0]);
    if (fields.size() < 2 || !bnb::text::is_numeric(fields.back())) continue;
    rows = std::exchange(width, fields.size()) == fields.size() ? rows + 1 : 1;
  }
  return rows >= 2 && width >= 4 && width <= 9 && cities != width && cities.value_or(0) <= rows + 1;
}

}  // namespace

Instance read_instance(const bnb::app::Text& text) try {
  return Reader(text).read();
} catch (const bnb::app::InputError& error) {
  if (!lists_coordinates(text)) throw;
  text.fail(
      error.line(),
      "this file gives the cities by their coordinates, as Solomon's do, and each study rounds their distances in "
      "its own way; give the number of cities, the matrix of travel times with service included, and the windows");
}

}  // namespace tsptw
