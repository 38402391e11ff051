#include "search_identity.hpp"

#include <bnb/app/text.hpp>

#include <algorithm>

#include "../options/run_options.hpp"
#include "../options/values.hpp"
#include "../sweep/identity.hpp"

namespace bnb::app::detail {

std::string search_identity(const Solver& solver, const Arguments& given, const Arguments& loaded) {
  Solver bare = solver;
  bare.options.clear();
  const std::vector<Option> common = run_options(bare);  // none of these changes what a node means
  std::string lines = solver.name;
  for (const Option& option : run_options(solver)) {
    if (is_output(option) || option.kind == Kind::folder) continue;
    if (option.role != Role::instance && find_option(common, option.name)) continue;
    const Arguments& arguments = option.role == Role::instance ? loaded : given;
    if (!arguments.has(option.name) || arguments.text(option.name) == option.default_value) continue;
    std::string value = arguments.text(option.name);
    if (names_input(option, value)) {
      if (std::error_code error; !std::filesystem::is_regular_file(value, error)) {
        throw InputError(value, 0, "a checkpoint and MPI know an instance by its content, so it must be a plain file");
      }
      value = "with content " + to_hex(identity_of_file(value));
    }
    lines += '\n' + spelling(option) + ' ' + value;
  }
  if (solver.revisions_after_checkpoints.empty()) return lines;
  const std::string revision = solver.revised_reading(loaded);
  return std::ranges::count(solver.revisions_after_checkpoints, revision) > 0 ? lines + "\nread as in " + revision
                                                                              : lines;
}

}  // namespace bnb::app::detail
