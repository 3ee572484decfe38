#include "dct/dct_program.hpp"
#include "dct/files.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

class Dump : public DctProgram {
  void declare(Options& options) override {
    declare_address(options);
    options.format();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 2);
    const char file = require_file(job.arguments[0], "0123456789ae");
    const std::string targets = addresses(job);
    if (targets.size() > 1) fail(Exit::usage, "a dump is of one terminal");
    const std::string name = job.argument(1, "-");
    const OutputStyle style = job.files().style(name);
    const Layout layout{{.name = "record", .kind = Kind::text}};
    Output output(name, job.console);
    const Strings records = read_records(DctConnection(job, *this).exchange(), targets[0], file, job.console);
    output.write(style.header(layout));
    for (const std::string& record : records) output.write(style.record(layout, {shown_text(record)}));
    output.commit();
  }
};

}  // namespace

Tool dct_dump() {
  return {.name = "dct-dump",
          .summary = "write one of a terminal's files as text",
          .usages = {"N [FILE]"},
          .details = R"(
N is 0 to 9, a or e. The text has a record on each line, as dct-load takes it, and goes to standard output unless FILE
is given. Reading file 9 leaves its transactions in the terminal.)",
          .example = "dct-dump 2 badges.txt --address a",
          .program = program<Dump>()};
}

}  // namespace shopwire::app
