#include "cli/formula/settings.hpp"
#include "cli/scan.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

Layout found_layout() {
  return {{.name = "id", .width = 3, .min = 1, .max = last_address},
          {"kind", 9, Kind::text},
          {"state", 8, Kind::text},
          {"name", 16, Kind::text},
          {"line", 10, Kind::text}};
}

void run_find(Context& context) {
  Settings settings = read_formula_settings(context);
  settings.timeout = context.option("timeout").seconds(0.001, 100ms);
  Scan scan{read_formula_port(context),
            {},
            require_int_list("--id", context.option("id").text("1-199"), 1, last_address),
            found_layout(),
            {}};
  for (const int baud : context.has("all-speeds") ? std::vector{9600, 19200, 38400, 4800, 2400, 1200}
                                                  : std::vector{scan.port.line.baud}) {
    scan.settings.insert(scan.settings.end(), {{baud, 8, Parity::mark}, {baud, 7, Parity::even}});
  }
  scan.probe = [&](Line& line, int address) {
    Exchange exchange(line, settings);
    exchange.settings().retries = 0;
    const auto text_of = [&](std::string_view command) {
      return printable(replace_all(replace_all(exchange.ask(address, command), "<", ""), ">", ""));
    };
    Row row{std::to_string(address), is_satellite(address) ? "satellite" : "terminal", text_of("5"), ""};
    exchange.settings().retries = settings.retries;
    try {
      row.back() = text_of("8");
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
    }
    return row;
  };
  run_scan(context, scan);
}

void run_setup(Context& context) {
  context.expect_arguments(0, 0);
  const int present = context.option("from").integer(new_satellite, last_address, new_satellite);
  const int address = std::max(context.option("id").integer(new_satellite, last_address, 101), 101);
  const Setting range = context.option("terminals").or_else(device_setting(context, address, "TERMINALS"));
  const Setting timings = context.option("delays").or_else(device_setting(context, address, "DELAYS"));
  const SatelliteProgram program{address, context.option("new-baud").integer(9600, 38400, 9600),
                                 TerminalRange::require(range.source, range.text("1-3"))};
  const Delays delays = require_delays(timings.source, timings.text("12,2,7,50"));
  program.command();
  const std::string result = strf("satellite {} at {} baud, for terminals {} to {}", address, program.baud,
                                  program.terminals.first, program.terminals.last);
  if (context.has("dry-run")) return context.note(strf("dry run: satellite {} would become {}", present, result));
  set_up_satellite(FormulaLink(context, present).exchange(), present, program, delays);
  context.note(strf("it is now {}; switch it off and on", result));
}

}  // namespace

Tool formula_find() {
  return formula_tool({.name = "formula-find",
                       .summary = "list the terminals and satellites on a line; it changes nothing",
                       .usages = {"[--id LIST]"},
                       .details = "It asks each address for its state, at 8M1 and then at 7E1, and waits 0.1 s for "
                                  "each. All addresses take about 40 s.\n\nColumns:\n" +
                                  describe(found_layout()),
                       .example = "formula-find --port /dev/ttyUSB0 --id 1-10,100-105",
                       .options = {{"id", "LIST", "the addresses to try (default 1-199)"},
                                   {"all-speeds", "", "try 1200 to 38400 baud"},
                                   format_option},
                       .run = run_find});
}

Tool formula_setup() {
  return formula_tool(
      {.name = "formula-setup",
       .summary = "configure a new satellite",
       .usages = {"[--id N] [--terminals FIRST-LAST]"},
       .details =
           "It sets network mode, the radio's timings and polling, and then the address. A new satellite answers at "
           "100, so connect one "
           "at a time. The defaults are those of the satellite manual's example. Download a used satellite first.",
       .example = "formula-setup --port /dev/ttyUSB0 --id 102 --terminals 1-8",
       .options = {{"id", "N", "the address to give it, 101-199 (default 101)"},
                   {"from", "N", "its present address (default 100)"},
                   {"terminals", "FIRST-LAST", "the terminals that it serves (default TERMINALS, or 1-3)"},
                   {"delays", "D1,D2,D3,D4", "in ms (default DELAYS, or 12,2,7,50)"},
                   {"new-baud", "N", "9600, 19200 or 38400"},
                   dry_run_option},
       .run = run_setup});
}

}  // namespace shopwire::cli
