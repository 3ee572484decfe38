#include "formula/formula_program.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class Setup : public FormulaProgram {
  void declare(Options& options) override {
    constexpr WholeNumber satellites{new_satellite, last_address};
    options.value("id", "N", program_.address, satellites, "the address to give it, 101-199 (default 101)");
    options.value("from", "N", present_, satellites, "its present address (default 100)");
    options.value("terminals", "FIRST-LAST", terminals_, terminal_range,
                  "the terminals that it serves (default TERMINALS, or 1-3)");
    options.value("delays", "D1,D2,D3,D4", delays_, radio_delays, "in ms (default DELAYS, or 12,2,7,50)");
    options.value("new-baud", "N", program_.baud, WholeNumber{9600, 38400}, "9600, 19200 or 38400");
    options.flag("force", force_, "set it up even if it holds records");
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 0);
    program_.address = std::max(program_.address, new_satellite + 1);
    const std::string section = device_name(program_.address);
    const auto& own = keys_of<SatelliteKeys>();
    program_.terminals = terminals_ ? *terminals_ : job.config.get(own.terminals, section).value_or(TerminalRange{});
    const Delays delays = delays_ ? *delays_ : job.config.get(own.delays, section);
    program_.check();
    const std::string result = strf("{} at {} baud, for terminals {} to {}", section, program_.baud,
                                    program_.terminals.first, program_.terminals.last);
    if (job.options.dry_run) return job.console.note(strf("dry run: satellite {} would become {}", present_, result));
    Connection connection = connect(job, present_);
    if (!force_) require_empty_satellite(connection.exchange(), present_, record_copy(job, present_), job.console);
    set_up_satellite(connection.exchange(), present_, program_, delays);
    job.console.note(strf("it is now {}; switch it off and on", result));
  }

  SatelliteProgram program_;
  bool force_ = false;
  int present_ = new_satellite;
  std::optional<TerminalRange> terminals_;
  std::optional<Delays> delays_;
};

}  // namespace

Tool formula_setup() {
  return {.name = "formula-setup",
          .summary = "configure a new satellite",
          .usages = {"[--id N] [--terminals FIRST-LAST]"},
          .details = R"(
It sets network mode, the radio's timings and polling, and then the address. A new satellite answers at 100, so connect
one at a time. The defaults are those of the satellite manual's example. A satellite that holds records is refused.)",
          .example = "formula-setup --port /dev/ttyUSB0 --id 102 --terminals 1-8",
          .program = program<Setup>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
