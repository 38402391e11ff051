#include "rows.hpp"

#include <bnb/app/text.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <sstream>

#include "../record.hpp"
#include "../values.hpp"
#include "grid.hpp"

namespace bnb::app::detail {
namespace {

using Json = nlohmann::json;
namespace fs = std::filesystem;

constexpr std::size_t longest_row = std::size_t{16} << 20;

class RowReader {
 public:
  RowReader(const std::string& name, const RowVisitor& visit) : name_(name), visit_(visit) {}

  void feed(std::string_view bytes) {
    while (!bytes.empty()) {
      const auto end = std::find_if(bytes.begin(), bytes.end(), [](char byte) { return byte == '\n' || byte == '\r'; });
      const std::string_view piece(bytes.data(), end - bytes.begin());
      line_ += piece;
      if (line_.size() > longest_row) fail("the line passes the limit of 16 MiB");
      if (end == bytes.end()) return;
      const bool ends_pair = *end == '\n' && after_return_ && line_.empty();
      after_return_ = *end == '\r';
      if (const std::string_view text = content(); !text.empty()) take(text);
      whole_bytes_ += line_.size() + 1;
      number_ += !ends_pair;
      line_.clear();
      bytes.remove_prefix(piece.size() + 1);
    }
  }

  Ending finish() {
    const std::string_view text = content();
    if (text.empty()) return {whole_bytes_ + line_.size()};
    // A power cut may leave zeros. Anything else is someone's file, which a sweep must not cut short.
    const bool starts_row = text[0] == '\0' || text == "{" || text.starts_with("{\"") || rows_ > 0;
    if (starts_row && !Json::accept(text)) return {.whole_bytes = whole_bytes_, .torn = true};
    take(text);
    return {.whole_bytes = whole_bytes_ + line_.size(), .unterminated = true};
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_, number_, cause); }

  std::string_view content() const {
    return trim(std::string_view(line_).substr(line_.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  }

  void take(std::string_view text) {
    const Json json = parse_json(text, name_, number_);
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
      constexpr std::array<std::string_view, 5> known = {"optimal", "feasible", "infeasible", "unknown", "error"};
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

  const std::string& name_;
  const RowVisitor& visit_;
  std::string line_;
  std::size_t number_ = 1;
  std::size_t rows_ = 0;
  std::uint64_t whole_bytes_ = 0;
  bool after_return_ = false;
};

}  // namespace

Ending read_rows(std::istream& stream, const std::string& name, const RowVisitor& visit) {
  RowReader reader(name, visit);
  std::array<char, std::size_t{64} << 10> block;
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    reader.feed({block.data(), static_cast<std::size_t>(stream.gcount())});
  }
  if (!stream.eof()) throw InputError(name, 0, std::generic_category().message(errno));
  return reader.finish();
}

Ending read_rows(const fs::path& file, const RowVisitor& visit) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(file, 0, std::generic_category().message(errno));
  if (stream.peek() < 0xFE) return read_rows(stream, file, visit);
  std::istringstream decoded(Text::read(file).contents());
  return read_rows(decoded, file, visit);
}

std::string run_name(const Json& row) {
  std::vector<std::string> words;
  for (const auto& [key, value] : row["variant"].items()) {
    words.push_back(key + '=' + (value.is_string() ? value.get<std::string>() : dump(value)));
  }
  return run_name(row["instance"].get<std::string>(), join(words, " "));
}

fs::path task_file(const fs::path& out, const std::string& task) {
  return out.parent_path() / (out.stem().string() + ".slurm-" + task + out.extension().string());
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
