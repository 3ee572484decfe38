#include "indicator/indicator_program.hpp"
#include "indicator/kinds.hpp"
#include "indicator/scale_line.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

class KeyPresser : public IndicatorProgram {
 public:
  explicit KeyPresser(Command command) : command_(command) {}

  void declare(Options& options) override {
    options.dry_run();
    IndicatorProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 0);
    const Setup chosen = setup(job);
    if (job.options.dry_run)
      return job.console.note(strf("dry run: would send {} to {}", static_cast<char>(command_), chosen.port.name));
    ScaleLine line(job, chosen);
    for_each_device(chosen.addresses, [&](int address) { line.scales().command(command_, address); });
  }

 private:
  Command command_;
};

}  // namespace

Tool key_presser(std::string_view name, indicator::Command command, std::string_view summary) {
  return {.name = std::string(name),
          .summary = std::string(summary),
          .usages = {"[OPTIONS]"},
          .details = command == Command::tare ? "Each tare adds to the last, so it is sent only once: without a clear "
                                                "answer the code is 9. A refusal is code 6."
                                              : "It is sent again after silence. A refusal is code 6.",
          .example = strf("{} --port /dev/ttyUSB0", name),
          .program = program<KeyPresser>(command)};
}

}  // namespace shopwire::app
