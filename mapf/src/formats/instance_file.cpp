#include <bnb/mapf/instance_file.hpp>

#include "format.hpp"

namespace bnb::mapf {

using namespace detail;

bool holds_instance(std::string_view text) {
  const Format* const format = format_of(text);
  return format && format->holds == Holds::instance;
}

InstanceFile read_instance(std::string_view text, std::string_view file, std::optional<Agent> agents,
                           const MapOptions& options) try {
  check_agents_wanted(file, agents);
  const Format* const format = format_of(text);
  if (!format || format->holds != Holds::instance) {
    format_for(Holds::scenario, text, file);
    throw FormatError(std::string(file), 0, "this scenario holds no map, so it needs one beside it");
  }
  InstanceFile read = format->read_instance(text, file, agents.value_or(max_agents + 1), options);
  check_agents_found(file, agents, read.instance.tasks.size());
  return read;
} catch (const text::InputError& error) {
  throw_as_format_error(error);
}

}  // namespace bnb::mapf
