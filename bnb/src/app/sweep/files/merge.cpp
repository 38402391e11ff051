#include "merge.hpp"

#include <bnb/app/text.hpp>

#include <nlohmann/json.hpp>

#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "../../system/terminal.hpp"
#include "claims.hpp"
#include "rows.hpp"
#include "run_list.hpp"

namespace bnb::app::detail {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

/// Notices rows that should perhaps not be averaged together.
class Provenance {
 public:
  void add(const Json& row, std::vector<std::string>& warnings) {
    if (builds_.insert(row["program"].get<std::string>() + ' ' + row["build"].get<std::string>()).second &&
        builds_.size() == 2) {
      warnings.push_back("the rows come from several builds, among them " + excerpt(*builds_.begin()) + " and " +
                         excerpt(*builds_.rbegin()));
    }
    const auto& name = row["instance"].get_ref<const std::string&>();
    const Identity input = *from_hex(row["input"].get_ref<const std::string&>());
    if (contents_.emplace(name, input).first->second != input && edited_.insert(name).second) {
      warnings.push_back(name + " has rows for different contents, which count as different instances");
    }
  }

 private:
  std::set<std::string> builds_;
  std::unordered_map<std::string, Identity> contents_;
  std::set<std::string> edited_;
};

}  // namespace

SweepFiles::SweepFiles(const std::vector<std::string>& names) {
  std::set<fs::path> seen;
  const auto add = [&](const fs::path& file, std::vector<fs::path>& to) {
    std::error_code error;
    if (fs::exists(file, error) && seen.insert(fs::absolute(file).lexically_normal()).second) to.push_back(file);
  };
  for (fs::path name : names) {
    // A pattern such as sweep.* also matches what lies beside the rows.
    if (name.extension() == ".runs" && fs::exists(name)) name.replace_extension();
    const std::vector<fs::path> family = files_of_sweep(name);
    if (family.empty() && !fs::exists(run_list_file(name))) throw InputError(name, 0, "there is no such file");
    add(run_list_file(name), run_lists);
    for (const fs::path& file : family) {
      add(file, rows);
      // The submitted sweep's list is the latest; a task's may be left over from an earlier one.
      if (!fs::exists(run_list_file(name))) add(run_list_file(file), run_lists);
    }
  }
}

Merged merge(const SweepFiles& files, const std::function<void(const Json&)>& visit, std::size_t most_names) {
  Merged merged;
  Claims claims;
  Provenance provenance;
  std::unordered_set<Identity> seen;
  std::unordered_set<Identity> unsolved;
  std::map<Identity, Json> errors;
  std::size_t repeated = 0;
  for (const fs::path& file : files.rows) {
    const Ending ending = read_rows(file, [&](const Row& row) {
      provenance.add(row.json, merged.warnings);
      if (auto contradiction = claims.add(row.json)) merged.contradictions.push_back(std::move(*contradiction));
      if (row.is_error) {
        errors[row.run] = row.json;
      } else if (seen.insert(row.run).second) {
        if (!is_solved(row.json)) unsolved.insert(row.run);
        visit(row.json);
      } else {
        ++repeated;
      }
    });
    if (ending.torn) merged.damage.push_back(file.string() + ": the last line is torn, and is left out");
    if (ending.unreadable) merged.damage.push_back(file.string() + ": a part that cannot be read is left out");
  }
  merged.warnings.insert(merged.warnings.end(), merged.damage.begin(), merged.damage.end());
  for (const auto& [run, row] : errors) {
    if (!seen.insert(run).second) continue;
    ++merged.errors;
    unsolved.insert(run);
    visit(row);
  }
  merged.runs = seen.size();
  if (repeated > 0) merged.warnings.push_back("left out " + counted(repeated, "repeated row"));

  std::set<Identity> lists;
  for (const fs::path& file : files.run_lists) {
    const Text text = Text::read(file);
    if (!lists.insert(Digest().bytes(text.contents()).value()).second) continue;
    std::optional<Identity> failed;
    read_run_list(text.contents(), file, [&](const Listed& listed) {
      if (listed.is_lowest) failed.reset();
      if (!seen.insert(listed.run).second) {
        if (!failed && unsolved.contains(listed.run)) failed = listed.run;
      } else if (failed) {
        if (merged.unreached.empty() || merged.unreached.back().failed_run != *failed) {
          merged.unreached.push_back({*failed, listed.climbed, {}});
        }
        merged.unreached.back().values.push_back(listed.height);
      } else if (++merged.missing <= most_names) {
        merged.missing_names.push_back(run_name(listed.instance.name, listed.variant.name));
      }
    });
  }
  if (files.run_lists.empty())
    merged.warnings.emplace_back("no FILE.runs lies beside the rows, so gaps cannot be told");
  return merged;
}

}  // namespace bnb::app::detail
