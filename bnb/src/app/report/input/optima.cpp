#include "optima.hpp"

namespace bnb::app::report {
namespace {

KnownValue solu_line(const Text& text, const Line& line) {
  const auto words = split(line.text);
  const std::string_view tag = words[0];
  const bool solution = tag == "=opt=" || tag == "=best=";
  const bool bound = tag == "=opt=" || tag == "=bestdual=";
  if (!solution && !bound && tag != "=inf=" && tag != "=unbd=" && tag != "=unkn=" && tag != "=feas=") {
    text.fail(line.number, excerpt(tag) + " is none of =opt=, =best=, =bestdual=, =inf=, =unbd=, =feas= and =unkn=");
  }
  const bool valued = solution || bound;
  if (words.size() < (valued ? 3 : 2) || words.size() > 3) {
    text.fail(line.number, std::string(tag) + " takes a name" + (valued ? " and a value" : ""));
  }
  KnownValue known{line.number, std::string(words[1]), {}, {}, tag == "=inf=", tag == "=unbd="};
  if (!valued) return known;
  const auto value = parse_decimal(words[2]);
  if (!value) text.fail(line.number, excerpt(words[2]) + " is no number");
  if (solution) known.solution = value;
  if (bound) known.bound = value;
  return known;
}

std::vector<KnownValue> read_csv(const Text& text) {
  const text::Words names = {"instance", "file", "name"};
  text::Table file(text);
  file.find_titles(names, study_layout,
                   "expected the titles instance and optimum, or a line such as '=opt= NAME VALUE'");
  const std::size_t instance = file.column(names);
  const std::size_t optimum = file.column({"optimum", "objective", "opt", "optimal", "value"});
  std::vector<KnownValue> all;
  while (file.next()) {
    const std::string word = text::folded(file.cell(optimum));
    KnownValue known{file.number(),      std::string(file.cell(instance)), {}, {}, word == "infeasible",
                     word == "unbounded"};
    if (known.instance.empty()) file.fail("the instance is empty");
    if (!known.infeasible && !known.unbounded && word != "unknown") known.solution = number_in(file, optimum);
    known.bound = known.solution;
    all.push_back(std::move(known));
  }
  return all;
}

}  // namespace

std::vector<KnownValue> read_optima(const Text& text) {
  std::vector<KnownValue> all;
  for (const Line& line : text.lines()) {
    if (line.text.starts_with('#')) continue;
    if (all.empty() && !line.text.starts_with('=')) break;
    all.push_back(solu_line(text, line));
  }
  return all.empty() ? read_csv(text) : all;
}

}  // namespace bnb::app::report
