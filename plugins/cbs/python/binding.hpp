#pragma once

#include <bnb/mapf/distance_cache.hpp>
#include <bnb/python/run.hpp>

#include <optional>

#include "options.hpp"

namespace bnb::cbs {

/// CBS on the instance that the options name, as in a sweep of bnb-cbs.
class FilesBinding : public python::Binding {
 public:
  explicit FilesBinding(bool all_features = false) : all_features_(all_features) {}

  app::detail::Solver solver() const override;
  std::unique_ptr<app::detail::Job> load(app::Arguments& arguments, python::Run& run) const override;

 private:
  bool all_features_;
};

/// CBS on an instance that is loaded already.
class LoadedBinding final : public python::Binding {
 public:
  /// `settings` are the plugin's own options, with which the instance was loaded.
  LoadedBinding(Plugin::Loaded loaded, app::Arguments::Values settings, bool all_features)
      : loaded_(std::move(loaded)), settings_(std::move(settings)), all_features_(all_features) {}

  /// The same problem, as a Planner solves it.
  std::shared_ptr<LoadedBinding> replanning(std::shared_ptr<mapf::detail::DistanceCache> cache, mapf::Plan draft) const;

  const Plugin::Loaded& loaded() const { return loaded_; }
  const mapf::Instance& instance() const { return loaded_.problem.instance(); }
  std::shared_ptr<LoadedBinding> under(mapf::Closures closures) const;

  app::detail::Solver solver() const override;
  std::unique_ptr<app::detail::Job> load(app::Arguments& arguments, python::Run& run) const override;

 private:
  /// Another problem under the same labels and options.
  std::shared_ptr<LoadedBinding> with(Cbs problem) const;

  Plugin::Loaded loaded_;
  app::Arguments::Values settings_;
  bool all_features_;
};

}  // namespace bnb::cbs
