#include "run_options.hpp"

#include <bnb/app/text.hpp>
#include <bnb/kernel/errors.hpp>

#include <algorithm>
#include <set>

#include "values.hpp"

namespace bnb::app::detail {
namespace {

Option method(std::string name, Kind kind, std::string help, std::string fallback = {}) {
  return {std::move(name), kind, std::move(help), std::move(fallback), false, false, 0, Role::method};
}

Option within(Option option, double least, double most = std::numeric_limits<double>::infinity()) {
  option.least = least;
  option.most = most;
  return option;
}

std::vector<Option> common_options(const Solver& solver) {
  Option time_limit = method("time-limit", Kind::number, "seconds, reading and writing included", "60");
  time_limit.letter = 't';
  std::vector<Option> options = {
      method("selector", Kind::text, "NAME[:key=value,...]: see below", solver.default_selector),
      within(time_limit, 0, 1e8),
      within(method("node-limit", Kind::integer, "the most nodes to expand"), 0),
      within(method("gap", Kind::number, "stop at this fraction between objective and bound", "0"), 0),
      within(method("memory-limit", Kind::integer, "MiB; by default 75% of what the process may have"), 1, 1e9),
      within(method("threads", Kind::integer, "workers that dive side by side", "1"), 1, 1024),
      method("deterministic", Kind::flag, "the same result on every run with as many threads", "off"),
      within(method("seed", Kind::integer, "for the solver's random choices", "0"), 0),
      method("check", Kind::flag, "run the invariant checker", "off"),
  };
  if (solver.witnesses) options.push_back(method("witness", Kind::input, "a solution for the checker to follow"));
  if (solver.warm_starts) options.push_back(method("warm-start", Kind::input, "a solution to start from"));
  if (solver.traces) options.push_back({"trace", Kind::output, "write every step of the search, for `check`"});
  options.push_back({"json", Kind::output, "write the result; - is standard output"});
  options.push_back({"html", Kind::output, "write a page that shows the search and the solution"});
  return options;
}

std::string selector_names(const Solver& solver) {
  std::vector<std::string> names;
  names.reserve(solver.selectors.size());
  for (const SelectorEntry& entry : solver.selectors) {
    names.push_back(entry.name + (entry.alias.empty() ? "" : " (" + entry.alias + ")"));
  }
  return join(names, ", ");
}

Arguments::Values parameters_in(const SelectorEntry& entry, std::string_view list) {
  Arguments::Values values;
  for (const std::string_view piece : split(list, ",")) {
    const auto equals = piece.find('=');
    const std::string key(trim(piece.substr(0, equals)));
    const Option* const parameter = find_option(entry.parameters, key);
    if (!parameter || equals == std::string_view::npos) {
      std::vector<std::string> known;
      known.reserve(entry.parameters.size());
      for (const Option& option : entry.parameters) known.push_back(option.name + "=VALUE");
      throw UsageError("the selector " + entry.name + " takes " +
                       (known.empty() ? "no parameters" : join(known, ", ")) + ", not " + excerpt(piece));
    }
    const std::string label = key + " of the selector " + entry.name;
    if (values.contains(key)) throw UsageError(label + " is given twice");
    values[key] = canonical(*parameter, std::string(trim(piece.substr(equals + 1))), label);
  }
  return values;
}

}  // namespace

std::vector<Option> run_options(const Solver& solver) {
  std::vector<Option> options = solver.options;
  for (Option& option : options) {
    if (option.kind == Kind::flag && option.fallback.empty()) option.fallback = "off";
  }
  for (Option& common : common_options(solver)) {
    const auto same_letter = [&](const Option& own) { return own.letter == common.letter; };
    if (std::any_of(solver.options.begin(), solver.options.end(), same_letter)) common.letter = 0;
    const Option* const own = find_option(solver.options, common.name);
    if (!own) {
      options.push_back(std::move(common));
    } else if (own->kind != common.kind || (own->role == Role::instance && !is_output(*own))) {
      throw ContractError("every plugin has --" + own->name + ": to declare it anew, keep its kind and its role");
    }
  }
  std::set<std::string_view> names;
  for (const SelectorEntry& entry : solver.selectors) {
    if (!names.insert(entry.name).second || (!entry.alias.empty() && !names.insert(entry.alias).second)) {
      throw ContractError("two selectors are named " + entry.name);
    }
  }
  return options;
}

bool is_output(const Option& option) { return option.kind == Kind::output || option.role == Role::output; }

Selection parse_selector(const Solver& solver, const std::string& text) {
  const auto colon = std::min(text.find(':'), text.size());
  const std::string name = text.substr(0, colon);
  const auto entry = std::find_if(solver.selectors.begin(), solver.selectors.end(), [&](const SelectorEntry& e) {
    return e.name == name || (!name.empty() && e.alias == name);
  });
  if (entry == solver.selectors.end()) {
    throw UsageError("there is no selector " + excerpt(name) + "; choose from " + selector_names(solver));
  }
  Arguments::Values values = parameters_in(*entry, std::string_view(text).substr(std::min(colon + 1, text.size())));
  Selection selection{static_cast<std::size_t>(entry - solver.selectors.begin()), {}, entry->name, entry->name};
  for (const Option& parameter : entry->parameters) {
    const std::string& value = values.emplace(parameter.name, parameter.fallback).first->second;
    const auto append = [&](std::string& to) {
      to.append(to == entry->name ? ":" : ",").append(parameter.name).append("=").append(value);
    };
    append(selection.full);
    if (value != parameter.fallback) append(selection.brief);
  }
  selection.parameters = Arguments(std::move(values));
  return selection;
}

std::string selector_help(const Solver& solver) {
  const auto line = [](std::string left, const std::string& right) {
    left.resize(std::max<std::size_t>(left.size() + 1, 30), ' ');
    return left + right + '\n';
  };
  std::string text = "Selectors:\n";
  for (const SelectorEntry& entry : solver.selectors) {
    text += line("  " + entry.name + (entry.alias.empty() ? "" : " (" + entry.alias + ")"), entry.help);
    for (const Option& parameter : entry.parameters) {
      text += line("    :" + parameter.name + '=' + parameter.fallback, parameter.help);
    }
  }
  return text;
}

}  // namespace bnb::app::detail
