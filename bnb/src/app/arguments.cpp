#include <bnb/app/arguments.hpp>

#include <bnb/app/text.hpp>

#include "values.hpp"

namespace bnb::app {

const std::string& Arguments::text(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw UsageError("--" + std::string(name) + " is required");
  return found->second;
}

std::int64_t Arguments::integer(std::string_view name) const {
  if (const auto value = parse_integer(text(name))) return *value;
  throw UsageError("--" + std::string(name) + " must be a whole number, not " + excerpt(text(name)));
}

double Arguments::number(std::string_view name) const {
  if (const auto value = detail::parse_number(text(name))) return *value;
  throw UsageError("--" + std::string(name) + " must be a number, not " + excerpt(text(name)));
}

void Arguments::warn(const std::string& message) const {
  if (warn_) warn_(message);
}

}  // namespace bnb::app
