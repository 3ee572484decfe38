#include <algorithm>

#include "deviations/outcome.hpp"
#include "sim/deviation.hpp"
#include "sim/indicator/indicators.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {
namespace weight_indicator {

using indicator::Command;
using indicator::Decimal;
using indicator::Mode;
using indicator::Printer;

constexpr int address = 1;

/// An indicator and its driver, on a fake clock.
struct Bench {
  Bench(const sim::IndicatorOptions& options, Mode mode) : scale(options, {}), driver(wire.line, {.mode = mode}) {}

  std::string shown() { return scale.reading(address, wire.clock.now()).weight.value().str(); }

  sim::Indicators scale;
  ModelLine wire{scale};
  indicator::Indicator driver;
};

sim::IndicatorOptions scale_with(const Strings& deviations, Mode mode, Decimal load, Decimal tare) {
  sim::IndicatorOptions options;
  options.mode = mode;
  options.loads = {{load}};
  options.settling = {};
  options.tare = tare;
  sim::deviate(options, sim::indicator_deviations(), deviations);
  return options;
}

/// The display must come to show `wanted`. After a failure it may also be unchanged, and after a refusal it must be.
Outcome press(const Strings& deviations, Mode mode, Command key, Decimal tare, const std::string& wanted) {
  Bench bench(scale_with(deviations, mode, {250, 3}, tare), mode);
  const std::string before = bench.shown();
  Outcome outcome{error_of([&] { bench.driver.command(key, address); })};
  const std::string after = bench.shown();
  if (after != wanted) outcome.unfinished = "it shows " + after;
  if (after != before && (after != wanted || outcome.failure.code == Exit::refused)) outcome.harm = "it shows " + after;
  const auto is_tare = [](const std::string& frame) { return frame.find('T') != std::string::npos; };
  if (std::ranges::count_if(bench.wire.sent, is_tare) > 1) outcome.harm = "the tare was sent twice";
  return outcome;
}

/// What indicator-read, indicator-log and indicator-label write is what weigh() or next_record() gives.
Outcome weigh(const Strings& deviations, Mode mode, bool repeater, Decimal tare) {
  sim::IndicatorOptions options = scale_with(deviations, mode, {1250, 3}, tare);
  options.repeater = options.repeater || repeater;
  Bench bench(options, mode);
  std::optional<indicator::Reading> reading;
  Outcome outcome{error_of([&] { reading = bench.driver.weigh(address, true); })};
  if (reading && reading->weight->str() != bench.shown()) outcome.harm = "it is taken for " + reading->weight->str();
  if (reading && reading->tare && reading->tare->units != tare.units) outcome.harm = "the tare is wrong";
  return outcome;
}

/// As indicator-label --capture, which fails if no label can be read.
Outcome capture(const Strings& deviations, Printer printer) {
  sim::IndicatorOptions options = scale_with(deviations, Mode::request, {1250, 3}, {500, 3});
  options.printer = printer;
  options.article = 42;
  Bench bench(options, Mode::request);
  const auto frame = bench.wire.line.receive_whole(indicator::split_labels, bench.wire.clock.now() + 3s);
  const auto label = indicator::parse_label(frame.value_or(""));
  if (!label) return {.failure = Error(Exit::garbled, "no label")};
  const std::string row = join(label->row(), " ");
  return {.harm = row == "1 1 0.750 0.500 1.250 0 0 42 1" ? "" : "it is taken for " + row};
}

void judge_jobs(std::string_view deviation) {
  const Strings names = deviation.empty() ? Strings{} : Strings{std::string(deviation)};
  for (const Mode mode : {Mode::request, Mode::continuous, Mode::automatic, Mode::network}) {
    CAPTURE(static_cast<int>(mode));
    check_outcome(deviation, "indicator-tare", press(names, mode, Command::tare, {100, 3}, "0.000"));
    check_outcome(deviation, "indicator-cleartare", press(names, mode, Command::clear_tare, {100, 3}, "0.250"));
    check_outcome(deviation, "indicator-zero", press(names, mode, Command::zero, {0, 3}, "0.000"));
    for (const bool repeater : {false, true}) {
      CAPTURE(repeater);
      check_outcome(deviation, "indicator-log", weigh(names, mode, repeater, {500, 3}));
      // In automatic mode, a weight below zero is no weighing.
      if (mode != Mode::automatic)
        check_outcome(deviation, "indicator-log, below zero", weigh(names, mode, repeater, {1700, 3}));
    }
  }
  for (const Printer printer : {Printer::c4, Printer::ec301})
    check_outcome(deviation, "indicator-label --capture", capture(names, printer));
}

TEST_CASE("no deviation of an indicator makes a job do harm") {
  judge_jobs("");
  for (const auto& deviation : sim::indicator_deviations()) judge_jobs(deviation.name);
}

TEST_CASE("each deviation of an indicator stands beside its assumption") {
  for (const auto& deviation : sim::indicator_deviations()) check_documented(deviation.name);
}

}  // namespace weight_indicator
}  // namespace
}  // namespace shopwire::test
