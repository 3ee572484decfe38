#include "dct/dct_program.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

class LoadRoutine : public DctProgram {
  void declare(Options& options) override {
    declare_address(options);
    options.allow_assumed();
    options.dry_run();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    const std::string targets = addresses(job);
    const Routine routine = read_routine(job.arguments[0], may_load_routine(job));
    if (job.options.dry_run)
      return job.console.note(strf("dry run: the routine needs {} paragraphs", routine.paragraphs()));
    DctConnection connection(job, *this);
    for_each_terminal(targets, [&](char address) {
      connection.service().while_out(address,
                                     [&] { load_routine(connection.exchange(), address, routine, job.console); });
    });
  }
};

}  // namespace

Tool dct_cfr() {
  return {.name = "dct-cfr",
          .summary = "relocate a custom function routine and load it",
          .usages = {"FILE.EXE --allow-assumed"},
          .details = R"(
FILE.EXE is a DOS program. The order of bytes in the commands, and the jump to its entry point, are assumed. --dry-run
only checks the file. If the transaction file has all the free memory, load the routine with dct-load and plan.ini
instead.)",
          .example = "dct-cfr ROUTINE.EXE --address a --allow-assumed",
          .program = program<LoadRoutine>()};
}

}  // namespace shopwire::app
