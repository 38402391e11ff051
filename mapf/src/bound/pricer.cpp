#include "pricer.hpp"

#include <bit>
#include <utility>

namespace bnb::mapf::detail {
namespace {

constexpr std::size_t most_labels = 1 << 19;
/// The work of an expansion includes so many comparisons of labels. In a jam there are thousands.
constexpr Work usual_comparisons = 64;

template <class Take>
void for_each_bit(std::uint64_t bits, Take take) {
  for (; bits != 0; bits &= bits - 1) take(std::countr_zero(bits));
}

}  // namespace

Pricer::Pricer(const Instance& instance, const GoalDistances& distances, const Occupancy& others, std::size_t max_bytes)
    : instance_(instance),
      distances_(distances),
      others_(others),
      max_labels_(std::min(max_bytes / (sizeof(Label) + sizeof(Open)), most_labels)),
      charge_index_(instance),
      proofs_(instance.agents()),
      label_at_(instance.graph.size(), -1) {}

void Pricer::set_charges(std::vector<Charge> charges, Meter& meter) {
  is_met_.assign(charges.size(), false);
  charge_index_.set(std::move(charges), meter);
}

Price Pricer::cheapest(Agent agent, Price ceiling, Price tolerance, Meter& meter, Path& out) {
  out.clear();
  if (const Price known = still_proven(agent, ceiling - tolerance, meter); known >= ceiling - tolerance) {
    return std::min(known, ceiling);
  }
  begin(agent, ceiling, meter);
  Proof& proof = proofs_[agent];
  proof.least = search(meter);
  proof.met.clear();
  for (const int charge : met_) {
    is_met_[charge] = false;
    proof.met.emplace_back(charge_index_.charges()[charge].fingerprint, charge_index_.charges()[charge].price);
  }
  if (last_) out.resize(last_->time + 1);
  auto end = out.end();
  for (const Label* label = last_ ? &*last_ : nullptr; label;
       label = label->parent < 0 ? nullptr : &labels_[label->parent]) {
    std::fill(out.begin() + label->time, end, label->vertex);
    end = out.begin() + label->time;
  }
  for (const Label& label : labels_) label_at_[label.vertex] = -1;
  return proof.least;
}

// A path pays each charge once at most, so none has become cheaper by more than the prices of the proof have fallen.
Price Pricer::still_proven(Agent agent, Price wanted, Meter& meter) const {
  const Price free = distances_.length(agent) * step_price;
  Price least = proofs_[agent].least;
  for (const auto& [fingerprint, price] : proofs_[agent].met) {
    if (least < wanted || least <= free) break;
    least -= std::max<Price>(price - charge_index_.price_of(fingerprint), 0);
    meter.add(2);
  }
  return std::max(least, free);
}

inline Price Pricer::pay(int charge) {
  if (!is_met_[charge]) {
    is_met_[charge] = true;
    met_.push_back(charge);
  }
  return charge_index_.charges()[charge].price;
}

void Pricer::begin(Agent agent, Price ceiling, Meter& meter) {
  agent_ = agent;
  own_ = &charge_index_.of(agent);
  distance_ = distances_.of(agent);
  best_ = ceiling;
  last_.reset();
  labels_.clear();
  open_.clear();
  met_.clear();

  const bool limited = own_->deadline.time != never;
  Time last = limited ? own_->deadline.time : 0;
  for (const ChargeIndex::Dated& term : own_->early) last = std::max(last, term.time);
  endings_.assign(last + 2, 0);
  for (const ChargeIndex::Dated& term : own_->early) endings_[term.time] += pay(term.charge);
  for (Time time = last; time >= 0; --time) endings_[time] += endings_[time + 1];
  for (Time time = 0; time <= last + 1; ++time) endings_[time] += time * step_price;
  for (Time time = last + 1; time > own_->deadline.time; --time) endings_[time] += pay(own_->deadline.charge);
  least_endings_ = endings_;
  for (Time time = last; time >= 0; --time) least_endings_[time] = std::min(endings_[time], least_endings_[time + 1]);
  meter.add(20 + last / 4);
}

/// What a last arrival at this time costs, with the stay that follows it.
inline Price Pricer::ending(Time arrival) const {
  const auto last = static_cast<Time>(endings_.size() - 1);
  return arrival <= last ? endings_[arrival] : endings_[last] + (arrival - last) * step_price;
}

inline Price Pricer::least_ending(Time earliest) const {
  return earliest < std::ssize(least_endings_) ? least_endings_[earliest] : ending(earliest);
}

/// Returns the least that a path can cost.
Price Pricer::search(Meter& meter) {
  arrive({}, -1, instance_.tasks[agent_].start, 0);
  while (!open_.empty() && open_.front().first < best_) {
    if (labels_.size() >= max_labels_ || meter.stopped()) return open_.front().first;
    const auto index = static_cast<int>(open_.front().second & 0xFFFF'FFFF);
    std::ranges::pop_heap(open_, std::greater{});
    open_.pop_back();
    if (labels_[index].rival != beaten) expand(index);
    meter.add(14 + std::max<Work>(std::exchange(compared_, 0) - usual_comparisons, 0) / 2);
  }
  return best_;
}

inline void Pricer::expand(int index) {
  Label label = labels_[index];
  for_each_bit(label.passes, [&](int bit) {
    // A pass is worth nothing once going back to use it could not beat the best path.
    const Vertex goal = own_->passes[bit].vertex;
    const Time by_way_of = label.time + distances_.of(charge_index_.owner(goal))[label.vertex] + distance_[goal];
    if (label.paid + least_ending(by_way_of) >= best_) label.passes ^= std::uint64_t{1} << bit;
  });
  if (label.until != never) arrive(label, index, label.vertex, label.until + 1);
  for (const Vertex to : instance_.graph.successors(label.vertex)) {
    for (Time time = label.time + 1; time <= label.until + 1 && time < never;) time = arrive(label, index, to, time);
  }
}

/// Makes a move that ends at `time`. Returns the next time at which the same move could be better, or `never`.
inline Time Pricer::arrive(const Label& from, int parent, Vertex to, Time time) {
  if (distance_[to] == unreachable) return never;
  const Price rest = least_ending(time + distance_[to]);
  if (from.paid + rest >= best_) return never;
  Label label{from.paid, from.passes, from.tubes, to, time, never, from.conflicts, parent};
  if (!pay_tolls(label, from.vertex)) return never;
  const bool tolled = label.paid > from.paid;
  pay_personal(label);
  const bool ends = distance_[to] == 0 && to != from.vertex;
  if (ends) finish(label);
  if (label.paid + rest < best_) keep(label, from.vertex);
  return tolled || (ends && ending(time) > rest) ? time + 1 : label.until + 1;
}

/// Says whether the vertex is still open.
inline bool Pricer::pay_tolls(Label& label, Vertex from) {
  const auto& [tolls, closing] = charge_index_.at(label.vertex);
  if (closing.time != never && distance_[label.vertex] != 0) {
    if (label.time >= closing.time) return pay(closing.charge) == 0;
    label.until = closing.time - 1;
  }
  for (auto toll = std::ranges::lower_bound(tolls, label.time, {}, &ChargeIndex::Toll::time); toll != tolls.end();
       ++toll) {
    const bool now = toll->time == label.time;
    if (!toll->concerns(agent_) || (toll->from != no_vertex && toll->from != (now ? from : label.vertex))) continue;
    if (!now) {
      label.until = std::min(label.until, toll->time - 1);
      break;
    }
    if (toll->tube >= 0) {
      label.tubes |= std::uint64_t{1} << toll->tube;
    } else {
      label.paid += pay(toll->charge);
    }
  }
  for (const auto& [time, vertex, charge] : own_->waypoints) {
    if (vertex == label.vertex || time < label.time) continue;
    if (time == label.time) label.paid += pay(charge);
    label.until = std::min(label.until, std::max(time - 1, label.time));
  }
  return true;
}

inline void Pricer::pay_personal(Label& label) {
  for_each_bit(label.tubes, [&](int bit) {
    const auto [tube, charge] = own_->tubes[bit];
    const bool inside = tube->contains(label.vertex, label.time);
    if (inside && label.time == tube->last) label.paid += pay(charge);
    if (!inside || label.time == tube->last) label.tubes ^= std::uint64_t{1} << bit;
    if (inside) label.until = label.time;
  });
  if (charge_index_.owner(label.vertex) == no_agent) return;
  for (int bit = 0; bit < std::ssize(own_->passes); ++bit) {
    const auto [time, vertex, charge] = own_->passes[bit];
    if (vertex != label.vertex || (label.passes >> bit & 1) != 0) continue;
    if (time > label.time) {
      label.until = std::min(label.until, time - 1);
    } else {
      label.paid += pay(charge);
      label.passes |= std::uint64_t{1} << bit;
    }
  }
}

inline void Pricer::finish(const Label& label) {
  Price total = label.paid + ending(label.time);
  for_each_bit(instance_.stays() ? label.tubes : 0, [&](int bit) {
    if (own_->tubes[bit].tube->shelters(label.vertex, label.time)) total += pay(own_->tubes[bit].charge);
  });
  if (total >= best_) return;
  best_ = total;
  last_ = label;
}

// It can wait for the other, and is no dearer even after paying for all that the other has behind it or has escaped.
inline bool Pricer::beats(const Label& one, const Label& other) const {
  if (one.time > other.time || one.until < other.time || one.paid > other.paid) return false;
  Price paid = one.paid;
  const auto& charges = charge_index_.charges();
  for_each_bit(other.passes & ~one.passes, [&](int bit) { paid += charges[own_->passes[bit].charge].price; });
  for_each_bit(one.tubes & ~other.tubes, [&](int bit) { paid += charges[own_->tubes[bit].charge].price; });
  return paid < other.paid || (paid == other.paid && (one.time < other.time || one.conflicts <= other.conflicts));
}

inline void Pricer::keep(Label& label, Vertex from) {
  const auto is_beaten = [&] {
    int index = label_at_[label.vertex];
    for (; index >= 0 && !beats(labels_[index], label); ++compared_) index = labels_[index].rival;
    return index >= 0;
  };
  if (is_beaten()) return;
  if (const int met = others_.count(agent_, label.vertex, label.time); met > 0) {
    label.conflicts += met;
    if (is_beaten()) return;
  } else if (from != no_vertex) {
    others_.for_each_arrival(agent_, from, label.time,
                             [&](Vertex origin) { label.conflicts += origin == label.vertex; });
  }
  for (int* link = &label_at_[label.vertex]; *link >= 0;) {
    Label& other = labels_[*link];
    if (beats(label, other)) {
      *link = std::exchange(other.rival, beaten);
    } else {
      link = &other.rival;
    }
  }
  label.rival = std::exchange(label_at_[label.vertex], static_cast<int>(labels_.size()));
  const Distance distance = distance_[label.vertex];
  const std::uint64_t conflicts = std::min(label.conflicts, 0xFFFF);
  open_.emplace_back(label.paid + least_ending(label.time + distance),
                     conflicts << 48 | std::uint64_t{distance} << 32 | labels_.size());
  std::ranges::push_heap(open_, std::greater{});
  labels_.push_back(label);
}

std::size_t Pricer::bytes() const {
  std::size_t sum =
      charge_index_.bytes() + bytes_of(proofs_, endings_, least_endings_, labels_, label_at_, open_, met_);
  for (const Proof& proof : proofs_) sum += bytes_of(proof.met);
  return sum;
}

}  // namespace bnb::mapf::detail
