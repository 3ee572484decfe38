#include "common/scan.hpp"
#include "dct/dct_program.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

Layout found_layout() {
  return {{"address", 1, Kind::text},      {"in_service", 1, Kind::flag}, {"download_needed", 1, Kind::flag},
          {"transactions", 1, Kind::flag}, {"status", 12, Kind::text},    {"line", 10, Kind::text}};
}

Row identify(Line& line, const Settings& settings, char address) {
  const Status status = Exchange(line, settings).status(address);
  const auto flag = [](bool value) { return value ? "1" : "0"; };
  return {{address},
          flag(status.in_service()),
          flag(status.needs_download()),
          flag(status.transactions_wait()),
          status.text};
}

class Find : public DctProgram {
  void declare(Options& options) override {
    options.value("address", "LIST", addresses_, address_list, "the addresses to try (default all 32)");
    options.flag("all-speeds", all_speeds_, "try 1200 to 38400 baud with each parity");
    options.format();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    const Settings quick{
        .timeout = job.config.is_set(keys().timeout) ? settings(job).timeout : job.options.timeout.value_or(150ms),
        .retries = 0};
    Scan scan{port(job), {}, {addresses_.begin(), addresses_.end()}, found_layout(), [&](Line& line, int address) {
                return identify(line, quick, static_cast<char>(address));
              }};
    if (all_speeds_) scan.settings = at_usual_speeds(usual_forms);
    run_scan(job, scan);
  }

  std::string addresses_{all_addresses};
  bool all_speeds_ = false;
};

}  // namespace

Tool dct_find() {
  return {.name = "dct-find",
          .summary = "list the terminals on a line; it changes nothing",
          .usages = {"[--address LIST]"},
          .details = "It asks each address for its status, and never polls.\n\nColumns:\n" + describe(found_layout()),
          .example = "dct-find --port /dev/ttyUSB0",
          .program = program<Find>()};
}

}  // namespace shopwire::app
