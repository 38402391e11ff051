#pragma once

#include <bnb/cbs/cbs.hpp>
#include <bnb/mapf/certificate.hpp>

namespace bnb::cbs {

/// How to certify. Set members by name; later releases add new ones at the end.
struct CertifyOptions {
  /// It includes making the text. Without a limit a hard instance may take very long.
  std::optional<Seconds> time_limit = {};
  /// A lower bound that is enough, such as a solve's. By default it goes on until a plan is proven optimal.
  std::optional<mapf::Cost> target = {};
  /// It ends as at the time limit once this says so.
  mapf::StopRequested stop = {};
};

/// A plan, and the proof of a lower bound.
struct Certificate {
  /// For a file, or for mapf::verify_certificate.
  std::string text;
  /// The plan that was given, or a better one that turned up.
  mapf::Plan plan;
  mapf::Cost objective = 0;
  mapf::Cost bound = 0;
};

/// Proves a lower bound by branch and price, on one thread. At a limit, or if memory runs out, the certificate has the
/// best bound that is proven so far. Throws std::invalid_argument if the plan is invalid or the instance has closures,
/// and std::length_error if the plan is too long for a certificate.
Certificate certify(const Cbs& problem, mapf::Plan plan, const CertifyOptions& options = {});

}  // namespace bnb::cbs
