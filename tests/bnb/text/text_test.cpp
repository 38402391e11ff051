#include <bnb/app/output_file.hpp>
#include <bnb/app/text.hpp>

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <random>

#include "scratch_folder.hpp"

using namespace bnb::app;
using namespace std::string_literals;
using doctest::Contains;
namespace fs = std::filesystem;

namespace {

std::string decoded(std::string_view bytes, const TextLimits& limits = {}) {
  return Text::decode(bytes, "f", limits).contents();
}

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& units, bool big_endian) {
  std::string bytes;
  for (const char32_t unit : units) {
    for (std::size_t at = 0; at < sizeof(Unit); ++at) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - at : at));
    }
  }
  return bytes;
}

std::string read_descriptor(int descriptor) {
  std::array<char, 100> bytes{};
  const auto count = read(descriptor, bytes.data(), bytes.size());
  return {bytes.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

}  // namespace

TEST_CASE("every encoding and line end gives the same text, across the chunks of a long file") {
  // The compiler encodes these, so the decoder is held against something else than itself.
  const std::array<std::string, 5> narrow{"a", "7\t", "é", "€", "🙂"};
  const std::array<std::u16string, 5> wide{u"a", u"7\t", u"é", u"€", u"🙂"};
  const std::array<std::u32string, 5> widest{U"a", U"7\t", U"é", U"€", U"🙂"};
  std::mt19937 random(1);
  for (const std::string line_end : {"\n", "\r\n", "\r", "\r\r\n"}) {
    std::string clean = "x";
    std::string utf8 = "x";
    std::u16string utf16 = u"x";
    std::u32string utf32 = U"x";
    while (clean.size() < 140'000) {
      const auto pick = random() % 7;
      clean += pick < 5 ? narrow[pick] : "\n";
      utf8 += pick < 5 ? narrow[pick] : line_end;
      utf16 += pick < 5 ? wide[pick] : std::u16string(line_end.begin(), line_end.end());
      utf32 += pick < 5 ? widest[pick] : std::u32string(line_end.begin(), line_end.end());
    }
    std::vector files{utf8, "\xEF\xBB\xBF" + utf8};
    for (const bool big : {false, true}) {
      files.insert(files.end(), {bytes_of(utf16, big), bytes_of(u'\uFEFF' + utf16, big), bytes_of(utf32, big),
                                 bytes_of(U'\uFEFF' + utf32, big)});
    }
    for (const std::string& file : files) CHECK((decoded(file) == clean));
  }
}

TEST_CASE("what editors leave behind is cleaned") {
  CHECK(decoded("").empty());
  CHECK(decoded("\xFF\xFE").empty());
  CHECK(decoded("1\u00A02\u200B\n\uFEFF3\r\n\x1A") == "1 2\n3\n");
  const Text legacy = Text::decode("a\rb\r\x80 caf\xE9 \xC0\xAF", "f");
  CHECK(legacy.contents() == "a\nb\n€ café À¯");
  CHECK(legacy.first_legacy_line() == 3);
}

TEST_CASE("what is not text is refused") {
  CHECK_THROWS_WITH_AS(decoded("abc\nd\0e"s), Contains("f:2: this is binary"), InputError);
  CHECK_THROWS_WITH(decoded("a\x1Amore"), Contains("binary"));
  CHECK_THROWS_WITH(decoded("\x1F\x8B\x08"), Contains("compressed"));
  CHECK_THROWS_WITH(decoded("a\0\n\0b"s), Contains("f:2: this is not text: it starts as UTF-16"));
  CHECK_THROWS_WITH(decoded("a\0\x00\xD8x\0"s), Contains("UTF-16"));
  CHECK_THROWS_WITH(decoded("a\0\0\0\0\0\x11\0"s), Contains("UTF-32"));
}

TEST_CASE("the limits are exact") {
  const TextLimits limits{.file_bytes = 10, .line_bytes = 4};
  CHECK(decoded("1234\n1234\n", limits).size() == 10);
  CHECK_THROWS_WITH(decoded("1234\n1234\n1", limits), "f: the file is larger than the limit of 10 bytes");
  CHECK_THROWS_WITH(decoded("1\n12345\n", limits), "f:2: the line is longer than the limit of 4 bytes");
}

TEST_CASE("lines keep an editor's numbers") {
  const Text text = Text::decode("\r\n  one \t\r\n \r\ntwo", "f");
  std::string seen;
  for (const Line line : text.lines()) seen += std::to_string(line.number) + std::string(line.text);
  CHECK(seen == "2one4two");
  CHECK((split(" a, b,,c ", ",") == std::vector<std::string_view>{"a", "b", "c"}));
  CHECK(excerpt(std::string(59, 'a') + "éé") == '\'' + std::string(59, 'a') + "...'");
}

TEST_CASE("numbers are read whole") {
  for (const auto* seven : {"7", "+7", "007", "7.0", "7.00", "7.000000000000000000e+00", "0.7E1"})
    CHECK((parse_integer(seven) == 7));
  CHECK((parse_integer("-1") == -1));
  CHECK((parse_integer("4294967297") == 4294967297));
  for (const auto* bad : {"", "+", "+-1", "1.5", "1.000", "1,0", "1e3", "1.2e3", "1.25e1", "1.0e", "0x1", "7x", "1 2",
                          "9223372036854775808"}) {
    CHECK_FALSE(parse_integer(bad));
  }
  const Text text = Text::decode("", "f");
  CHECK(text.integer(3, "9", "n", 0, 9) == 9);
  CHECK_THROWS_WITH(text.integer(3, "10", "n", 0, 9), "f:3: n must be a whole number from 0 to at most 9, not '10'");
}

TEST_CASE("files, pipes, folders and devices as input") {
  const ScratchFolder folder;
  CHECK(Text::read(folder.write("a", "one\r\n")).contents() == "one\n");
  CHECK_THROWS_WITH_AS(Text::read(folder / "absent"), Contains("absent: cannot be read"), InputError);
  CHECK_THROWS_WITH(Text::read(folder.path()), Contains("is a folder"));
  CHECK_THROWS_WITH(Text::read(""), Contains("name is empty"));
  CHECK_THROWS_WITH(Text::read("/dev/zero"), Contains("binary"));
  fs::resize_file(folder / "a", TextLimits{}.file_bytes + 1);
  CHECK_THROWS_WITH(Text::read(folder / "a"), Contains("limit of 256 MiB"));

  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  write_file("/dev/fd/" + std::to_string(ends[1]), "piped");
  close(ends[1]);
  CHECK(Text::read("/dev/fd/" + std::to_string(ends[0])).contents() == "piped");
  close(ends[0]);
}

TEST_CASE("outputs are checked by what they are, not by how they are spelled") {
  const ScratchFolder folder;
  const auto input = folder.write("input", "precious");
  fs::create_symlink("input", folder / "soft");
  fs::create_hard_link(input, folder / "hard");
  fs::create_symlink("new", folder / "dangling");
  fs::create_symlink("loop", folder / "loop");
  for (const auto* name : {"input", "./input", "soft", "hard"}) {
    CHECK_THROWS_WITH_AS(check_outputs({folder / name}, {input}), Contains("overwrite the input"), OutputError);
  }
  for (const auto* name : {"new", "./new", "dangling"}) {
    CHECK_THROWS_WITH(check_outputs({folder / "new", folder / name}), Contains("another output"));
  }
  CHECK_THROWS_WITH(check_outputs({folder / "absent/plan"}), Contains("absent does not exist"));
  CHECK_THROWS_WITH(check_outputs({folder.path()}), Contains("it is a folder"));
  CHECK_THROWS_WITH(check_outputs({""}), Contains("name is empty"));
  for (const auto& name : {"loop"s, "input/plan"s, "absent/"s, std::string(300, 'n')}) {
    CHECK_THROWS_AS(check_outputs({folder / name}), OutputError);
  }
  CHECK_NOTHROW(check_outputs({folder / "new", folder / "other", "/dev/null", "/dev/null"}, {input}));
  CHECK(folder.entries() == 5);
  CHECK(folder.read("input") == "precious");
}

TEST_CASE("an output appears whole or not at all, and keeps its link and permissions") {
  const ScratchFolder folder;
  const auto shared = fs::perms::owner_all | fs::perms::group_write;
  fs::permissions(folder.write("file", "old"), shared);
  fs::create_symlink("file", folder / "link");
  const std::string long_text(200'000, 'x');
  OutputFile(folder / "link").stream() << long_text;
  CHECK(folder.entries() == 2);

  OutputFile output(folder / "link");
  output.stream() << long_text << std::flush;
  CHECK(folder.read("file") == "old");
  output.commit();
  CHECK((folder.read("file") == long_text));
  CHECK(fs::is_symlink(folder / "link"));
  CHECK((fs::status(folder / "file").permissions() == shared));
  CHECK(folder.entries() == 2);
}

TEST_CASE("a failed write leaves the old file") {
  const ScratchFolder folder;
  const auto file = folder.write("file", "old");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit tight{1000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  CHECK_THROWS_AS(write_file(file, std::string(2000, 'x')), OutputError);
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  CHECK(folder.read("file") == "old");
  CHECK(folder.entries() == 1);
}

TEST_CASE("a named pipe and a redirected standard output are written, not replaced") {
  const ScratchFolder folder;
  const auto fifo = folder / "fifo";
  REQUIRE(mkfifo(fifo.c_str(), 0600) == 0);
  check_outputs({fifo});  // must not wait for a reader
  const int reader = open(fifo.c_str(), O_RDONLY | O_NONBLOCK);
  write_file(fifo, "through");
  CHECK(read_descriptor(reader) == "through");
  CHECK(fs::is_fifo(fifo));
  close(reader);

  std::fflush(stdout);
  const int saved = dup(STDOUT_FILENO);
  const int log = open(folder.write("log", "one ").c_str(), O_WRONLY | O_APPEND);
  dup2(log, STDOUT_FILENO);
  write_file("/dev/stdout", "two ");
  write_file("-", "three");
  dup2(saved, STDOUT_FILENO);
  close(saved);
  close(log);
  CHECK(folder.read("log") == "one two three");
}
