#include <bnb/text/detail/decoder.hpp>
#include <bnb/text/source.hpp>
#include <bnb/text/text.hpp>
#include <bnb/text/words.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

namespace bnb::text {

using detail::chunk_bytes;
constexpr std::size_t trial_bytes = 16 * chunk_bytes;

std::optional<Line> Lines::next() {
  while (!rest_.empty()) {
    const auto length = std::min(rest_.find('\n'), rest_.size());
    const Line line{++number_, trim(rest_.substr(0, length))};
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    if (!line.text.empty()) return line;
  }
  return std::nullopt;
}

void Text::fail(std::size_t line, std::string cause) const { throw InputError(name_, line, std::move(cause)); }

std::int64_t Text::integer(std::size_t line, std::string_view field, std::string_view what, std::int64_t least,
                           std::int64_t most) const {
  return Source(*this).integer_at(line, field, what, least, most);
}

/// Decodes a file under the limit on its size.
class Text::Builder {
 public:
  Builder(std::string name, const TextLimits& limits) : most_(limits.file_bytes), decoder_(name, limits.line_bytes) {
    text_.name_ = std::move(name);
  }

  void expect(std::size_t bytes) { check_size(expected_ = bytes); }

  void feed(std::string_view chunk) {
    check_size(seen_ += chunk.size());
    decoder_.feed(chunk);
    if (seen_ == chunk.size()) decoder_.reserve(expected_);
  }

  void try_start(const std::function<void(const Text&)>& trial) const {
    Text start = text_;
    const std::string_view lines = decoder_.whole_lines();
    start.contents_ = lines.substr(0, lines.find_last_not_of(" \t\n,;") + 1);  // parsers pass over empty rows
    start.first_legacy_line_ = decoder_.first_legacy_line();
    try {
      trial(start);
    } catch (const InputError& error) {
      if (error.line() > 0 && error.line() <= std::ranges::count(start.contents_, '\n')) throw;
    }
  }

  Text finish() && {
    decoder_.finish();
    text_.contents_ = decoder_.take_text();
    text_.first_legacy_line_ = decoder_.first_legacy_line();
    return std::move(text_);
  }

 private:
  void check_size(std::size_t bytes) const {
    if (bytes > most_) text_.fail(0, "the file is larger than the limit of " + detail::in_units(most_));
  }

  std::size_t most_;
  detail::Decoder decoder_;
  Text text_;
  std::size_t expected_ = 0;
  std::size_t seen_ = 0;
};

Text Text::decode(std::string_view bytes, std::string name, const TextLimits& limits) {
  Builder builder(std::move(name), limits);
  builder.expect(bytes.size());
  for (std::size_t at = 0; at < bytes.size(); at += chunk_bytes) builder.feed(bytes.substr(at, chunk_bytes));
  return std::move(builder).finish();
}

Text Text::read(const std::filesystem::path& file, const TextLimits& limits,
                const std::function<void(const Text&)>& trial) {
  if (file.empty()) throw InputError("''", 0, "the file name is empty");
  const auto failure = [&](int code) {
    return InputError(
        file.string(), 0,
        code == EISDIR ? "this is a folder, not a file" : "cannot be read: " + std::generic_category().message(code));
  };
  const auto close = [](std::FILE* stream) { std::fclose(stream); };
  const std::unique_ptr<std::FILE, decltype(close)> source(std::fopen(file.c_str(), "rbe"));
  if (!source) throw failure(errno);

  Builder builder(file.string(), limits);
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(file, no_size); !no_size) builder.expect(size);
  std::array<char, chunk_bytes> chunk;
  for (std::size_t taken = 0; !std::feof(source.get()); taken += chunk_bytes) {
    if (trial && taken == trial_bytes) builder.try_start(trial);
    const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), source.get());
    if (std::ferror(source.get())) throw failure(errno);
    builder.feed({chunk.data(), count});
  }
  return std::move(builder).finish();
}

}  // namespace bnb::text
