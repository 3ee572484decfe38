#include "common/serial_simulator.hpp"
#include "indicator/indicator_program.hpp"
#include "sim/indicator/indicators.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

std::vector<sim::Load> parse_loads(std::string_view /*what*/, std::string_view text) {
  std::vector<sim::Load> loads;
  for (const std::string& step : split(text, ',')) {
    const Strings parts = split(step, ':');
    loads.push_back({Decimal::require("a load", parts[0]),
                     from_seconds(parts.size() > 1 ? require_real("a load's time", parts[1], 0.01, 1e6) : 2)});
  }
  return loads;
}

enum class RecordForm { base, repeater, epelsa };

class IndicatorSimulator : public SerialSimulator {
 public:
  IndicatorSimulator() {
    scales_.capacity = {30, 0};
    scales_.unit_weight = {0, 3};
  }

  void declare(Options& options) override {
    const Choice<Printer> printers{{"c4", Printer::c4}, {"ec301", Printer::ec301}};
    options.value("mode", "NAME", mode_, modes(), "request (the default), continuous, automatic or network");
    options.value("address", "LIST", addresses_, address_list,
                  "the scales on the line, such as 1-32; it implies network mode");
    const Choice<RecordForm> forms{
        {"base", RecordForm::base}, {"repeater", RecordForm::repeater}, {"epelsa", RecordForm::epelsa}};
    options.value("record", "base|repeater|epelsa", form_, forms,
                  "the record to send (default base); epelsa is a narrower repeater record that ends with ETX");
    options.value("printer", "c4|ec301", scales_.printer, printers, "send that label for each weighing");
    options.value("weight", "KG", scales_.loads.front().weight, weight_value,
                  "a load that stays (default 1.250); its decimals are the display's");
    options.value("loads", "KG:SECONDS,...", loads_, Custom<std::vector<sim::Load>>{parse_loads},
                  "loads one after the other; the last stays");
    options.flag("repeat", scales_.repeat, "begin the loads again after the last");
    options.value("settling", "SECONDS", settling_, in_seconds(),
                  "how long a load sways (default 0.5 with --loads, else 0)");
    options.value("capacity", "KG", scales_.capacity, weight_value, "default 30");
    options.value("tare", "KG", scales_.tare, weight_value, "the tare at the start");
    options.value("unit-weight", "GRAMS", scales_.unit_weight, weight_value, "count pieces of this weight");
    options.value("article", "N", scales_.article, WholeNumber{0, 999}, "the labels' article code");
    SerialSimulator::declare(options);
  }

  void run(Job& job) override {
    scales_.mode = mode_.value_or(addresses_ ? Mode::network : Mode::request);
    scales_.repeater = form_ != RecordForm::base;
    scales_.epelsa = form_ == RecordForm::epelsa;
    if (addresses_) scales_.addresses = *addresses_;
    if (loads_) scales_.loads = *loads_;
    scales_.repeat = scales_.repeat && loads_;
    scales_.settling = settling_.value_or(loads_ ? 500ms : 0ms);
    scales_.ledger = open_ledger();
    sim::deviate(scales_, sim::indicator_deviations(), deviations());
    sim::Indicators indicators(scales_, real_clock().now());
    serve(job, indicators, {});
  }

 private:
  sim::IndicatorOptions scales_;
  RecordForm form_ = RecordForm::base;
  std::optional<Mode> mode_;
  std::optional<std::vector<int>> addresses_;
  std::optional<std::vector<sim::Load>> loads_;
  std::optional<Duration> settling_;
};

}  // namespace

Tool indicator_sim() {
  return {.name = "indicator-sim",
          .summary = "simulate weight indicators",
          .usages = {"--pty PATH", "--listen ADDRESS:PORT"},
          .details = R"(
It prints 'ready' once it listens. Tare needs a stable load above the present tare. Zero needs a stable load within 2 %
of the capacity, and no tare. Above the capacity, or below zero, it shows dashes. In network mode scale N weighs
N - 1 divisions more than the load. The ledger gets each load that comes to rest.)" +
                     sim::describe(sim::indicator_deviations()),
          .example =
              "indicator-sim --pty scale --mode continuous --loads 0:1,1.250:3,0:1,0.480:3 --repeat &\nindicator-read "
              "--port scale --mode continuous --stable",
          .program = program<IndicatorSimulator>()};
}

}  // namespace shopwire::app
