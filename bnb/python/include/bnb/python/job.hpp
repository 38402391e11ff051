#pragma once

#include <bnb/python/own_selector.hpp>

#include <bnb/app/detail/built_in_selectors.hpp>
#include <bnb/app/detail/plugin_job.hpp>
#include <bnb/bnb.hpp>
#include <bnb/checkpoint/checkpoint.hpp>

#include <nlohmann/json.hpp>

// Joins a plugin to Python, with one instantiation of the search for all selectors. `Plugin` is a struct as
// app::Program takes it, which also has these static members:
//
//     constexpr bool needs_gil;                                  // whether nodes and solutions hold Python objects
//     py::object node(const Node&);                              // as a selector sees it
//     void features(const P&, const Node&, std::span<double>);   // those after the bound, the depth and the rank
//     app::Number number(const P&, const Value&);
//     py::object to_python(const P&, const Solution&);
//     WarmStart<P> from_python(const P&, const py::object& solution, const py::object& value_or_none);
//     Result<P> solve(const P&, const auto& selector, Options<P>, Run&);
namespace bnb::python {
namespace detail {

template <class Plugin>
using ProblemOf = typename app::detail::PluginJob<Plugin>::P;

template <class Plugin>
struct Nodes {
  using P = ProblemOf<Plugin>;
  const P* problem = nullptr;

  View view(const NodeView<P>& n) const {
    return {Plugin::node(n.node), Plugin::number(*problem, n.bound), n.depth, n.rank, n.id, n.direction.sense};
  }
  void features(const NodeView<P>& n, std::span<double> row) const {
    row[0] = static_cast<double>(n.bound);
    row[1] = n.depth;
    row[2] = n.rank;
    Plugin::features(*problem, n.node, row.subspan(3));
  }
};

template <class Plugin>
struct OwnOrder {
  Nodes<Plugin> nodes;
  OwnSelector* own = nullptr;

  Key operator()(const NodeView<ProblemOf<Plugin>>& n) const {
    if (!own || !own->has_key()) return {};
    return own->key(
        n.id, n.bound, [&] { return nodes.view(n); }, [&](std::span<double> row) { nodes.features(n, row); });
  }
};

template <class Plugin>
class OpenOf final : public AnyOpen {
 public:
  using Kernel = Open<ProblemOf<Plugin>, Orders<OwnOrder<Plugin>>>;

  OpenOf(const Kernel& open, Nodes<Plugin> nodes) : open_(open), nodes_(nodes) {}

  Handle best_child() const override { return open_.best_child(); }
  Handle best_bound() const override { return open_.best_bound(); }
  Handle deepest() const override { return open_.deepest(); }
  Handle first() const override { return open_.template first<OwnOrder<Plugin>>(); }
  Handle solution() const override { return open_.solution(); }
  std::span<const Handle> children() const override { return open_.children(); }
  std::vector<Handle> all() const override { return open_.all(); }
  bool contains(Handle node) const override { return open_.contains(node); }
  NodeId id(Handle node) const override { return open_[node].id; }
  View view(Handle node) const override { return nodes_.view(open_[node]); }
  void features(Handle node, std::span<double> row) const override { nodes_.features(open_[node], row); }
  std::size_t size() const override { return open_.size(); }
  std::optional<app::Number> incumbent() const override {
    if (!open_.incumbent()) return std::nullopt;
    return Plugin::number(*nodes_.problem, *open_.incumbent());
  }
  app::Number dual_bound() const override { return Plugin::number(*nodes_.problem, open_.dual_bound()); }
  Counters counters() const override { return open_.counters(); }
  double elapsed() const override { return open_.elapsed().count(); }

 private:
  const Kernel& open_;
  Nodes<Plugin> nodes_;
};

/// The user's selector if there is one, and else a built-in one.
template <class Plugin>
struct EitherSelector {
  bnb::detail::BuiltIn built_in;
  OwnOrder<Plugin> order;

  Orders<OwnOrder<Plugin>> orders() const { return {order}; }

  Handle select(const typename OpenOf<Plugin>::Kernel& open) const {
    if (!order.own) return built_in.select(open);
    if (!order.own->selects()) return open.template first<OwnOrder<Plugin>>();
    const py::gil_scoped_acquire gil;
    return order.own->select(std::make_shared<const OpenOf<Plugin>>(open, order.nodes), open.sense);
  }

  void observe(const Outcome<typename ProblemOf<Plugin>::Value>& o) const {
    if (!order.own || !order.own->observes()) return;
    const py::gil_scoped_acquire gil;
    order.own->observe({o.node, Plugin::number(*order.nodes.problem, o.bound), o.depth, o.expanded, o.continued_dive,
                        o.improved_incumbent, o.children, o.open, o.work, o.worker});
  }
};

template <class Plugin, class P>
void add_options(const P& problem, Run& run, Options<P>& options) {
  if (!run.warm_start.is_none()) {
    const py::tuple start = run.warm_start;
    options.warm_start = Plugin::from_python(problem, start[0], start[1]);
  }
  for (const py::object& witness : run.witnesses) {
    options.witnesses.push_back(Plugin::from_python(problem, witness, py::none()).solution);
  }
  if (run.on_incumbent.is_none()) return;
  options.on_incumbent = [&](const typename P::Solution& solution, const Progress<typename P::Value>& now) {
    const py::gil_scoped_acquire gil;
    const py::object found = Plugin::to_python(problem, solution);
    app::detail::Standing standing{now, now.seconds, now.open, Plugin::number(problem, *now.objective), {}, now.gap()};
    if (now.bound) standing.bound = Plugin::number(problem, *now.bound);
    run.attempt([&] { run.on_incumbent(found, fields_of(standing)); });
  };
}

template <class Plugin, class P>
Result<P> search(const P& problem, const app::detail::BuiltInMethod& method, OwnSelector* own, Options<P> options,
                 Run& run) {
  if (options.threads > 1 && (own || Plugin::needs_gil)) {
    throw app::UsageError("--threads above 1 needs a problem and a selector that are built in; a sweep uses processes");
  }
  if (method.deepens) options.passes = Deepening{};
  if (method.growth) options.passes = Doubling{*method.growth};
  add_options<Plugin>(problem, run, options);
  const auto keep = [&](const Result<P>& result) {
    if (result.solution) run.solution = Plugin::to_python(problem, *result.solution);
    for (const auto& listed : result.solutions) run.solutions.append(Plugin::to_python(problem, listed.solution));
  };
  try {
    Result<P> result = [&] {
      std::optional<py::gil_scoped_release> released;
      if (!Plugin::needs_gil) released.emplace();
      return Plugin::solve(problem, EitherSelector<Plugin>{method.selector, {{&problem}, own}}, std::move(options),
                           run);
    }();
    keep(result);
    return result;
  } catch (const Aborted<P>& aborted) {
    run.error = aborted.cause();
    run.where = aborted.where();
    keep(aborted.result());
    throw;
  }
}

}  // namespace detail

/// For Binding::load. The problem's `features` have these names.
template <class Plugin>
std::unique_ptr<app::detail::Job> make_job(Plugin plugin, const py::tuple& feature_names, app::Arguments& arguments,
                                           Run& run) {
  using Job = app::detail::PluginJob<Plugin>;
  using P = typename Job::P;
  struct Parts {
    Plugin plugin;
    std::vector<typename Job::Method> methods = {};
  };
  const auto parts = std::make_shared<Parts>(Parts{std::move(plugin)});
  for (const app::detail::SelectorEntry& entry : app::detail::built_in_selectors(true)) {
    parts->methods.push_back([&run, name = entry.name](const P& problem, const app::Arguments& given, Options<P> set) {
      return detail::search<Plugin>(problem, app::detail::built_in_method(name, given), nullptr, std::move(set), run);
    });
  }
  for (const py::object& make : run.selectors) {
    parts->methods.push_back([&run, make, feature_names](const P& problem, const app::Arguments&, Options<P> set) {
      OwnSelector own(run, make(feature_names));
      return detail::search<Plugin>(problem, {}, &own, std::move(set), run);
    });
  }
  run.parts = parts;
  run.needs_gil = Plugin::needs_gil;
  const auto extend = [](Options<P>& options, const app::detail::Request& request) {
    if (const auto& saving = request.checkpoint) {
      options.checkpoint = Checkpoint{saving->file, request.identity, saving->every, saving->on_error, saving->code};
    }
  };
  return std::make_unique<Job>(parts->plugin, parts->methods, arguments, extend);
}

}  // namespace bnb::python
