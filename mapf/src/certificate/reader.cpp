#include <bnb/mapf/certificate/format.hpp>

#include <algorithm>
#include <charconv>
#include <limits>
#include <unordered_map>

namespace bnb::mapf::detail::proof {
namespace {

using std::to_string;

constexpr std::int64_t most_number = std::numeric_limits<std::int32_t>::max();

/// A text as lines of words.
class Words {
 public:
  Words(std::string_view text, std::string_view file) : rest_(text), file_(file) {
    if (text.size() > max_certificate_bytes) fail("the file is larger than the limit of 256 MiB");
    if (text.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
  }

  [[noreturn]] void fail(const std::string& cause) const { throw FormatError(std::string(file_), number_, cause); }
  std::size_t line() const { return number_; }

  /// Moves to the next line that is neither empty nor a comment, and says whether there is one.
  bool next_line() {
    while (!rest_.empty()) {
      ++number_;
      line_ = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
      if (has_word() && line_[0] != '#') return true;
    }
    line_ = {};
    return false;
  }

  bool has_word() {
    while (!line_.empty() && is_blank(line_[0])) line_.remove_prefix(1);
    return !line_.empty();
  }
  bool has_number() { return has_word() && line_[0] >= '0' && line_[0] <= '9'; }

  /// Empty at the end of the line.
  std::string_view word() {
    has_word();
    const std::string_view found = line_.substr(0, std::ranges::find_if(line_, is_blank) - line_.begin());
    line_.remove_prefix(found.size());
    return found;
  }

  /// Takes the next word if it is this one.
  bool accept(std::string_view wanted) {
    const std::string_view before = line_;
    if (word() == wanted) return true;
    line_ = before;
    return false;
  }

  std::int64_t number(const char* what, std::int64_t most, std::int64_t least = 0) {
    constexpr std::size_t most_digits = 18;
    const bool is_number = has_number();
    const std::string_view digits = word();
    std::int64_t value = 0;
    const char* const end = digits.data() + digits.size();
    if (!is_number || digits.size() > most_digits || std::from_chars(digits.data(), end, value).ptr != end ||
        value < least || value > most) {
      fail("expected " + (what + (" from " + to_string(least))) + " to " + to_string(most));
    }
    return value;
  }

  void end_line() {
    if (has_word()) fail("the line goes on after its last field");
  }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

  std::string_view rest_;
  std::string_view line_;
  std::string_view file_;
  std::size_t number_ = 0;
};

class Reader {
 public:
  Reader(std::string_view text, std::string_view file) : in_(text, file) {}

  Certificate read() && {
    read_header();
    for (advance(); in_.accept("path"); advance()) {
      result_.paths.push_back(list("vertices in a path", certificate_horizon + 1, has_word, [&] { return place(); }));
    }
    for (std::int64_t number = -1; in_.accept("row"); advance()) {
      number = in_.number("a row", most_number, number + 1);
      Row row{list("terms", most_parts, has_word, [&] { return term(); }), in_.line()};
      rows_[number] = result_.rows.emplace_back(std::make_shared<const Row>(std::move(row)));
    }
    for (; in_.accept("group"); advance()) result_.groups.push_back(group());
    if (!in_.accept("end")) in_.fail("expected paths, rows, groups and 'end', in this order");
    if (in_.has_word() || in_.next_line()) in_.fail("the file goes on after 'end'");
    return std::move(result_);
  }

 private:
  static bool has_word(Words& in) { return in.has_word(); }
  static bool has_number(Words& in) { return in.has_number(); }

  void advance() {
    if (!in_.next_line()) in_.fail("the file ends before 'end'");
  }

  /// What `read` gives for as long as there is `more`: at least one.
  template <class More, class Read>
  std::vector<std::invoke_result_t<Read>> list(const char* what, std::size_t most, More more, Read read) {
    std::vector<std::invoke_result_t<Read>> items;
    while (items.size() <= most && more(in_)) items.push_back(read());
    if (items.empty() || items.size() > most) in_.fail("expected 1 to " + to_string(most) + ' ' + what);
    return items;
  }

  /// A reader of numbers that must rise.
  auto rising(const char* what, std::int64_t most) {
    return [=, this, last = std::int64_t{-1}]() mutable {
      return static_cast<std::int32_t>(last = in_.number(what, most, last + 1));
    };
  }

  Place place() { return static_cast<Place>(in_.number("a vertex", most_number)); }
  std::int64_t last_agent() const { return std::ssize(result_.paths) - 1; }

  void read_header() {
    const auto field = [&](const std::string& keyword, auto read) {
      if (!in_.next_line() || !in_.accept(keyword)) in_.fail("expected '" + keyword + "'");
      const auto value = read();
      in_.end_line();
      return value;
    };
    const auto number = [&](const char* keyword, const char* what, std::int64_t most, std::int64_t least) {
      return field(keyword, [&] { return in_.number(what, most, least); });
    };
    field("mapf-certificate", [&] {
      if (!in_.accept("1")) in_.fail("only format 1 is known");
      return 1;
    });
    const std::string_view rule = field("at-goal", [&] { return in_.word(); });
    if (rule != "stay" && rule != "disappear") in_.fail("expected 'stay' or 'disappear'");
    result_.at_goal = rule == "stay" ? AtGoal::stay : AtGoal::disappear;
    result_.bound = number("bound", "a bound", most_cost, 0);
    result_.objective = number("objective", "a cost", most_cost, 0);
    result_.step_price = number("step-price", "a step price", most_step_price, 1);
  }

  Term term() {
    using Kind = Term::Kind;
    const auto* const name = std::ranges::find(term_names, in_.word());
    if (name == term_names.end()) in_.fail("expected at, move, arrives, visits or within");
    Term term{static_cast<Kind>(name - term_names.begin())};
    const bool is_step = term.kind == Kind::at || term.kind == Kind::move;
    if (!is_step || !in_.accept("*")) term.agent = static_cast<Agent>(in_.number("an agent", last_agent()));
    if (term.kind == Kind::move) term.from = place();
    if (is_step || term.kind == Kind::visits) term.place = place();
    term.time = static_cast<Time>(in_.number("a time", certificate_horizon));
    if (term.kind != Kind::within) return term;
    const auto has_layer = [](Words& in) { return in.accept("/"); };
    term.layers = list("layers", most_parts, has_layer, [&] {
      return list("vertices in a layer", most_parts, has_number, rising("a vertex", most_number));
    });
    return term;
  }

  Leaf leaf(std::size_t members) {
    Leaf leaf;
    while (in_.has_number()) leaf.least.push_back(in_.number("a least cost", certificate_horizon * result_.step_price));
    if (leaf.least.size() != members || (in_.has_word() && !in_.accept("/"))) {
      in_.fail("expected a least cost for each agent of the group, and then '/' or nothing");
    }
    for (auto next_row = rising("a row", most_number); in_.has_word();) {
      const std::int32_t number = next_row();
      const auto row = rows_.find(number);
      if (row == rows_.end()) in_.fail("there is no row " + to_string(number));
      leaf.prices.push_back({row->second, in_.number("a price", most_price)});
    }
    return leaf;
  }

  Group group() {
    const Cost bound = in_.number("a bound", most_cost);
    Group group{bound, list("agents", result_.paths.size(), has_word, rising("an agent", last_agent())), {}};
    // The depths of the trees that are still to come.
    for (std::vector<int> depths{0}; !depths.empty();) {
      const int depth = depths.back();
      depths.pop_back();
      in_.next_line();
      if (in_.accept("leaf")) {
        group.tree.push_back({.leaf = leaf(group.members.size()), .line = in_.line()});
        continue;
      }
      if (!in_.accept("split")) in_.fail("expected 'split' or 'leaf'");
      if (depth == most_depth) in_.fail("the tree is deeper than " + to_string(most_depth) + " splits");
      Term split = term();
      if (split.agent == anyone || (split.kind != Term::Kind::at && split.kind != Term::Kind::arrives)) {
        in_.fail("a split needs 'at' or 'arrives', for one agent");
      }
      in_.end_line();
      group.tree.push_back({.split = std::move(split), .line = in_.line()});
      depths.insert(depths.end(), 2, depth + 1);
    }
    return group;
  }

  Words in_;
  Certificate result_;
  std::unordered_map<std::int64_t, std::shared_ptr<const Row>> rows_;
};

}  // namespace

Certificate read(std::string_view text, std::string_view file) { return Reader(text, file).read(); }

}  // namespace bnb::mapf::detail::proof
