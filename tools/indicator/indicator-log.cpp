#include <map>
#include <utility>

#include "indicator/indicator_program.hpp"
#include "indicator/record_log.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

struct LogOptions {
  bool settled = false;
  Decimal empty{};
  bool stable = false;
  std::optional<Duration> interval;
  RunLimit limit;
};

class Logger {
 public:
  Logger(Job& job, Setup setup, const LogOptions& options)
      : job_(job),
        setup_(std::move(setup)),
        options_(options),
        log_(job, job.arguments[0], with_time(reading_layout()), setup_.port, options.limit) {}

  void run() {
    keep_connected(job_, setup_.port, options_.limit, [&](Line& line) {
      job_.console.note(strf("logging from {}", setup_.port.name));
      Indicator scales(line, setup_.settings);
      while (!done()) take_round(scales);
    });
    log_.finish();
    // An operator who weighed nothing is no fault, but an indicator that never spoke when it should, or was never
    // understood, is.
    if (!heard_ && options_.limit.time_is_up() && (mode() != Mode::automatic || last_failure_))
      throw last_failure_.value_or(Error(Exit::silent, "the indicator sent nothing", "Check its cable and --mode"));
  }

 private:
  Mode mode() const { return setup_.settings.mode; }
  bool done() const { return log_.full() || options_.limit.time_is_up(); }

  void take_round(Indicator& scales) {
    log_.catch_up();
    job_.activity("indicator", setup_.port).save_when_due();
    const Instant next_round = real_clock().now() + options_.interval.value_or(options_.settled ? 100ms : 1000ms);
    for (const int address : setup_.addresses) {
      if (!done()) take_one(scales, address);
    }
    const bool we_ask = mode() == Mode::request || mode() == Mode::network;
    if (we_ask && !done()) real_clock().sleep_until(std::min(next_round, options_.limit.end));
  }

  void take_one(Indicator& scales, int address) {
    try {
      // Silence is no fault in automatic mode, and short waits let the log catch up between two weighings.
      const Duration wait = mode() == Mode::automatic ? 1s : setup_.settings.timeout;
      const auto reading = scales.next_record(address, std::min(options_.limit.end, real_clock().now() + wait));
      if (!reading && (mode() == Mode::automatic || done())) return;
      if (!reading) scales.fail_silent(address);
      heard_ = true;
      complaints_.erase(address);
      // In automatic mode each record is a load of its own, and the empty pan is never reported.
      if (mode() == Mode::automatic) filters_.clear();
      const bool wanted = options_.settled ? filters_.try_emplace(address, options_.empty).first->second.take(*reading)
                                           : reading->stable || !options_.stable;
      if (!wanted || !reading->weight) return;
      log_.add(with_time(reading->row()));
      job_.activity("indicator", setup_.port).gave_record(address);
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
      last_failure_ = error;
      if (std::exchange(complaints_[address], error.cause) != error.cause) job_.console.warn(error.cause);
    }
  }

  Job& job_;
  Setup setup_;
  LogOptions options_;
  RecordLog log_;
  std::map<int, SettleFilter> filters_;
  std::map<int, std::string> complaints_;
  std::optional<Error> last_failure_;
  bool heard_ = false;
};

class Log : public IndicatorProgram {
  void declare(Options& options) override {
    options.flag("settled", log_.settled,
                 "log once for each load, when it has come to rest; the scale must be empty between loads");
    options.value("empty", "WEIGHT", log_.empty, weight_value,
                  "with --settled: up to this weight the scale counts as empty (default 0)");
    options.flag("stable", log_.stable, "log stable weights only");
    options.value("interval", "SECONDS", log_.interval, in_seconds(),
                  "between requests (default 1, or 0.1 with --settled)");
    log_.limit.declare_count(options);
    log_.limit.declare_duration(options);
    options.format();
    IndicatorProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    log_.limit.start();
    Logger(job, setup(job), log_).run();
  }

  LogOptions log_;
};

}  // namespace

Tool indicator_log() {
  return {.name = "indicator-log",
          .summary = "append each weighing to a file, with its time",
          .usages = {"FILE"},
          .details = R"(
It runs until --count, --duration or a signal, and waits for a port that has been unplugged. Records of dashes are not
logged. If it falls behind a continuous stream, it skips to the present. FILE may be - for standard output.

Columns:
)" + describe(with_time(reading_layout())),
          .example = "indicator-log weights.csv --port /dev/ttyUSB0 --mode continuous --settled",
          .program = program<Log>()};
}

}  // namespace shopwire::app
