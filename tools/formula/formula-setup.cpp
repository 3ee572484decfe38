#include "formula/formula_program.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class Setup : public FormulaProgram {
  void declare(Options& options) override {
    constexpr WholeNumber satellites{new_satellite, last_address};
    options.value("id", "N", address_, satellites,
                  "the address to give it, 101-199 (default its own, or 101 for a new one)");
    options.value("from", "N", present_, satellites, "its present address (default 100)");
    options.value("terminals", "FIRST-LAST", terminals_, terminal_range,
                  "the terminals that it serves (default TERMINALS; or 1-3 if it gets a new address or speed)");
    options.value("delays", "D1,D2,D3,D4", delays_, radio_delays, "in ms (default DELAYS, or 12,2,7,50)");
    options.value("counts", "C1,C2,C3,C4", counts_, Text{}, "the delays in its own unit, such as 0375,0062,0219,1250");
    options.value("new-baud", "N", baud_, WholeNumber{9600, 38400}, "9600, 19200 or 38400 (default the line's)");
    options.flag("force", force_, "set it up even if it holds records");
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 0);
    const int address = std::max(address_.value_or(present_), new_satellite + 1);
    const SatelliteSetup setup = plan(job, address);
    const std::string result = describe(address, setup);
    if (setup.mode == SatelliteMode::immediate) require_free_for_immediate(job);
    if (job.options.dry_run) return job.console.note(strf("dry run: satellite {} would become {}", present_, result));
    Connection connection = connect(job, present_);
    if (!force_) require_empty_satellite(connection.exchange(), present_, record_copy(job, present_), job.console);
    require_free_address(connection.exchange(), present_, address);
    set_up_satellite(connection.exchange(), present_, setup);
    job.console.note(strf("it is now {}; switch it off and on", result));
  }

  SatelliteSetup plan(const Job& job, int address) const {
    const std::string section = device_name(address);
    const auto& own = keys_of<SatelliteKeys>();
    const auto terminals = terminals_ ? terminals_ : job.config.get(own.terminals, section);
    SatelliteSetup setup{.timings = counts_ ? counted_timings_command("--counts", *counts_)
                                            : timings_command(delays_ ? *delays_ : job.config.get(own.delays, section)),
                         .mode = job.config.get(own.mode, section),
                         .starts_polling = job.config.get(own.polling, section)};
    if (address == present_ && !baud_ && !terminals) return setup;
    const int baud = baud_ ? *baud_ : result_or(SatelliteProgram{}.baud, [&] { return speed_to_keep(port(job).line); });
    setup.program = {address, baud, terminals.value_or(TerminalRange{})};
    setup.program->check();
    return setup;
  }

  static std::string describe(int address, const SatelliteSetup& setup) {
    std::string text = device_name(address);
    if (const auto& program = setup.program) {
      text +=
          strf(" at {} baud, for terminals {} to {}", program->baud, program->terminals.first, program->terminals.last);
    } else {
      text += ", with the speed and the terminals that it had";
    }
    if (setup.mode == SatelliteMode::immediate) text += ", in immediate mode";
    return setup.starts_polling ? text : text + ", with its radio left as it was";
  }

  std::optional<int> address_;
  std::optional<int> baud_;
  bool force_ = false;
  int present_ = new_satellite;
  std::optional<TerminalRange> terminals_;
  std::optional<Delays> delays_;
  std::optional<std::string> counts_;
};

}  // namespace

Tool formula_setup() {
  return {.name = "formula-setup",
          .summary = "configure a new satellite",
          .usages = {"[--id N] [--terminals FIRST-LAST]"},
          .details = R"(
It sets the mode, the radio's timings and polling, and then the address. MODE and POLLING in its [satellite N] count.
A new satellite answers at 100, so connect one at a time. The defaults are those of the manual's example. The code is
7 if it holds records, or if another satellite answers at the new address.)",
          .example = "formula-setup --port /dev/ttyUSB0 --id 102 --terminals 1-8",
          .program = program<Setup>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
