#include "sources.hpp"

#include "../../sweep/files/rows.hpp"
#include "../../sweep/files/run_list.hpp"
#include "../study/contradictions.hpp"
#include "row.hpp"
#include "study_builder.hpp"

#include <algorithm>
#include <fstream>

namespace bnb::app::report {
namespace {

namespace fs = std::filesystem;

bool exists_as_sweep(const std::string& name) {
  std::error_code error;
  return !detail::files_of_sweep(name).empty() || fs::exists(detail::run_list_file(name), error);
}

/// The first visible character of ASCII, in any encoding, or 0 for a blank file. A sweep's rows begin with a brace. A
/// pipe cannot be looked into, and counts as rows.
char first_character(const std::string& name) {
  std::error_code error;
  if (!fs::is_regular_file(name, error)) return '{';
  std::ifstream stream(name, std::ios::binary);
  if (!stream) return '{';
  for (int byte = 0; (byte = stream.get()) != EOF;) {
    if (byte > ' ' && byte < 0x80) return static_cast<char>(byte);
  }
  return 0;
}

void append(std::vector<std::string>& to, const std::vector<std::string>& lines, const std::string& label = {}) {
  const std::string where = label.empty() ? "" : " (in " + label + ')';
  for (const std::string& line : lines) to.push_back(line + where);
}

/// Whether some run reached a limit well below the time that it counts as.
bool limits_differ(const Study& study) {
  constexpr double overrun = 1.1;  // a solver notices its limit a little late
  return std::ranges::any_of(study.runs, [&](const Run& run) {
    return run.status == Run::Status::cut_off &&
           study.instances[run.instance].penalty_seconds > overrun * std::max(run.time_limit, run.end.seconds);
  });
}

}  // namespace

Sources::Sources(const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    const bool labelled = equals != word.npos && equals > 0 && equals + 1 < word.size() && !exists_as_sweep(word);
    const std::string name = labelled ? word.substr(equals + 1) : word;
    const char first = first_character(name);
    // A sweep that has no row yet has its list of runs.
    if (std::error_code error; first == 0 && !fs::exists(detail::run_list_file(name), error)) empty_.push_back(name);
    const Source source{sources_.size(), labelled ? word.substr(0, equals) : "", first != 0 && first != '{'};
    auto same = std::ranges::find_if(sources_, [&](const Files& files) {
      return files.source.label == source.label && files.source.other_solver == source.other_solver;
    });
    if (same == sources_.end()) same = sources_.insert(same, {source, {}});
    same->names.push_back(name);
  }
  for (const auto& [source, names] : sources_) {
    if (source.other_solver) {
      files_.insert(files_.end(), names.begin(), names.end());
      continue;
    }
    const detail::SweepFiles sweeps(names);
    files_.insert(files_.end(), sweeps.rows.begin(), sweeps.rows.end());
    files_.insert(files_.end(), sweeps.run_lists.begin(), sweeps.run_lists.end());
  }
}

Study Sources::read(const Reading& reading, detail::Merged& findings) const {
  StudyBuilder builder(reading.keep_histories);
  for (const std::string& name : empty_) {
    findings.warnings.push_back(name + " is empty, so it adds no runs; it should hold a sweep's rows, or a CSV with " +
                                "the titles instance, variant, status and seconds");
  }
  for (const Files& files : sources_) {
    if (files.source.other_solver) continue;
    const std::string& label = files.source.label;
    const auto add = [&](const Row& row) {
      builder.add(row, files.source);
      if (reading.visit) reading.visit(row, label);
    };
    const detail::Merged merged = merge(detail::SweepFiles(files.names), add, reading.most_names);
    for (const detail::Unreached& rungs : merged.unreached) {
      builder.add_climb(detail::to_hex(rungs.failed_run), rungs.option, rungs.values);
    }
    findings.runs += merged.runs;
    findings.errors += merged.errors;
    findings.missing += merged.missing;
    append(findings.missing_names, merged.missing_names, label);
    append(findings.contradictions, merged.contradictions, label);
    append(findings.warnings, merged.warnings, label);
    const auto mixes_builds = [](const std::string& text) { return text.find("several builds") != text.npos; };
    if (label.empty() && std::ranges::any_of(merged.warnings, mixes_builds)) {
      findings.warnings.emplace_back("to compare builds, give their files labels: old=FILE new=FILE");
    }
  }
  for (const Files& files : sources_) {
    if (!files.source.other_solver) continue;
    for (const std::string& name : files.names) {
      builder.add_other_solvers(Text::read(name), files.source, [&](const Row& row) {
        ++findings.runs;
        findings.errors += row["status"] == "error";
        if (reading.visit) reading.visit(row, files.source.label);
      });
    }
  }
  if (reading.optima) builder.add_optima(Text::read(*reading.optima));
  append(findings.warnings, builder.warnings());
  Study study = std::move(builder).finish();
  append(findings.contradictions, contradictions(study));
  if (limits_differ(study)) {
    findings.warnings.emplace_back(
        "the time limits differ; a run that was cut off counts as the longest on its instance");
  }
  return study;
}

}  // namespace bnb::app::report
