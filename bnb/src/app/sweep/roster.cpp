#include "roster.hpp"

#include <bnb/app/output_file.hpp>
#include <bnb/app/text.hpp>

#include <nlohmann/json.hpp>

#include <ostream>

#include "../record.hpp"

namespace bnb::app::detail {
namespace {

using Json = nlohmann::json;

void write_settings(std::ostream& out, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    out << (&setting == settings.data() ? "\n[\"" : ",\n[\"") << to_hex(setting.identity) << "\"," << dump(setting.name)
        << ']';
  }
}

std::vector<Setting> settings_in(const Json& roster, const char* key, const std::string& file) {
  const auto wrong = [&] { return InputError(file, 0, std::string("this is no list of runs: see \"") + key + '"'); };
  const auto list = roster.find(key);
  if (list == roster.end() || !list->is_array()) throw wrong();
  std::vector<Setting> settings;
  for (const Json& pair : *list) {
    if (!pair.is_array() || pair.size() != 2 || !pair[0].is_string() || !pair[1].is_string()) throw wrong();
    const auto identity = from_hex(pair[0].get<std::string>());
    if (!identity) throw wrong();
    settings.push_back({{}, pair[1].get<std::string>(), *identity});
  }
  return settings;
}

}  // namespace

std::filesystem::path roster_file(const std::filesystem::path& out) { return out.string() + ".runs"; }

void write_roster(const Grid& grid, const std::filesystem::path& out) {
  OutputFile file(roster_file(out));
  file.stream() << "{\"format\":" << record_format << ",\n\"instances\":[";
  write_settings(file.stream(), grid.instances());
  file.stream() << "],\n\"variants\":[";
  write_settings(file.stream(), grid.variants());
  file.stream() << "]}\n";
  file.commit();
}

void read_roster(std::string_view text, const std::string& file,
                 const std::function<void(Identity, const std::string&, const std::string&)>& visit) {
  const Json roster = parse_json(text, file, 1);
  const auto instances = settings_in(roster, "instances", file);
  const auto variants = settings_in(roster, "variants", file);
  if (instances.size() * variants.size() > most_runs) throw InputError(file, 0, "the list passes the limit on runs");
  for (const Setting& instance : instances) {
    for (const Setting& variant : variants) {
      visit(identity_of_run(instance.identity, variant.identity), instance.name, variant.name);
    }
  }
}

}  // namespace bnb::app::detail
