#include "plugin.hpp"

int main(int argc, char** argv) { return bnb::app::Program<Plugin>().run(argc, argv); }
