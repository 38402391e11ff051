#include <bnb/knapsack/read.hpp>

int main() { return bnb::knapsack::read_instance(bnb::app::Text::decode("1 7\n2 3", "probe")).capacity() == 7 ? 0 : 1; }
