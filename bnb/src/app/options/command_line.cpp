#include "command_line.hpp"

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>

#include <algorithm>
#include <filesystem>
#include <sstream>

namespace bnb::app::detail {
namespace {

namespace po = boost::program_options;

/// Columns of --help, and the fewest of them that the descriptions get.
constexpr unsigned help_width = 110;
constexpr unsigned description_width = 70;
/// Only so much of an unknown option is compared with the known ones.
constexpr std::size_t longest_name = 64;
constexpr TextLimits config_limits = {.file_bytes = std::size_t{64} << 20, .line_bytes = std::size_t{1} << 20};

std::string value_name(const Option& option) {
  switch (option.kind) {
    case Kind::integer:
      return "N";
    case Kind::number:
      return "X";
    case Kind::choice:
      return join(option.choices, "|");
    case Kind::input:
      return option.choices.empty() ? "FILE" : join(option.choices, "|") + "|FILE";
    case Kind::output:
      return "FILE";
    case Kind::folder:
      return "FOLDER";
    default:
      return "TEXT";
  }
}

std::string names_of(const Option& option) { return option.letter ? option.name + ',' + option.letter : option.name; }

std::string help_of(const Option& option) {
  const bool shows_default =
      !option.default_value.empty() && !(option.kind == Kind::flag && option.default_value == "off");
  return option.help + (shows_default ? " (default: " + option.default_value + ")" : "");
}

/// What shows that an option takes several values.
std::string dots_of(const Syntax& syntax, const Option& option) {
  return syntax.lists.contains(option.name) && option.name != "slurm-option" ? "..." : "";
}

po::options_description description_of(const Syntax& syntax) {
  po::options_description description;
  for (const Option& option : syntax.options) {
    auto* const value = po::value<std::string>();
    if (syntax.lists.contains(option.name) && option.kind != Kind::flag && option.name != "slurm-option") {
      value->multitoken();
    }
    description.add_options()(names_of(option).c_str(), value);
  }
  return description;
}

/// Program_options would take any word after a flag for its value, and an sbatch option for one of ours.
std::vector<po::option> parse_special(const Syntax& syntax, std::vector<std::string>& words) {
  const auto option = std::find_if(syntax.options.begin(), syntax.options.end(), [&](const Option& o) {
    return words[0] == "--" + o.name || (o.letter && words[0] == std::string{'-', o.letter});
  });
  if (option == syntax.options.end()) return {};
  std::vector<po::option> found;
  auto next = words.begin() + 1;
  if (option->kind == Kind::flag) {
    for (; next != words.end() && next->size() > 1 && parse_switch(*next); ++next) {
      found.emplace_back(option->name, std::vector{*next});
    }
    if (found.empty()) found.emplace_back(option->name, std::vector<std::string>{"on"});
  } else if (next == words.end() || (next->starts_with("--") && option->name != "slurm-option")) {
    throw UsageError(words[0] + " needs a value");
  } else if (option->name == "slurm-option") {
    found.emplace_back(option->name, std::vector{*next++});
  } else {
    return {};
  }
  words.erase(words.begin(), next);
  return found;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = j;
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter != b[j - 1])}));
    }
  }
  return row.back();
}

std::string unknown_option(const Syntax& syntax, const std::string& word) {
  std::string message = "there is no option " + excerpt(word);
  std::string_view name = std::string_view(word).substr(0, std::min(word.find('='), longest_name));
  name.remove_prefix(std::min(name.find_first_not_of('-'), name.size()));
  if (const auto need = syntax.needs.find(name); need != syntax.needs.end())
    return message + "; it needs " + need->second;
  for (const Option& option : syntax.options) {
    if (name.size() > 2 && (option.name.starts_with(name) || edit_distance(name, option.name) <= name.size() / 3)) {
      return message + "; did you mean --" + option.name + '?';
    }
  }
  return message;
}

/// Words are parted by spaces, unless they are in double quotes.
std::vector<std::string> config_words(std::string_view value) {
  std::vector<std::string> words;
  while (!(value = trim(value)).empty()) {
    const bool quoted = value.front() == '"';
    const auto end = quoted ? value.find('"', 1) : std::min(value.find_first_of(" \t"), value.size());
    if (end == std::string_view::npos) throw UsageError("a double quote is not closed");
    words.emplace_back(value.substr(quoted, end - quoted));
    value.remove_prefix(end + quoted);
  }
  return words;
}

void parse_config_line(const Syntax& syntax, const po::options_description& description, std::string_view line,
                       Given& given) {
  if (const auto hash = line.find('#'); hash != std::string_view::npos) {
    if (hash > 0 && line[hash - 1] != ' ' && line[hash - 1] != '\t') {
      throw UsageError("a value cannot hold '#', and a comment needs a space before it");
    }
    line = trim(line.substr(0, hash));
  }
  if (line.empty()) return;
  std::string setting(line.substr(line.starts_with("--") ? 2 : 0));
  if (const Option* const bare = find_option(syntax.options, setting); bare && bare->kind == Kind::flag) {
    setting += "=on";
  }
  if (setting.starts_with('[') || setting.find('=') == std::string::npos) {
    throw UsageError("expected 'name = value', not " + excerpt(line));
  }
  std::istringstream stream(setting);
  stream.exceptions(std::ios::badbit);  // or a failed allocation would pass for the end of the setting
  for (const po::option& parsed : po::parse_config_file(stream, description, true).options) {
    const Option* const option = find_option(syntax.options, parsed.string_key);
    if (!option) throw UsageError(unknown_option(syntax, parsed.string_key));
    if (option->name == "config") throw UsageError("a config file cannot name another");
    const std::string& value = parsed.value.at(0);
    const bool list = syntax.lists.contains(option->name);
    std::error_code error;
    const bool one_word =
        !list || option->name == "slurm-option" ||
        ((option->kind == Kind::input || option->kind == Kind::folder) && std::filesystem::exists(value, error));
    auto& values = given[option->name];
    const auto words = value.empty() || (one_word && value[0] != '"') ? std::vector{value} : config_words(value);
    for (const std::string& word : words) {
      if (list) {
        canonical_values(*option, word, option->name);
      } else {
        canonical(*option, word, option->name);
        if (!values.empty()) throw UsageError(option->name + " takes one value, and has one already");
      }
      if (const auto check = syntax.checks.find(option->name); check != syntax.checks.end()) check->second(word);
      values.push_back(word);
    }
  }
}

}  // namespace

Given parse_config(const Syntax& syntax, const Text& text) {
  const po::options_description description = description_of(syntax);
  Given given;
  for (const Line& line : text.lines()) {
    try {
      parse_config_line(syntax, description, line.text, given);
    } catch (const UsageError& error) {
      text.fail(line.number, error.what());
    } catch (const po::error& error) {
      text.fail(line.number, error.what());
    }
  }
  return given;
}

Given parse_command_line(const Syntax& syntax, const std::vector<std::string>& words) {
  if (std::any_of(words.begin(), words.end(), [](const std::string& w) { return w == "--help" || w == "-h"; })) {
    return {{"help", {"on"}}};
  }
  const auto positional =
      std::find_if(syntax.options.begin(), syntax.options.end(), [](const Option& o) { return o.positional; });
  const po::options_description description = description_of(syntax);
  Given given;
  try {
    const auto parsed = po::command_line_parser(words)
                            .options(description)
                            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
                            .extra_style_parser([&](auto& rest) { return parse_special(syntax, rest); })
                            .run();
    for (const po::option& option : parsed.options) {
      if (option.string_key.empty() && positional == syntax.options.end()) {
        throw UsageError(excerpt(option.value.at(0)) + " belongs to no option");
      }
      auto& values = given[option.string_key.empty() ? positional->name : option.string_key];
      values.insert(values.end(), option.value.begin(), option.value.end());
    }
  } catch (const po::unknown_option& error) {
    throw UsageError(unknown_option(syntax, error.get_option_name()));
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
  if (const auto config = given.find("config"); config != given.end()) {
    given.merge(parse_config(syntax, Text::read(config->second.at(0), config_limits)));
  }
  return given;
}

void file_under(const std::string& heading, std::initializer_list<std::string_view> names,
                std::vector<Option>& options) {
  for (Option& option : options) {
    if (option.heading.empty() && std::ranges::count(names, option.name) > 0) option.heading = heading;
  }
}

std::string options_help(const Syntax& syntax) {
  std::vector<std::string> headings = {""};
  std::string positional;
  for (const Option& option : syntax.options) {
    if (option.positional) positional = spelling(option) + dots_of(syntax, option) + ": " + help_of(option) + "\n\n";
    if (std::ranges::count(headings, option.heading) == 0) headings.push_back(option.heading);
  }
  std::ostringstream text;
  text << positional;
  for (const std::string& heading : headings) {
    po::options_description group(heading.empty() ? "Options" : heading, help_width, description_width);
    for (const Option& option : syntax.options) {
      if (option.heading != heading || option.positional || option.name == "slurm-task") continue;
      if (option.kind == Kind::flag) {
        group.add_options()(names_of(option).c_str(), help_of(option).c_str());
      } else {
        auto* const value = po::value<std::string>()->value_name(value_name(option) + dots_of(syntax, option));
        group.add_options()(names_of(option).c_str(), value, help_of(option).c_str());
      }
    }
    if (heading.empty()) group.add_options()("help,h", "show this text");
    text << (heading.empty() ? "" : "\n");
    group.print(text, help_width - description_width);
  }
  return text.str();
}

}  // namespace bnb::app::detail
