#include <bnb/knapsack/read.hpp>

#include <doctest/doctest.h>

#include <string>

#include "bnb/text/scratch_folder.hpp"

namespace {

using bnb::knapsack::Instance;
using Items = std::vector<bnb::knapsack::Item>;

Instance read(const std::string& bytes, std::optional<int> which = {}) {
  return bnb::knapsack::read_instance(bnb::app::Text::decode(bytes, "k"), which);
}

std::string refusal(const std::string& bytes, std::optional<int> which = {}) {
  try {
    read(bytes, which);
  } catch (const bnb::app::InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string warnings(const std::string& bytes) {
  std::string all;
  bnb::knapsack::read_instance(bnb::app::Text::decode(bytes, "k"), {}, [&](const std::string& text) { all += text; });
  return all;
}

const char* const two_of_pisinger =
    "first\nn 1\nc 5\nz 0\ntime 0.00\n1,4,6,0\n-----\n\nsecond\nn 2\nc 10\nz 12\ntime 0.01\n1,12,6,1\n2,9,5,0\n-----\n";

}  // namespace

TEST_CASE("all formats give the same instance, however they were saved") {
  for (const char* bytes :
       {"2 10\n12 6\n9 5\n", "2 10\n12 6\n9 5\n1 0", "sep=;\n# two items\n\"2\";\"10\";\"\"\n\"12\";\"6\"\n9;5",
        "\xEF\xBB\xBF 2\t10 \r\n\r\n12,6\r\n9;5", "2.0 1e1\r1.2E+1 6.00\r+9 5.", "2\n0 12 6\n1 9 5\n10\n",
        "\n2\n10\n\n12 6\n9 5\n", "10 2\n12 6\n9 5\n", "10\n2\n12 6\n9 5\n", "2,10\nweight,value\n6,12\n5,9\n",
        "Our 2 crates;;\ncapacity;n\n10,0;2\nItem Name;Weight (kg);Item Value\ntent;6,0;12\nstove;5;9,0\n",
        "Capacity: 10\nw p\n6 12\n5 9\n", "10\nid,profit,weight\n1,12,6\n2,9,5\n", "weight,value\n2,10\n6,12\n5,9",
        "name\nn 2\nc 10\nz 12\ntime 0\n1,12,6,1\n2,9,5,0\n-----\n",
        "a name,,,\nn 2,,,\nc 10,,,\nz 12,,,\ntime 0,,,\n1,12,6,1\n2,9,5,0\n,,,\n"}) {
    CAPTURE(bytes);
    const Instance instance = read(bytes);
    CHECK(instance.items() == Items{{12, 6}, {9, 5}});
    CHECK(instance.capacity() == 10);
    CHECK(instance.profit_decimals() == 0);
  }
}

TEST_CASE("decimals are exact") {
  const Instance instance = read("3 0.3\n1.25 0.1\n2 .2\n5e-3 0.000");
  CHECK(instance.items() == Items{{1250, 1}, {2000, 2}, {5, 0}});
  CHECK(instance.capacity() == 3);
  CHECK(instance.profit_decimals() == 3);
  CHECK(read("1 1000000000000000000\n999999999999999999 1").items()[0].profit == 999'999'999'999'999'999);
  CHECK(read("0 7").items().empty());
  for (const char* bytes : {"1;2,5\n1.200,5;0,125", "1\t2,5\n1200,5\t0,125", "1,\"2,5\"\n\"1,200.5\",0.125"}) {
    CHECK(read(bytes).items() == Items{{12005, 125}});
    CHECK(read(bytes).capacity() == 2500);
  }
}

TEST_CASE("numbers too long to be exact are rounded so that what is chosen fits") {
  const char* const bytes = "2 39.65754920897782\n0.30000000000000004 39.657549208977820001\n99 1.2345678901234567e-05";
  const Instance instance = read(bytes);
  CHECK(instance.capacity() == 396'575'492'089'778'200);
  CHECK(instance.items() ==
        Items{{3'000'000'000'000'000, instance.capacity() + 1}, {990'000'000'000'000'000, 123'456'789'013}});
  CHECK(warnings(bytes).find("k:2: the profits have more digits") != std::string::npos);
  CHECK(warnings(bytes).find("k:3: the weights have more digits") != std::string::npos);
  CHECK(read("1 0.9999999999999999999\n1 1").capacity() == 999'999'999'999'999'999);
  CHECK(read("1 0\n1 1e-300").items()[0].weight == 1);
}

TEST_CASE("the reader says which of two readings it took") {
  CHECK(warnings("2 10\n12 6\n9 5\n1 0").empty());
  CHECK(warnings("2 2\n12 6\n9 5\n").empty());
  CHECK(warnings("10 2\n12 6\n9 5\n").starts_with("k:1: read with the capacity first, and 2 items"));
  CHECK(warnings("2 3\n12 6\n9 5\n1 0").starts_with("k:1: the file has two readings"));
  CHECK(read("2 3\n12 6\n9 5\n1 0").capacity() == 3);
}

TEST_CASE("one of several instances must be chosen") {
  CHECK(read(two_of_pisinger, 1).items() == Items{{4, 6}});
  CHECK(read(two_of_pisinger, 2).items() == Items{{12, 6}, {9, 5}});
  CHECK(refusal(two_of_pisinger) == "k: the file holds 2 instances: choose one with --instance N, from 1");
  CHECK(refusal(two_of_pisinger, 3) == "k: --instance is 3, but the file holds 2");
  CHECK(refusal(two_of_pisinger, 0) == "k: --instance counts from 1");
  CHECK(refusal("1 1\n1 1", 2) == "k: --instance is 2, but the file holds only one");
}

TEST_CASE("a refusal names the line and the cause") {
  const struct {
    const char* bytes;
    const char* place;
    const char* cause;
  } cases[] = {
      {"\n", "k: ", "empty"},
      {"1 2 3", "k:1: ", "expected 'n capacity'"},
      {"3 10\n12 6\n11 6\n", "k:3: ", "ends here; expected item 3 of 3"},
      {"1 10\n12 6\n11 6\n", "k:3: ", "ends after 2 items, but the number of items is '1', or '10' if"},
      {"1 1\n12 6\n11 6\n", "k:3: ", "after the 1 items"},
      {"1 10\n1,500\t2\n", "k:2: ", "two readings"},
      {"2;10\n1.500;2\n1,5;2\n", "k:2: ", "two readings"},
      {"weight,value\n", "k:1: ", "expected the capacity"},
      {"1,10\nweight,colour\n1,1", "k:2: ", "one column 'profit' or 'value'"},
      {"1,10\nweight,value,quantity\n1,1,1", "k:2: ", "bounded knapsack"},
      {"capacity,10\nweight,value\n#N/A,1\n1,1", "k:3: ", "'#N/A' is not a number"},
      {"2 10\n12 6 1\n11 6\n", "k:2: ", "item 1 of 2"},
      {"1 10\n\"1,5\"\n", "k:2: ", "item 1 of 1"},
      {"1 10\n\nx 6\n", "k:3: ", "is not a number"},
      {"1 10\n1 nan\n", "k:2: ", "the weight"},
      {"1 10\n1.2.3 6\n", "k:2: ", "is not a number"},
      {"1 10\n1e 6\n", "k:2: ", "is not a number"},
      {"1 10\n1 -6\n", "k:2: ", "is negative"},
      {"1 -10\n1 6\n", "k:1: ", "the capacity"},
      {"1.5 10\n1 6\n", "k:2: ", "the number of items"},
      {"10000001 10\n", "k:1: ", "the number of items"},
      {"1 2e18\n1 6\n", "k:1: ", "limit of 10^18"},
      {"1 1e9999\n1 6\n", "k:1: ", "limit of 10^18"},
      {"2 1\n6e17 1\n6e17 1\n", "k:3: ", "the sum of the profits passes"},
      {"2\n0 12 6\n1 9 5\n", "k:3: ", "expected the capacity"},
      {"1\n0 12 6\n10\n11\n", "k:4: ", "nothing after the capacity"},
      {"name\nn 2\n1,12,6,1\n", "k:3: ", "expected 'c'"},
      {"name\nn 2\nc 9\n1,12,6,1\n-----\n", "k:5: ", "item 2 of 2"},
      {"name\nn 1\nc 9\n1,12,6,1\n2,1,1,0\n", "k:5: ", "expected '-----'"},
  };
  for (const auto& bad : cases) {
    const std::string message = refusal(bad.bytes);
    CAPTURE(message);
    CHECK(message.starts_with(bad.place));
    CHECK(message.find(bad.cause) != std::string::npos);
  }
}

TEST_CASE("a large file is refused by its header, and is not refused for where its first MiB ends") {
  const ScratchFolder folder;
  const std::string gap(std::size_t{2} << 20, '\n');
  using bnb::knapsack::load_instance;
  CHECK_THROWS_WITH(load_instance(folder.write("k", "10000001 1\n1 1\n1 1\n" + gap + '\0')),
                    doctest::Contains("/k:1: the number"));
  CHECK(load_instance(folder.write("k", "2 9\n1 1\n,,\n" + gap + "2 2")).items().size() == 2);
  CHECK(load_instance(folder.write("k", "1 4\n1 1\n1 1\n1 1\n" + gap + "2 2")).items().size() == 4);
  CHECK(load_instance(folder.write("k", gap + "1 9\n2 2")).items().size() == 1);
}

TEST_CASE("names, notes and comments leave the columns where they are") {
  const struct {
    const char* bytes;
    bool misread_by_0_2;
  } cases[] = {
      {"capacity,10\nitem,weight,value,note\nCrate 1,6,12,\nCrate 2,5,9,\n", true},
      {"capacity\t10\nitem\tweight\tvalue\tnote\nCrate 1\t6\t12\t\nCrate 2\t5\t9\t\n", true},
      {"capacity;10\nitem;tag;weight;value;shelf\nrain cover;;6;12;3\nkettle;a;5;9;4\n", false},
      {"capacity,10\nitem,tag,weight,value,note\nrope,,6,12,a b\ntent,,5,9,c d\n", true},
      {"capacity,10\nitem,weight,value,note\nrope,6,12,\ntent,5,9,fragile\n", false},
      {"capacity 10\n,weight,value\n0,6,12\n1,5,9\n", false},
      {"Knapsack capacity: 10\nname | net weight | value\nfirst aid kit | 6 | 12\ntent | 5 | 9\n", false},
      {"2 10\n# weight value\n6 12\n5 9\n", true},
      {"# weights,profits\n2.000000000000000000e+00,1.000000000000000000e+01\n6.0e+00,1.2e+01\n5.0e+00,9.0e+00\n",
       true},
      {"# n capacity\n2 10\n# profit weight\n12 6\n#1 1\n9 5\n", false},
      {"10\n# weight value\n6 12\n5 9\n", true},
      {"2\n# id weight profit\n0 6 12\n1 5 9\n10\n", true},
      {"2\n# id profit weight\n0 12 6\n1 9 5\n10\n", false},
      {"2\n# profit weight\n0 12 6\n1 9 5\n10\n", false},
      {"2 10\n# weight value\nvalue weight\n12 6\n9 5\n", false},
      {"2 10\n# sorted by value over weight\n12 6\n9 5\n", false},
      {"capacity,10\n#,weight,value\n1,6,12\n2,5,9\n", true},
      {"capacity,10\norder,weight,value\n#1041,6,12\n# 1042,1,1\n#1043,5,9\n", true},
      {"capacity,10\n# order,weight,value\n#1041,6,12\n#1043,5,9\n", true},
      {"capacity 10\n# order weight value\n#1041 6 12\n#1043 5 9\n", true},
      {"2\n# value over weight\n0 12 6\n1 9 5\n10\n", false},
      {"capacity,10\nweight,value\n6,12\n#1,1\n5,9\n", false},
  };
  const ScratchFolder folder;
  for (const auto& file : cases) {
    const std::string bytes = file.bytes;
    CAPTURE(bytes);
    CHECK(read(bytes).items() == Items{{12, 6}, {9, 5}});
    CHECK(read(bytes).capacity() == 10);
    CHECK(warnings(bytes) == "");
    CHECK(bnb::knapsack::detail::reading_revised(folder.write("k", bytes)) == file.misread_by_0_2);
  }
}

TEST_CASE("a comment that may be a row or the titles gets a warning") {
  const std::string numbered = "capacity,10\nid,weight,value\n1,6,12\n#2,1,1\n3,5,9\n";
  CHECK(read(numbered).items().size() == 2);
  CHECK(warnings(numbered).starts_with("k:4: '#2,1,1' is passed over"));
  const std::string prose = "2 10\n# each line: weight, then value\n12 6\n9 5\n";
  CHECK(read(prose).items() == Items{{12, 6}, {9, 5}});
  CHECK(warnings(prose).starts_with("k:2: this comment has the weight before the profit"));
  CHECK(refusal("capacity,10\nitem,weight,value\nrope,,12\n") == "k:3: the weight '' is not a number");
}
