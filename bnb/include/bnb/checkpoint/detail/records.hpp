#pragma once

#include <bnb/checkpoint/archive.hpp>
#include <bnb/kernel/search/access.hpp>

// How the kernel's records are written, to a file or to another rank.
namespace bnb {

void serialize(auto& archive, Counters& c) {
  archive(c.expanded, c.generated, c.dive_breaks, c.max_open, c.nested_expanded, c.dominated);
}

template <class Value>
void serialize(auto& archive, Progress<Value>& now) {
  archive(static_cast<Counters&>(now), now.seconds, now.open, now.objective, now.bound, now.sense);
}

namespace detail {

template <class P>
void save_entry(Saver& archive, [[maybe_unused]] const P& problem, std::uint64_t stamp, const Entry<P>& entry) {
  if constexpr (requires { problem.load_node(std::declval<Loader&>()); }) {
    problem.save_node(archive, entry.node);
  } else {
    archive(entry.node);
  }
  archive.write_count(stamp);
  archive.write_count(entry.depth);
  archive(entry.bound, entry.rank);
}

template <class P>
MigratingNode<P> load_entry(Loader& archive, [[maybe_unused]] const P& problem) {
  auto node = [&] {
    if constexpr (requires { problem.load_node(archive); }) {
      return problem.load_node(archive);
    } else {
      static_assert(std::default_initializable<typename P::Node>,
                    "to be loaded, a Node needs a default constructor, or its problem 'save_node' and 'load_node'");
      return archive.get<typename P::Node>();
    }
  }();
  MigratingNode<P> loaded{archive.read_count() | Stamp::foreign, {std::move(node), {}, 0, 0}};
  loaded.entry.depth = archive.read_count();
  archive(loaded.entry.bound, loaded.entry.rank);
  return loaded;
}

template <class P>
void save(Saver& archive, const Found<P>& found) {
  archive(found.value, *static_cast<const typename P::Solution*>(found.solution.get()));
}
template <class P>
void load(Loader& archive, Found<P>& found) {
  static_assert(std::default_initializable<typename P::Solution>,
                "to be loaded, a Solution needs a default constructor");
  archive(found.value);
  found.solution = std::make_shared<typename P::Solution>(archive.get<typename P::Solution>());
}

template <class Value>
void serialize(auto& archive, Pass<Value>& pass) {
  archive(pass.number, pass.threshold);
}

/// Format 1 of checkpoints has no given-up nodes.
template <class P>
void transfer(auto& archive, Summary<P>& sum, std::uint32_t format) {
  auto& [complete, open, deferred, given_up, waived, floor] = sum.frontier;
  archive(complete, sum.broken, sum.unbounded, sum.counters, sum.open, sum.deferrals, sum.next_id, open, deferred);
  archive(waived, floor, sum.solutions, sum.named, sum.reason);
  if (format >= 2) archive(given_up);
}
template <class P>
void serialize(auto& archive, Summary<P>& sum) {
  transfer(archive, sum, UINT32_MAX);
}

/// A checkpoint's last section. The first holds `terms_of` the search and, from format 2, a digest of the code. Each
/// one between them holds a rank's nodes.
template <class P>
void transfer(auto& archive, Snapshot<P>& saved, std::uint32_t format = UINT32_MAX) {
  transfer(archive, saved.sum, format);
  archive(saved.progress, saved.pass, saved.first_incumbent, saved.history);
}

}  // namespace detail
}  // namespace bnb
