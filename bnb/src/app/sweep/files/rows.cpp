#include "rows.hpp"

#include <bnb/app/text.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

#include "../../options/values.hpp"
#include "../../result/json_text.hpp"
#include "../grid.hpp"

namespace bnb::app::detail {
namespace {

using Json = nlohmann::json;
namespace fs = std::filesystem;

constexpr std::size_t longest_row = std::size_t{16} << 20;
/// UTF-16's byte order marks begin with this byte or the next, and no UTF-8 text does.
constexpr int utf16_mark = 0xFE;

class RowReader {
 public:
  /// `live`: lines that are no JSON are passed over.
  RowReader(std::string name, const RowVisitor& visit, bool live)
      : name_(std::move(name)), visit_(visit), live_(live) {}

  Ending read(std::istream& stream) {
    std::array<char, std::size_t{64} << 10> block;
    while (stream.read(block.data(), block.size()).gcount() > 0) {
      feed({block.data(), static_cast<std::size_t>(stream.gcount())});
    }
    if (!stream.eof() && !live_) throw InputError(name_, 0, std::generic_category().message(errno));
    Ending ending = finish();
    ending.unreadable = passed_over_ || !stream.eof();
    return ending;
  }

 private:
  void feed(std::string_view bytes) {
    while (!bytes.empty()) {
      const auto end = std::find_if(bytes.begin(), bytes.end(), [](char byte) { return byte == '\n' || byte == '\r'; });
      const std::string_view piece(bytes.data(), end - bytes.begin());
      // A run of zeros may have any length, and its first says all.
      if (!line_.ends_with('\0') || piece.find_first_not_of('\0') != std::string_view::npos) line_ += piece;
      line_bytes_ += piece.size();
      if (line_.size() > longest_row) fail("the line passes the limit of 16 MiB");
      if (end == bytes.end()) return;
      const bool ends_pair = *end == '\n' && after_return_ && line_.empty();
      after_return_ = *end == '\r';
      if (const std::string_view text = content(); !text.empty()) take(text);
      whole_bytes_ += std::exchange(line_bytes_, 0) + 1;
      number_ += !ends_pair;
      line_.clear();
      bytes.remove_prefix(piece.size() + 1);
    }
  }

  Ending finish() {
    const std::string_view text = content();
    if (text.empty()) return {whole_bytes_ + line_bytes_};
    // A power cut may leave zeros. Anything else is someone's file, which a sweep must not cut short.
    const bool starts_row = text[0] == '\0' || text == "{" || text.starts_with("{\"") || rows_ > 0;
    // The parser takes a zero for the end of its input.
    const bool is_whole = text.find('\0') == std::string_view::npos && Json::accept(text);
    if (starts_row && !is_whole) return {.whole_bytes = whole_bytes_, .torn = true};
    take(text);
    return {.whole_bytes = whole_bytes_ + line_bytes_, .unterminated = true};
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_, number_, cause); }

  std::string_view content() const {
    return trim(std::string_view(line_).substr(line_.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  }

  void take(std::string_view text) {
    Json json;
    try {
      json = parse_json(text, name_, number_);
    } catch (const InputError&) {
      if (!live_ || Json::accept(text)) throw;
      passed_over_ = true;
      return;
    }
    const auto require = [&](const char* key, const auto& holds) {
      const auto value = json.find(key);
      if (value != json.end() && holds(*value)) return;
      fail(std::string("this is no row of a sweep: \"") + key +
           (value == json.end() ? "\" is missing" : "\" is wrong"));
    };
    require("format", [](const Json& value) { return value == record_format; });
    for (const char* key : {"run", "input"}) {
      require(key, [](const Json& value) { return value.is_string() && from_hex(value.get<std::string>()); });
    }
    require("status", [](const Json& value) {
      constexpr std::array known = {"optimal", "feasible", "infeasible", "unbounded", "cutoff", "unknown", "error"};
      return value.is_string() && std::count(known.begin(), known.end(), value.get<std::string>()) == 1;
    });
    for (const char* key : {"instance", "group", "program", "build", "sense"}) {
      require(key, [](const Json& value) { return value.is_string(); });
    }
    for (const char* key : {"options", "variant"}) require(key, [](const Json& value) { return value.is_object(); });
    for (const char* key : {"objective", "bound"}) {
      require(key, [](const Json& value) { return value.is_number() || value.is_null(); });
    }
    ++rows_;
    try {
      visit_({json, text, *from_hex(json["run"].get<std::string>()), json["status"] == "error"});
    } catch (const Json::exception& error) {
      fail(std::string("a key is missing or has the wrong type: ") + error.what());
    }
  }

  std::string name_;
  const RowVisitor& visit_;
  bool live_;
  bool passed_over_ = false;
  std::string line_;
  std::uint64_t line_bytes_ = 0;
  std::size_t number_ = 1;
  std::size_t rows_ = 0;
  std::uint64_t whole_bytes_ = 0;
  bool after_return_ = false;
};

constexpr std::string_view task_mark = ".slurm-";

bool is_task_file(const fs::path& file) {
  return file.extension().string().starts_with(task_mark) || file.stem().extension().string().starts_with(task_mark);
}

}  // namespace

Ending read_rows(std::istream& stream, const std::string& name, const RowVisitor& visit) {
  return RowReader(name, visit, false).read(stream);
}

Ending read_rows(const fs::path& file, const RowVisitor& visit) {
  const bool live = is_task_file(file);
  std::ifstream stream(file, std::ios::binary);
  const bool was_replaced = !stream && live && (errno == ENOENT || errno == ESTALE);
  if (!stream && !was_replaced) throw InputError(file, 0, std::generic_category().message(errno));
  if (stream.peek() < utf16_mark) return RowReader(file, visit, live).read(stream);
  std::istringstream decoded(Text::read(file).contents());
  return read_rows(decoded, file, visit);
}

bool is_solved(const Json& row) {
  const Json& status = row["status"];
  if (status == "optimal" || status == "infeasible" || status == "unbounded" || status == "cutoff") return true;
  const auto stop = row.find("stop");
  return stop != row.end() && *stop == "gap";
}

std::string run_name(const Json& row) {
  std::vector<std::string> words;
  for (const auto& [key, value] : row["variant"].items()) {
    words.push_back(key + '=' + (value.is_string() ? value.get<std::string>() : dump(value)));
  }
  return run_name(row["instance"].get<std::string>(), join(words, " "));
}

fs::path task_file(const fs::path& out, const std::string& task) {
  return out.parent_path() / (out.stem().string().append(task_mark) + task + out.extension().string());
}

std::vector<fs::path> files_of_sweep(const fs::path& out) {
  std::vector<fs::path> files;
  std::error_code error;
  const std::size_t prefix = task_file(out, "").filename().string().size() - out.extension().string().size();
  for (const auto& entry : fs::directory_iterator(out.has_parent_path() ? out.parent_path() : ".", error)) {
    const std::string name = entry.path().filename();
    if (name.size() <= prefix) continue;
    const std::string task = name.substr(prefix, name.find_first_not_of("0123456789", prefix) - prefix);
    if (!task.empty() && task_file(out, task).filename() == name) files.push_back(task_file(out, task));
  }
  std::sort(files.begin(), files.end());
  if (fs::exists(out, error)) files.insert(files.begin(), out);
  return files;
}

}  // namespace bnb::app::detail
