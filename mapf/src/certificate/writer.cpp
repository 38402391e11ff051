#include <bnb/mapf/certificate/format.hpp>

#include <algorithm>
#include <charconv>
#include <unordered_map>

namespace bnb::mapf::detail::proof {
namespace {

/// With the blank before them: a vertex, a time, an agent or a row's number; and an amount.
constexpr std::size_t index_bytes = 9;
constexpr std::size_t amount_bytes = 11;

class Writer {
 public:
  std::string write(const Certificate& certificate) && {
    text_ = certificate.at_goal == AtGoal::stay ? "mapf-certificate 1\nat-goal stay"
                                                : "mapf-certificate 1\nat-goal disappear";
    line("bound").number(certificate.bound);
    line("objective").number(certificate.objective);
    line("step-price").number(certificate.step_price);
    for (const auto& path : certificate.paths) line("path").numbers(path);
    for (const auto& row : certificate.rows) {
      line("row").number(numbers_.emplace(row.get(), std::ssize(numbers_)).first->second);
      for (const Term& each : row->terms) term(each);
    }
    for (const Group& group : certificate.groups) {
      line("group").number(group.bound).numbers(group.members);
      for (const TreeNode& node : group.tree) node.split ? line("split").term(*node.split) : leaf(node.leaf);
    }
    return std::move(text_ += "\nend\n");
  }

 private:
  Writer& line(std::string_view keyword) { return (text_ += '\n') += keyword, *this; }
  Writer& word(std::string_view word) { return (text_ += ' ') += word, *this; }

  Writer& number(std::int64_t value) {
    std::array<char, 20> digits{};
    return word({digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr});
  }
  template <class T>
  Writer& numbers(const std::vector<T>& values) {
    for (const T value : values) number(value);
    return *this;
  }

  void term(const Term& term) {
    using Kind = Term::Kind;
    word(term_names[static_cast<int>(term.kind)]);
    term.agent == anyone ? word("*") : number(term.agent);
    if (term.kind == Kind::move) number(term.from);
    if (term.kind != Kind::arrives && term.kind != Kind::within) number(term.place);
    number(term.time);
    for (const auto& layer : term.layers) word("/").numbers(layer);
  }

  void leaf(const Leaf& leaf) {
    line("leaf").numbers(leaf.least);
    std::vector<std::pair<std::int64_t, Amount>> prices;
    prices.reserve(leaf.prices.size());
    for (const auto& [row, price] : leaf.prices) prices.emplace_back(numbers_.at(row.get()), price);
    std::ranges::sort(prices);
    if (!prices.empty()) word("/");
    for (const auto& [row, price] : prices) number(row).number(price);
  }

  std::string text_;
  std::unordered_map<const Row*, std::int64_t> numbers_;
};

}  // namespace

std::string write(const Certificate& certificate) { return Writer().write(certificate); }

std::size_t most_bytes(const Row& row) {
  std::size_t words = 2 + 5 * row.terms.size();
  for (const Term& term : row.terms) {
    for (const auto& layer : term.layers) words += 1 + layer.size();
  }
  return words * index_bytes;
}

std::size_t most_bytes(const Leaf& leaf) {
  constexpr std::size_t split_words = 6;  // a tree has as many splits as leaves, but one
  return (split_words + leaf.prices.size()) * index_bytes + (leaf.least.size() + leaf.prices.size()) * amount_bytes;
}

}  // namespace bnb::mapf::detail::proof
