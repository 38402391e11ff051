#pragma once

#include <bnb/checkpoint/detail/file.hpp>
#include <bnb/checkpoint/detail/records.hpp>

namespace bnb::detail {

/// What comes before each node of a section, and after the last.
enum class NodeMark : std::uint8_t { end, open, continues_dive };

/// Writes a process's nodes as one section, and sums its search up. After a proof no node is needed.
template <class P>
Summary<P> save_nodes(const SearchAccess<P>& search, const std::function<void(std::string)>& write) {
  Summary<P> sum = search.summary(true);
  Saver archive(write);
  if (sum.frontier.complete && (!search.dual().proven() || search.primal().listing())) {
    search.for_each_node([&](std::uint64_t stamp, const Entry<P>& entry, bool dives) {
      archive(dives ? NodeMark::continues_dive : NodeMark::open);
      save_entry(archive, search.problem(), stamp, entry);
    });
  } else {
    sum.open = 0;
  }
  archive(NodeMark::end);
  write(archive.take());
  return sum;
}

/// A checkpoint that has been found to belong to the search.
template <class P>
class SavedSearch {
  using Value = typename P::Value;

 public:
  /// Throws CheckpointError.
  [[gnu::cold]] SavedSearch(const std::filesystem::path& file, const std::string& terms, bool verify)
      : file_(file), reader_(file, verify) {
    const std::string difference = with_section(0, [&](Loader& archive) {
      const auto saved_terms = archive.get<std::string>();
      if (reader_.format() >= 2) archive(code_);
      return first_difference(saved_terms, terms);
    });
    if (!difference.empty()) throw CheckpointError(file, "this checkpoint belongs to another search: " + difference);
    with_section(reader_.sections() - 1, [&](Loader& archive) { transfer(archive, state_, reader_.format()); });
  }

  std::uint64_t checksum() const { return reader_.checksum(); }
  /// As Checkpoint::code; empty if the file does not say.
  const std::string& code() const { return code_; }
  const Progress<Value>& progress() const { return state_.progress; }

  /// Returns as Extension::begin does.
  bool resume(SearchAccess<P>& search, RankPlace place) {
    return search.resume(state_, warm_start, place, [&] {
      for (std::uint32_t part = place.rank; place.rank < place.loaders && part + 2 < reader_.sections();
           part += place.loaders) {
        with_section(part + 1, [&](Loader& archive) { load_nodes(search, archive); });
      }
    });
  }

  /// The caller's.
  std::optional<WarmStart<AnyProblem<Value>>> warm_start;

 private:
  template <class Use>
  auto with_section(std::uint32_t section, const Use& use) try {
    reader_.open(section);
    Loader archive({}, [this] { return reader_.read(); });
    return use(archive);
  } catch (const cereal::Exception& error) {
    throw CheckpointError(file_, std::string("this checkpoint does not fit the problem's types: ") + error.what());
  }

  void load_nodes(SearchAccess<P>& search, Loader& archive) {
    for (NodeMark mark{}; (mark = archive.get<NodeMark>()) != NodeMark::end;) {
      search.add_node(load_entry(archive, search.problem()),
                      mark == NodeMark::continues_dive && reader_.sections() == 3);
    }
  }

  std::filesystem::path file_;
  CheckpointReader reader_;
  std::string code_;
  Snapshot<P> state_;
};

}  // namespace bnb::detail
