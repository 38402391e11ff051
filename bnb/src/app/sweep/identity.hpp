#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace bnb::app::detail {

/// Names a run, an instance or a file's content. Sweep files store these, so the function must never change.
using Identity = std::uint64_t;

/// 64-bit FNV-1a, finished with the SplitMix64 mixer. It guards against accidents, not against forgery.
class Digest {
 public:
  Digest& bytes(std::string_view text);
  /// Fields are delimited, so that ("ab", "c") differs from ("a", "bc").
  Digest& field(std::string_view text);
  Identity value() const;

 private:
  std::uint64_t state_ = 0xcbf29ce484222325;
};

/// Throws InputError unless it is a regular file that can be read.
Identity identity_of_file(const std::filesystem::path& file);
Identity identity_of_run(Identity instance, Identity variant);

/// Sixteen hexadecimal digits.
std::string to_hex(Identity identity);
std::optional<Identity> from_hex(std::string_view text);

}  // namespace bnb::app::detail
