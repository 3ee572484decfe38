#include "cli/indicator/settings.hpp"
#include "cli/serial_simulator.hpp"
#include "cli/tools.hpp"
#include "sim/indicator/indicators.hpp"

namespace shopwire::cli {
namespace {

using indicator::Decimal;

std::vector<sim::Load> read_loads(const Context& context) {
  std::vector<sim::Load> loads;
  for (const std::string& step : split(context.option("loads").text(), ',')) {
    const Strings parts = split(step, ':');
    loads.push_back({Decimal::require("a load", parts[0]),
                     from_seconds(parts.size() > 1 ? require_real("a load's time", parts[1], 0.01, 1e6) : 2)});
  }
  return loads;
}

void run_indicator_sim(Context& context) {
  sim::IndicatorOptions options;
  const auto weight = [&](std::string_view name, const char* otherwise) {
    return Decimal::require(strf("--{}", name), context.option(name).text(otherwise));
  };
  options.mode = read_indicator_mode(context.option("mode"),
                                     context.has("address") ? indicator::Mode::network : indicator::Mode::request);
  if (context.has("printer"))
    options.printer = context.option("printer").choice({"c4", "ec301"}, indicator::Printer::c4);
  options.repeater = context.option("record").choice({"base", "repeater"}, 0) == 1;
  options.addresses = require_int_list("--address", context.option("address").text("1"), 1, indicator::last_address);
  options.loads = context.has("loads") ? read_loads(context) : std::vector<sim::Load>{{weight("weight", "1.250")}};
  options.repeat = context.has("repeat") && context.has("loads");
  options.settling = context.option("settling").seconds(0, context.has("loads") ? 500ms : 0ms);
  options.capacity = weight("capacity", "30");
  options.tare = weight("tare", "0");
  options.unit_weight = weight("unit-weight", "0.000");
  options.article = context.option("article").integer(0, 999, 1);
  options.ledger = open_ledger(context);
  sim::Indicators indicators(options, real_clock().now());
  run_serial_simulator(context, indicators, {});
}

}  // namespace

Tool indicator_sim() {
  return {.name = "indicator-sim",
          .summary = "simulate weight indicators",
          .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
          .details =
              "It prints 'ready' once it listens. Tare needs a stable load above the present tare. Zero needs a stable "
              "load within 2 % of the "
              "capacity, and no tare. Above the capacity, or 2 % below zero, it shows dashes. In network mode scale N "
              "weighs N - 1 divisions "
              "more than the load. The ledger gets each load that comes to rest.",
          .example =
              "indicator-sim --pty scale --mode continuous --loads 0:1,1.250:3,0:1,0.480:3 --repeat &\nindicator-read "
              "--port scale --mode continuous --stable",
          .options = Options{{"mode", "NAME", "request (the default), continuous, automatic or network"},
                             {"address", "LIST", "the scales on the line, such as 1-32; it implies network mode"},
                             {"record", "base|repeater", "the record to send (default base)"},
                             {"printer", "c4|ec301", "send that label for each weighing"},
                             {"weight", "KG", "a load that stays (default 1.250); its decimals are the display's"},
                             {"loads", "KG:SECONDS,...", "loads one after the other; the last stays"},
                             {"repeat", "", "begin the loads again after the last"},
                             {"settling", "SECONDS", "how long a load sways (default 0.5 with --loads, else 0)"},
                             {"capacity", "KG", "default 30"},
                             {"tare", "KG", "the tare at the start"},
                             {"unit-weight", "GRAMS", "count pieces of this weight"},
                             {"article", "N", "the labels' article code"}} +
                     serial_simulator_options(),
          .run = run_indicator_sim};
}

}  // namespace shopwire::cli
