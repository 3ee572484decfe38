#include "common/scan.hpp"
#include "formula/formula_program.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

Layout found_layout() {
  return {{.name = "id", .width = 3, .min = 1, .max = last_address},
          {"kind", 9, Kind::text},
          {"state", 8, Kind::text},
          {"name", 16, Kind::text},
          {"line", 10, Kind::text}};
}

Row identify(Line& line, const Settings& settings, int address, Reporter& reporter) {
  Exchange exchange(line, settings);
  exchange.settings().retries = 0;
  const auto answer_to = [&](Command command) {
    return printable(replace_all(replace_all(exchange.send(address, command), "<", ""), ">", ""));
  };
  Row row{std::to_string(address), is_satellite(address) ? "satellite" : "terminal", "", ""};
  const auto is_terminal_silent = [&](const Error& error) { return !is_satellite(address) && is_silence(error); };
  if (failure_of([&] { row[2] = answer_to(Command::state); }, is_terminal_silent)) {
    row.back() = answer_to(Command::model);
    reporter.note(strf("{} does not tell its state; if that stays so, it needs RESET_INDEX=0", device_name(address)));
    return row;
  }
  exchange.settings().retries = settings.retries;
  failure_of([&] { row.back() = answer_to(Command::model); }, concerns_one_device);
  return row;
}

class Find : public FormulaProgram {
  void declare(Options& options) override {
    options.value("id", "LIST", addresses_, number_list<1, last_address>, "the addresses to try (default 1-199)");
    options.flag("all-speeds", all_speeds_, "try 1200 to 38400 baud");
    options.format();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    Settings quick = settings(job);
    if (!job.options.timeout && !job.config.is_set(keys().timeout)) quick.timeout = 100ms;
    Scan scan{port(job), {}, addresses_, found_layout(), [&](Line& line, int address) {
                return identify(line, quick, address, job.console);
              }};
    for (const LineSettings& form : known_forms)
      scan.settings.push_back({scan.port.line.baud, form.data_bits, form.parity});
    if (all_speeds_) scan.settings = at_usual_speeds(known_forms);
    run_scan(job, scan);
  }

  std::vector<int> addresses_ = require_int_list("", "1-199", 1, last_address);
  bool all_speeds_ = false;
};

}  // namespace

Tool formula_find() {
  return {.name = "formula-find",
          .summary = "list the terminals and satellites on a line; it changes nothing",
          .usages = {"[--id LIST]"},
          .details = R"(
It asks each address for its state, and a silent terminal for its model too, at 8M1 and then at 7E1. It waits 0.1 s for
each answer, unless TIMEOUT is set. All addresses then take about a minute.

Columns:
)" + describe(found_layout()),
          .example = "formula-find --port /dev/ttyUSB0 --id 1-10,100-105",
          .program = program<Find>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
