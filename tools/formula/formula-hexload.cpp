#include "formula/formula_program.hpp"
#include "formula/intel_hex.hpp"
#include "formula/record_file.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class LoadProgram : public FormulaProgram {
  void declare(Options& options) override {
    declare_id(options);
    options.allow_assumed();
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    const int address = device(job);
    if (is_satellite(address)) fail_with(ResultCode::address, Exit::usage, "a program goes to a terminal, 1 to 99");
    const Strings lines = check_intel_hex(job.files().read_text(job.arguments[0], max_terminal_file));
    if (job.options.dry_run)
      return job.console.note(strf("dry run: the file is in order, with {}", counted(lines.size(), "record")));
    if (!job.options.allow_assumed) {
      fail(Exit::usage,
           "the file is in order, but how a program is loaded is assumed, and a wrong guess could leave the terminal "
           "without one",
           "Save its data first, then pass --allow-assumed");
    }
    load_program_with_copy(connect(job, address).exchange(), address, lines, record_copy(job, address), job.console);
  }
};

}  // namespace

Tool formula_hexload() {
  return {.name = "formula-hexload",
          .summary = "load a program into a terminal",
          .usages = {"FILE.HEX [--id N] --allow-assumed"},
          .details = R"(
It checks the Intel HEX file, sends each line as a record, and starts the program. No manual prints this exchange, so it
needs --allow-assumed. Download the terminal's data first. --dry-run only checks the file.

The records that the terminal still holds are copied to TERMnn.BAK meanwhile. If it no longer gives them afterwards,
that file stays, and the code is 7.)",
          .example = "formula-hexload F734.HEX --id 1 --allow-assumed",
          .program = program<LoadProgram>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
