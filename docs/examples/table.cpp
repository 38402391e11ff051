// Adds up the parcels of a table, whichever way it was saved.
#include <bnb/text/table.hpp>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const auto text = bnb::text::Text::read(argv[1]);
  bnb::text::Table table(text, [](const std::string& warning) { std::cerr << warning << '\n'; });
  table.find_titles({"weight", "mass"});
  const auto weight = table.column({"weight", "mass"});
  const auto copies = table.find_column({"copies"});
  double total = 0;
  while (table.next()) {
    total += table.real(weight, "the weight") * (copies ? table.integer(*copies, "copies", 0, 99) : 1);
  }
  std::cout << total << '\n';
} catch (const bnb::text::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
