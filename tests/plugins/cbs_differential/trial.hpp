#pragma once

#include <bnb/cbs/planner.hpp>
#include <bnb/checkpoint/checkpoint.hpp>
#include <bnb/mapf/distance_cache.hpp>
#include <bnb/testing/any_selector.hpp>

#include "composed_instance.hpp"
#include "failing_allocator.hpp"
#include "plugins/cbs/drafts.hpp"
#include "state.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace bnb::cbs::test {

using mapf::Agent;
using mapf::Cost;
using mapf::test::Composed;
using mapf::test::Random;

struct Method {
  std::string_view name;
  /// Null for what needs no switch.
  bool Config::*enabled;
  bool runs_in_slices;
  bool states_bounds;
};

inline constexpr std::array<Method, 12> methods{{
    {"distances", nullptr, false, true},
    {"components", &Config::components, false, true},
    {"warm-start", nullptr, true, false},
    {"draft", &Config::improve, true, false},
    {"guidance", &Config::guidance, true, false},
    {"repair", &Config::improve, true, false},
    {"neighbourhoods", &Config::improve, true, false},
    {"bottlenecks", &Config::bottlenecks, true, true},
    {"lagrangian", &Config::lagrangian, true, true},
    {"branch-and-price", &Config::branch_and_price, true, true},
    {"clusters", &Config::clusters, true, true},
    {"joint-search", &Config::joint_search, true, true},
}};

/// What the trials have exercised.
struct Coverage {
  struct OfMethod {
    std::atomic<std::int64_t> slices, bounds;
    /// Bounds on all agents that equal the optimum, so that one unit too many would show.
    std::atomic<std::int64_t> tight_bounds;
  };
  std::array<OfMethod, methods.size()> of_method{};
  std::map<std::string, std::int64_t> solves;
};

/// From 1 to `most`, with each order of magnitude equally likely.
inline std::int64_t any_magnitude(double most, Random& random) {
  return std::llround(std::pow(most, random.fraction()));
}

/// One configuration on one instance: a solve, or several that resume each other.
class Trial : Observer<Cbs> {
 public:
  Trial(const Composed& known, Random& random, Coverage& coverage)
      : known_(known), random_(random), coverage_(coverage), focus_(methods[random.below(methods.size())]) {
    if (known.feasible()) optimum_ = mapf::sum_of_costs(known.plan);
    const double on = std::array{0.2, 0.5, 0.8, 1.0}[random.below(4)];
    for (const Technique& technique : techniques()) config_.*technique.enabled = random.chance(on);
    if (focus_.enabled) config_.*focus_.enabled = true;
    if (random.chance(0.25)) config_.warm_start = static_cast<FirstPlanner>(random.below(2));
    if (focus_.name == "guidance" || focus_.name == "bottlenecks" || random.chance(0.1))
      config_.schedule.crowd_agents = 0;
    if (random.chance(0.3)) config_.schedule.head_start = 0;
    if (random.chance(0.3))
      draft_ = mapf::test::spoilt_draft(known.instance, optimum_ ? known.plan : mapf::Plan(), random);
    if (random.chance(0.15)) cutoff_ = optimum_.value_or(40) + random.below(6) - 2;
  }

  void run(const std::filesystem::path& checkpoint) {
    std::filesystem::remove(checkpoint);
    const double kind = random_.fraction();
    if (kind < 0.3) return fail_at_each_stage();
    const int legs = kind < 0.55 ? 3 : 1;
    for (int leg = 1; leg <= legs; ++leg) {
      CAPTURE(leg);
      Setting setting = draw_setting();
      if (legs > 1) setting.options.checkpoint = Checkpoint{checkpoint, "an instance of the differential test"};
      if (leg < legs) {
        setting.options.node_limit = any_magnitude(100, random_);
        setting.slices = any_magnitude(200, random_);
      }
      if (leg < legs && focus_.name == "branch-and-price") {  // so that its tree is saved
        setting.options.node_limit = 1000;
        setting.slices = 300;
        setting.slices_in_focus = any_magnitude(3, random_);
      }
      if (random_.chance(0.3)) setting.failing_allocation = any_magnitude(30'000, random_);
      solve(setting);
    }
  }

 private:
  struct Setting {
    Options<Cbs> options;
    testing::AnySelector selector;
    detail::Pacing pacing;
    /// This and the node limit end nearly all solves, so that those on one thread repeat.
    std::int64_t slices = 300;
    std::int64_t slices_in_focus = 300;
    /// Counted from this slice of the method in focus, or from the beginning if it is 0. Without a number none fails.
    std::optional<std::int64_t> failing_allocation = {};
    std::int64_t failing_slice = 0;
    bool stays_full = false;
    Budget between_pauses = {};
  };

  /// A fault often needs the failure within a few lines, so one solve is repeated with ever later ones.
  void fail_at_each_stage() {
    Setting setting = draw_setting();
    if (focus_.runs_in_slices) setting.failing_slice = any_magnitude(3, random_);
    for (double number = 1 + 10 * random_.fraction(); number < 30'000; number *= 1.2 + random_.fraction()) {
      setting.failing_allocation = std::llround(number);
      if (!solve(setting)) return;
    }
  }

  static std::size_t number_of(std::string_view method) {
    return std::ranges::find(methods, method, &Method::name) - methods.begin();
  }

  Setting draw_setting() {
    Options<Cbs> options{.time_limit = Seconds(0.5), .node_limit = 1000, .cancel = &cancel_, .observers = {this}};
    options.seed = random_.bits();
    options.cutoff = cutoff_;
    if (random_.chance(0.25)) options.threads = 2 + random_.below(2);
    options.deterministic = random_.chance(0.3);
    if (random_.chance(0.15)) options.gap = 0.2 * random_.fraction();
    if (random_.chance(0.1)) options.absolute_gap = 1 + random_.below(4);
    if (random_.chance(0.1)) options.memory_limit = 100'000 * any_magnitude(30, random_);
    options.check = random_.chance(0.5);
    if (options.check && optimum_ && random_.chance(0.5)) options.witnesses = {known_.plan};

    detail::Pacing pacing{.forced_share = std::array{0.0, 0.5, 0.9, 0.99, 0.99}[random_.below(5)]};
    pacing.splits_before_joint_search = any_magnitude(64, random_);
    const int selector = random_.chance(0.4) ? 0 : random_.below(static_cast<int>(testing::AnySelector::all().size()));
    return {.options = options,
            .selector = testing::AnySelector::all()[selector],
            .pacing = pacing,
            .stays_full = random_.chance(0.2),
            .between_pauses = random_.chance(0.2) ? Budget{.nodes = any_magnitude(30, random_)} : Budget{}};
  }

  /// The workers call the probe while allocations fail, so it allocates nothing.
  detail::Probe probe_for(const Setting& setting) {
    detail::Probe probe{setting.pacing};
    probe.on_slice = [this, &setting](std::string_view method) {
      ++coverage_.of_method.at(number_of(method)).slices;
      if (method == focus_.name && ++slices_in_focus_ == setting.failing_slice) arm(setting);
      if (++slices_ > setting.slices || slices_in_focus_ > setting.slices_in_focus) cancel_ = true;
    };
    probe.on_bound = [this](std::string_view method, std::span<const Agent> agents, Cost bound) {
      Coverage::OfMethod& counts = coverage_.of_method.at(number_of(method));
      ++counts.bounds;
      counts.tight_bounds += std::ssize(agents) == known_.instance.agents() && bound == optimum_;
      hold(method, bound, known_.known_cost(agents));
    };
    return probe;
  }

  void progress(const Progress<Cost>& now) override {
    if (now.bound) hold("the kernel", *now.bound, optimum_);
  }

  void hold(std::string_view method, Cost bound, std::optional<Cost> cost) {
    const std::lock_guard lock(mutex_);
    if (cost && bound > *cost && !false_bound_) false_bound_ = {method, bound, *cost};
  }

  static void arm(const Setting& setting) {
    if (setting.failing_allocation) failing_allocator::arm(*setting.failing_allocation, setting.stays_full);
  }

  /// Returns whether an allocation has failed.
  bool solve(const Setting& setting) {
    const Options<Cbs>& options = setting.options;
    const Cbs problem =
        draft_ ? detail::replanning(known_.instance, config_, *draft_, tables_) : Cbs(known_.instance, config_);
    detail::ProblemState::of(problem).probe = probe_for(setting);
    cancel_ = false;
    slices_ = slices_in_focus_ = 0;
    std::optional<Result<Cbs>> result;
    std::exception_ptr error;
    if (setting.failing_slice == 0) arm(setting);
    try {
      Search search = setting.selector.search(problem, options);
      while (search.advance(setting.between_pauses).stop == Stop::paused) ++pauses_;
      result = std::move(search).run();
    } catch (const Aborted<Cbs>& aborted) {
      error = aborted.cause();
    } catch (...) {
      error = std::current_exception();
    }
    const bool failed = failing_allocator::disarm();

    INFO(setting.selector.name(), " on ", options.threads, " threads; check ", options.check, "; failed allocation ",
         failed);
    if (false_bound_) {
      FAIL(false_bound_->method, " states ", false_bound_->bound, " where a plan costs ", false_bound_->cost);
    }
    try {
      if (error) std::rethrow_exception(error);
    } catch (const std::bad_alloc&) {  // there was no room for the search to begin, or for its result
      REQUIRE(failed);
    } catch (const std::exception& unexpected) {
      FAIL(std::string(unexpected.what()));
    }
    if (result) judge(*result, options, failed);
    count(result, options, failed);
    const detail::Triggers& triggers = detail::ProblemState::of(problem).triggers;
    coverage_.solves["resumed in branch and price"] += triggers[detail::Trigger::resumed_priced_tree] > 0;
    return failed;
  }

  void judge(const Result<Cbs>& result, const Options<Cbs>& options, bool failed) {
    for (const std::string& warning : result.warnings) {
      const bool unloaded = result.resumed && warning.ends_with("it is left as it is");
      REQUIRE_MESSAGE((unloaded || warning.starts_with("near the memory limit")), warning);
    }
    REQUIRE((result.stop != Stop::memory || failed || options.memory_limit));
    if (!optimum_) {
      REQUIRE(!result.solution);
      return;
    }
    REQUIRE(result.status != Status::infeasible);
    REQUIRE((result.bound || failed));
    REQUIRE(result.bound.value_or(0) <= *optimum_);
    if (result.resumed && !failed) REQUIRE(result.bound >= result.resumed->bound);
    if (result.solution) {
      REQUIRE(!mapf::first_fault(known_.instance, *result.solution));
      REQUIRE(mapf::sum_of_costs(*result.solution) == result.objective);
      REQUIRE(result.objective >= optimum_);
    }
    if (result.status == Status::cutoff) {
      REQUIRE(cutoff_.value() <= *optimum_);
    } else if (result.status == Status::optimal || result.stop == Stop::exhausted) {
      REQUIRE(result.objective == optimum_);
    }
    if (result.objective && cutoff_) REQUIRE(result.objective < cutoff_);
    if (result.stop == Stop::gap) {
      const auto distance = static_cast<double>(result.objective.value() - result.bound.value());
      REQUIRE((result.gap() <= options.gap || distance <= options.absolute_gap));
    }
  }

  void count(const std::optional<Result<Cbs>>& result, const Options<Cbs>& options, bool failed) {
    auto& solves = coverage_.solves;
    ++solves["in all"];
    solves["proven optimal"] += result && result->status == Status::optimal;
    solves["proven infeasible"] += result && result->status == Status::infeasible;
    solves["ended by a gap"] += result && result->stop == Stop::gap;
    solves["ended by a cutoff"] += result && result->status == Status::cutoff;
    solves["paused"] += std::exchange(pauses_, 0) > 0;
    solves["resumed"] += result && result->resumed;
    solves["with threads"] += options.threads > 1;
    solves["under the checker"] += options.check;
    solves["with a failed allocation"] += failed;
    solves["on a directed graph"] += !known_.instance.graph.undirected();
    solves["proven optimal from a draft"] += draft_ && result && result->status == Status::optimal;
    solves["with a draft and a failed allocation"] += draft_ && failed;
    const bool closed = !known_.instance.closures.empty();
    solves["proven optimal under closures"] += closed && result && result->status == Status::optimal;
    solves["proven infeasible under closures"] += closed && result && result->status == Status::infeasible;
    solves["with closures and a failed allocation"] += closed && failed;
  }

  struct FalseBound {
    std::string_view method;
    Cost bound, cost;
  };

  const Composed& known_;
  Random& random_;
  Coverage& coverage_;
  const Method& focus_;
  std::optional<Cost> optimum_;
  Config config_;
  std::optional<Cost> cutoff_;
  /// With a draft it solves as a Planner does, whose tables outlast each failure.
  std::optional<mapf::Plan> draft_;
  std::shared_ptr<mapf::detail::DistanceCache> tables_ = std::make_shared<mapf::detail::DistanceCache>();

  std::atomic<bool> cancel_ = false;
  std::atomic<std::int64_t> slices_ = 0;
  std::atomic<std::int64_t> slices_in_focus_ = 0;
  int pauses_ = 0;
  std::mutex mutex_;
  std::optional<FalseBound> false_bound_;
};

}  // namespace bnb::cbs::test
