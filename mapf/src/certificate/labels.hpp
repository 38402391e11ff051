#pragma once

#include <bnb/mapf/certificate/format.hpp>

#include <algorithm>
#include <bit>
#include <span>

namespace bnb::mapf::detail::proof {

/// A set of small numbers, one bit each.
using Bits = std::span<const std::uint64_t>;

/// Calls `take` with the numbers of the bits in one word of a set.
template <class Take>
void for_each_bit(std::size_t index, std::uint64_t word, Take take) {
  for (; word != 0; word &= word - 1) take(64 * index + std::countr_zero(word));
}

/// The paths of one agent up to one time, by the place at which they end. Each is known by what it has paid, and by
/// its risks: the charges that are under way, and that it may still have to pay.
class Labels {
 public:
  explicit Labels(Place places) : first_(places, none) {}

  /// Empties it. `prices` has one for each bit of a set of risks.
  void reset(std::span<const Amount> prices) {
    for (const Place place : places_) first_[place] = none;
    places_.clear();
    labels_.clear();
    risks_.clear();
    prices_ = prices;
    words_ = (prices.size() + 63) / 64;
  }

  std::size_t words() const { return words_; }
  const std::vector<Place>& places() const { return places_; }

  /// Calls `take(paid, risks)`.
  template <class Take>
  void for_each_at(Place place, Take take) const {
    for (int label = first_[place]; label != none; label = labels_[label].next) take(labels_[label].paid, risks(label));
  }

  /// Adds a label unless another dominates it, and drops those that it dominates. Returns how many it looked at.
  std::size_t keep(Place place, Amount paid, Bits its_risks) {
    std::size_t looked = 1;
    for (int rival = first_[place]; rival != none; rival = labels_[rival].next, ++looked) {
      if (covers(paid - labels_[rival].paid, risks(rival), its_risks)) return looked;
    }
    if (first_[place] == none) places_.push_back(place);
    risks_.insert(risks_.end(), its_risks.begin(), its_risks.end());
    labels_.push_back({paid, first_[place]});
    first_[place] = static_cast<int>(labels_.size() - 1);
    for (int* link = &labels_.back().next; *link != none;) {
      Label& rival = labels_[*link];
      if (covers(rival.paid - paid, its_risks, risks(*link))) {
        *link = rival.next;
      } else {
        link = &rival.next;
      }
    }
    return looked;
  }

 private:
  static constexpr int none = -1;
  struct Label {
    Amount paid;
    int next;
  };

  Bits risks(int label) const { return {risks_.data() + label * words_, words_}; }

  /// One label dominates another if its lead in what it has paid covers the risks that only it runs.
  bool covers(Amount lead, Bits own, Bits other) const {
    for (std::size_t index = 0; index < words_ && lead >= 0; ++index) {
      for_each_bit(index, own[index] & ~other[index], [&](std::size_t bit) { lead -= prices_[bit]; });
    }
    return lead >= 0;
  }

  std::vector<int> first_;
  std::vector<Place> places_;
  std::vector<Label> labels_;
  std::vector<std::uint64_t> risks_;
  std::span<const Amount> prices_;
  std::size_t words_ = 0;
};

}  // namespace bnb::mapf::detail::proof
