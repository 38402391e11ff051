#include <bnb/app/checkpoints.hpp>

#include "plugin.hpp"

int main(int argc, char** argv) {
  bnb::app::prefer_huge_pages();
  bnb::app::Program<bnb::cbs::Plugin> program;
  program.command(bnb::cbs::validate_command())
      .command(bnb::cbs::verify_command())
      .command(bnb::cbs::generate_command());
  program.revised_reading(bnb::cbs::reading_revisions(), {"0.3"}).checkpoints();
  return program.run(argc, argv);
}
