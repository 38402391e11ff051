#include <bnb/text/words.hpp>

#include <numeric>
#include <string>

#include "shop.hpp"

namespace flowshop {
namespace {

using bnb::app::Line;
using bnb::app::Lines;
using bnb::app::Text;
using std::to_string;

struct Row {
  Line line;
  std::vector<std::string_view> fields;
};

/// Passes over titles and comments: the lines that do not begin with a number. Between instances, "20x5" is no number.
std::optional<Row> next_numbers(Lines& lines, bool within_instance = true) {
  while (const auto line = lines.next()) {
    auto fields = bnb::app::split(line->text, " \t,;");
    if (fields.empty()) continue;
    const auto digit = fields[0].find_first_of("0123456789");
    const bool begins_as_number = digit != std::string_view::npos && digit == fields[0].find_first_not_of("+-.");
    if (within_instance ? begins_as_number : bnb::text::parse_real(fields[0]).has_value())
      return Row{*line, std::move(fields)};
  }
  return std::nullopt;
}

/// The machines of a row of `machine time` pairs, if they are all there once, from 0 or from 1.
std::optional<std::vector<std::int64_t>> route_of(const Row& row, const Shop& shop) {
  if (std::ssize(row.fields) != 2 * shop.machines) return std::nullopt;
  std::vector<std::int64_t> route, all(shop.machines);
  for (int step = 0; step < shop.machines; ++step)
    route.push_back(bnb::app::parse_integer(row.fields[2 * step]).value_or(-1));
  std::iota(all.begin(), all.end(), std::ranges::min(route) == 1 ? 1 : 0);
  return std::ranges::is_permutation(route, all) ? std::optional(route) : std::nullopt;
}

enum class Layout { machine_rows, job_rows, job_pairs };

/// A square table is taken for Taillard's.
Layout layout_of(Lines lines, const Shop& shop) {
  auto row = next_numbers(lines);
  const auto width = row ? std::ssize(row->fields) : shop.jobs;
  if (width != shop.jobs) {
    return width == shop.machines       ? Layout::job_rows
           : width == 2 * shop.machines ? Layout::job_pairs
                                        : Layout::machine_rows;
  }
  // With twice as many jobs as machines, the first row may be either.
  int routes = 0;
  for (; row && routes < shop.jobs && route_of(*row, shop); row = next_numbers(lines)) ++routes;
  return routes == shop.jobs ? Layout::job_pairs : Layout::machine_rows;
}

void check_route(const Text& text, const Row& row, const Shop& shop) {
  const auto route = route_of(row, shop);
  if (!route) text.fail(row.line.number, "expected pairs of a machine and a time, with each machine once");
  if (!std::ranges::is_sorted(*route)) {
    text.fail(row.line.number, "this job takes the machines in another order, so this is a job shop, and no flow shop");
  }
}

Shop read_block(const Text& text, const Row& header, Lines& lines) {
  const auto& [line, sizes] = header;
  if (sizes.size() < 2 || sizes.size() > 5) {
    text.fail(line.number, "expected the numbers of jobs and machines, and at most a seed and two bounds; found " +
                               bnb::app::excerpt(line.text));
  }
  Shop shop;
  shop.jobs = text.integer(line.number, sizes[0], "the number of jobs", 1, Shop::most_jobs);
  shop.machines = text.integer(line.number, sizes[1], "the number of machines", 1, Shop::most_machines);
  shop.times.resize(shop.jobs * shop.machines);
  const Layout layout = layout_of(lines, shop);
  const bool by_job = layout != Layout::machine_rows;
  const int rows = by_job ? shop.jobs : shop.machines, times = by_job ? shop.machines : shop.jobs;
  const int stride = layout == Layout::job_pairs ? 2 : 1;
  const std::string kind = by_job ? "job" : "machine";
  for (int at = 0; at < rows; ++at) {
    const auto row = next_numbers(lines);
    if (!row) {
      text.fail(line.number,
                to_string(rows) + ' ' + kind + "s are stated, but only " + to_string(at) + " rows of times follow");
    }
    if (std::ssize(row->fields) != stride * times) {
      text.fail(row->line.number, "expected " + to_string(times) + (stride == 2 ? " pairs" : " times") + " for " +
                                      kind + ' ' + to_string(at + 1) + ", found " + to_string(row->fields.size()) +
                                      " fields; there is a row for each machine, or one for each job");
    }
    if (stride == 2) check_route(text, *row, shop);
    for (int other = 0; other < times; ++other) {
      shop.times[by_job ? at * shop.machines + other : other * shop.machines + at] =
          text.integer(row->line.number, row->fields[stride * (other + 1) - 1], "a time", 0, Shop::longest);
    }
  }
  return shop;
}

}  // namespace

Shop read_shop(const Text& text, std::optional<int> which) {
  auto lines = text.lines();
  Shop chosen;
  int count = 0;
  while (const auto header = next_numbers(lines, false)) {
    Shop shop = read_block(text, *header, lines);
    if (++count == which.value_or(1)) chosen = std::move(shop);
  }
  if (count == 0) text.fail(0, "no line with the numbers of jobs and machines");
  if (which ? chosen.jobs == 0 : count > 1) {
    text.fail(0, "the file holds " + to_string(count) + (count == 1 ? " instance" : " instances") +
                     "; choose one with --instance, from 1 to " + to_string(count));
  }
  return chosen;
}

}  // namespace flowshop
