#pragma once

#include <bnb/mapf/format_error.hpp>
#include <bnb/mapf/instance.hpp>
#include <bnb/mapf/work.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace bnb::mapf {

/// The most bytes of a certificate, and the latest time that it may name.
inline constexpr std::size_t max_certificate_bytes = std::size_t{256} << 20;
inline constexpr Time certificate_horizon = 65'000;

/// Why no certificate is made or checked for an instance with closures.
inline constexpr const char* certificates_lack_closures = "a certificate cannot cover blocked cells or obstacles";

/// What `verify_certificate` has found.
struct Verification {
  /// Why the certificate proves nothing; empty if it is true.
  std::optional<std::string> fault = {};
  /// For a true one: no valid plan costs less than `bound`, and its own plan is valid and costs `objective`.
  Cost bound = 0;
  Cost objective = 0;
  /// Whether the check was stopped before its verdict. There is a fault then.
  bool stopped = false;

  explicit operator bool() const { return !fault; }
};

/// Checks a certificate's text against the instance, by the same rules as the checker that is proven in Coq. It shares
/// no code with any search. Throws FormatError, which names `file`, for a text that cannot be read, and
/// std::invalid_argument for an instance with closures.
Verification verify_certificate(const Instance& instance, std::string_view text, std::string_view file = "certificate",
                                const StopRequested& stop = {});

}  // namespace bnb::mapf
