// Links: bnb
#include <bnb/check/replay.hpp>

#include <sstream>

#include "fuzz.hpp"

void fuzz(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  const bnb::Replay replay = bnb::replay(stream);
  require(!replay.message.empty());
  require(replay.events < replay.line && replay.line <= bytes.size() + 1);
  require(replay.violation.has_value() == (replay.outcome == bnb::Replay::Outcome::broken_rule));
}
