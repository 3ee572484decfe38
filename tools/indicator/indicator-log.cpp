#include <map>
#include <utility>

#include "cli/indicator/settings.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace indicator;

class Logger {
 public:
  explicit Logger(Context& context)
      : context_(context),
        job_(read_indicator_job(context)),
        asks_(job_.settings.mode == Mode::request || job_.settings.mode == Mode::network),
        interval_(context.option("interval").seconds(0, context.has("settled") ? 100ms : 1000ms)),
        empty_(Decimal::require("--empty", context.option("empty").text("0"))),
        end_(end_of_duration(context)),
        log_(context, context.arguments()[0], with_time(reading_layout()), job_.port) {}

  void run() {
    keep_connected(context_, job_.port, end_, [&](Line& line) {
      context_.note(strf("logging from {}", job_.port.name));
      Indicator scales(line, job_.settings);
      while (!done()) {
        log_.catch_up();
        const Instant next_round = real_clock().now() + interval_;
        for (const int address : job_.addresses) {
          if (!done()) take_one(scales, address);
        }
        if (asks_ && !done()) real_clock().sleep_until(std::min(next_round, end_));
      }
    });
    log_.finish();
    // An operator who weighed nothing is no fault, but an indicator that never spoke when it should is.
    if (!heard_ && real_clock().now() >= end_ && job_.settings.mode != Mode::automatic) {
      throw last_failure_.value_or(Error(Exit::silent, "the indicator sent nothing", "Check its cable and --mode"));
    }
  }

 private:
  bool done() const { return log_.full() || real_clock().now() >= end_; }

  void take_one(Indicator& scales, int address) {
    try {
      // Silence is no fault in automatic mode, and short waits let the log catch up between two weighings.
      const Duration wait = job_.settings.mode == Mode::automatic ? 1s : job_.settings.timeout;
      const auto reading = scales.next_record(address, std::min(end_, real_clock().now() + wait));
      if (!reading && (job_.settings.mode == Mode::automatic || done())) return;
      if (!reading) scales.fail_silent(address);
      heard_ = true;
      complaints_.erase(address);
      const bool wanted = context_.has("settled") ? filters_.try_emplace(address, empty_).first->second.take(*reading)
                                                  : reading->stable || !context_.has("stable");
      if (wanted && reading->weight) log_.add(with_time(reading->row()));
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
      last_failure_ = error;
      if (std::exchange(complaints_[address], error.cause) != error.cause) context_.warn(error.cause);
    }
  }

  Context& context_;
  IndicatorJob job_;
  bool asks_;
  Duration interval_;
  Decimal empty_;
  Instant end_;
  RecordLog log_;
  std::map<int, SettleFilter> filters_;
  std::map<int, std::string> complaints_;
  std::optional<Error> last_failure_;
  bool heard_ = false;
};

}  // namespace

Tool indicator_log() {
  return {
      .name = "indicator-log",
      .summary = "append each weighing to a file, with its time",
      .usages = {"FILE"},
      .details =
          "It runs until --count, --duration or a signal, and waits for a port that has been unplugged. Records of "
          "dashes are not logged. "
          "If it falls behind a continuous stream, it skips to the present. FILE may be - for standard "
          "output.\n\nColumns:\n" +
          describe(with_time(reading_layout())),
      .example = "indicator-log weights.csv --port /dev/ttyUSB0 --mode continuous --settled",
      .options = Options{{"settled", "",
                          "log once for each load, when it has come to rest; the scale must be empty between loads"},
                         {"empty", "WEIGHT", "with --settled: up to this weight the scale counts as empty (default 0)"},
                         {"stable", "", "log stable weights only"},
                         {"interval", "SECONDS", "between requests (default 1, or 0.1 with --settled)"},
                         count_option,
                         duration_option,
                         format_option} +
                 indicator_options(),
      .run = [](Context& context) {
        context.expect_arguments(1, 1);
        Logger(context).run();
      }};
}

}  // namespace shopwire::cli
