#include <bnb/cbs/files.hpp>

#include <doctest/doctest.h>

#include "bnb/text/scratch_folder.hpp"

using namespace bnb;
using doctest::Contains;

namespace {

/// ASCII as Windows saves "Unicode text".
std::string as_utf16(std::string_view text) {
  std::string bytes = "\xFF\xFE";
  for (const char c : text) {
    if (c == '\n') bytes += {'\r', '\0'};
    bytes += {c, '\0'};
  }
  return bytes;
}

}  // namespace

TEST_CASE("maps, scenarios and plans come through the text reader") {
  const ScratchFolder folder;
  const auto map = folder.write("lot.map", as_utf16("type octile\nheight 1\nwidth 3\nmap\n...\n"));
  const auto scenario = folder.write("s", as_utf16("version 1\n0\tmaps/lot.map\t3\t1\t0\t0\t1\t0\t1\nbroken\n"));
  int warnings = 0;
  const mapf::Warn warn = [&](const std::string&) { ++warnings; };
  const auto instance = cbs::load_instance(map, scenario, 1, warn);
  CHECK((instance.tasks == std::vector<mapf::Task>{{0, 1}}));
  CHECK(warnings == 0);
  cbs::load_instance(instance.graph, "renamed.map", scenario, 1, warn);
  CHECK(warnings == 1);
  CHECK(cbs::map_name_in(scenario).value() == "lot.map");
  CHECK_FALSE(cbs::load_plan(folder.write("p", as_utf16("Agent 0: (0,0)->(0,1)->\n")), instance).fault);

  CHECK_THROWS_WITH_AS(cbs::load_instance(map, scenario), Contains("/s:3: expected 9 fields"), app::InputError);
  CHECK_THROWS_WITH_AS(cbs::load_instance(scenario, map), Contains("exchanged"), app::InputError);
  CHECK_THROWS_AS(cbs::load_plan(map, instance), app::InputError);
}

TEST_CASE("node ids in a legacy code page are read with a warning") {
  const ScratchFolder folder;
  const auto graph = folder.write("g", "<graphml><graph>\n<node id='caf\xE9'/></graph></graphml>");
  std::string warning;
  const auto instance =
      cbs::load_instance(graph, folder.write("s", "café café\n"), {}, [&](const std::string& text) { warning = text; });
  CHECK(instance.agents() == 1);
  CHECK(warning.find("/g:2: this is not UTF-8") != std::string::npos);
}

TEST_CASE("a large map is refused by its header, before the rest is read") {
  const ScratchFolder folder;
  std::string rows;
  for (int row = 0; row < 300; ++row) rows += std::string(5000, '.') + '\n';
  // Reading on would find the zero byte, and call the file binary.
  CHECK_THROWS_WITH(cbs::load_map(folder.write("huge", "height 5000\nwidth 5000\nmap\n" + rows + '\0')),
                    Contains("/huge:2: a map of width 5000"));
  CHECK(cbs::load_map(folder.write("large", "height 300\nwidth 5000\nmap\n" + rows)).size() == 1'500'000);
  const auto comment = "<graphml><!--\n" + rows + "--><graph><node id='a'/></graph></graphml>";
  CHECK(cbs::load_map(folder.write("graph", comment)).size() == 1);
}

TEST_CASE("a graph's declared encoding is honoured, in its scenario too") {
  const ScratchFolder folder;
  const mapf::Warn warn = [](const std::string& text) { FAIL(text); };
  const struct {
    std::string encoding, bytes, name;
  } cases[] = {{"ISO-8859-2", "\xA3\xF3\x64\xBC", "Łódź"},
               {"windows-1251", "\xF1\xEA\xEB\xE0\xE4", "склад"},
               {"Shift_JIS", "\x91\x71\x8C\xC9", "倉庫"},
               {"ISO-8859-1", "caf\xE9", "café"},
               {"ISO-8859-1", "café", "café"}};
  for (const auto& saved : cases) {
    CAPTURE(saved.encoding);
    const auto graph = folder.write("g", "<?xml version='1.0' encoding='" + saved.encoding +
                                             "'?>\n<graphml><graph><node id='" + saved.bytes + "'/></graph></graphml>");
    for (const std::string& id : {saved.bytes, saved.name}) {
      CHECK(cbs::load_instance(graph, folder.write("s", std::string(id).append(" ").append(id)), {}, warn)
                .graph.name(0) == saved.name);
    }
    CHECK((cbs::detail::map_revision(graph) == mapf::detail::Revision::in_0_2) == (saved.name != "café"));
  }
}
