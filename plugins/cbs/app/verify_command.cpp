#include <bnb/app/output_file.hpp>
#include <bnb/cbs/files.hpp>

#include <nlohmann/json.hpp>

#include "options.hpp"

namespace bnb::cbs {
namespace {

using std::to_string;

std::string json_of(const mapf::Verification& verdict) {
  nlohmann::json json{{"format", 1}, {"valid", !verdict.fault}};
  json["fault"] = verdict ? nlohmann::json() : nlohmann::json(*verdict.fault);
  json["bound"] = verdict ? nlohmann::json(verdict.bound) : nlohmann::json();
  json["objective"] = verdict ? nlohmann::json(verdict.objective) : nlohmann::json();
  return json.dump() + '\n';
}

std::string sentence_of(const mapf::Verification& verdict) {
  if (verdict.fault) return "false certificate: " + *verdict.fault + '\n';
  return "verified: the plan costs " + to_string(verdict.objective) +
         (verdict.bound == verdict.objective ? ", which is optimal\n"
                                             : ", and no plan costs less than " + to_string(verdict.bound) + '\n');
}

int verify(app::Arguments& arguments) {
  find_map(arguments);
  const bool has_json = arguments.has("json");
  if (has_json && arguments.has("map")) app::check_outputs({arguments.text("json")}, {arguments.text("map")});
  const mapf::Instance instance = instance_named(arguments).instance;
  if (!instance.closures.empty()) throw app::UsageError(mapf::certificates_lack_closures);
  const mapf::Verification verdict = verify_file(instance, arguments.text("certificate"));
  if (has_json) app::write_file(arguments.text("json"), json_of(verdict));
  if (!has_json || !app::is_standard_output(arguments.text("json"))) app::write_file("-", sentence_of(verdict));
  return verdict ? 0 : 1;
}

}  // namespace

app::Command verify_command() {
  std::vector<app::Option> options = instance_options();
  options.push_back({.name = "certificate",
                     .kind = app::Kind::input,
                     .help = "from solve, or from another solver",
                     .required = true});
  options.push_back({.name = "json", .kind = app::Kind::output, .help = "write the verdict; - is standard output"});
  return {"verify", "Check a certificate: its plan, and its proof of a lower bound", options, verify};
}

}  // namespace bnb::cbs
