#include "toy.hpp"

int main(int argc, char** argv) { return toy_main(argc, argv); }
