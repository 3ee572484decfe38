#include <map>
#include <utility>

#include "indicator/indicator_program.hpp"
#include "indicator/parcels.hpp"
#include "indicator/record_log.hpp"
#include "indicator/rounds.hpp"
#include "indicator/scale_line.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

struct LogOptions {
  bool settled = false;
  ParcelRules parcels;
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
    if (options_.settled) pans_ = result_or({}, [&] { return load_state(pans_file()); });
    const auto serve = [&](Line& line) {
      job_.console.note(strf("logging from {}", setup_.port.name));
      Indicator scales(line, setup_.settings);
      Rounds rounds(scales, real_clock(), setup_.settings, setup_.addresses);
      while (!done()) take_round(line, scales, rounds);
    };
    keep_connected(job_, setup_.port, options_.limit, serve, lender_.hooks());
    for (const auto& [address, filter] : filters_) {
      if (const auto box = filter.unfinished())
        job_.console.warn(strf(
            "scale {} has a box of {}, which is not logged unless it is still there at the next start", address, *box));
    }
    log_.finish();
    // An operator who weighed nothing is no fault, but an indicator that never spoke when it should, or was never
    // understood, is.
    if (!heard_ && options_.limit.time_is_up() && (mode() != Mode::automatic || last_failure_))
      throw last_failure_.value_or(Error(Exit::silent, "the indicator sent nothing", "Check its cable and --mode"));
  }

 private:
  Mode mode() const { return setup_.settings.mode; }
  bool done() const { return log_.full() || options_.limit.time_is_up(); }

  Path pans_file() const { return job_.config.state_folder() / safe_name("pans-" + setup_.port.name); }

  void take_round(Line& line, Indicator& scales, Rounds& rounds) {
    log_.catch_up();
    job_.activity("indicator", setup_.port).save_when_due();
    const Instant next_round = real_clock().now() + options_.interval.value_or(options_.settled ? 100ms : 1000ms);
    rounds.ask_all(options_.limit.end,
                   {[&](int address, const Reading& reading) { take(address, reading); },
                    [&](int address, const Error& error) { complain(address, error); }, [&] { return done(); }});
    const bool we_ask = mode() == Mode::request || mode() == Mode::network;
    const Instant end = we_ask ? std::min(next_round, options_.limit.end) : Instant();
    do {
      if (const Instant start = real_clock().now(); !done() && lender_.lend_if_wanted(line)) take_back(scales, start);
      if (we_ask && !done()) real_clock().sleep_until(std::min(end, real_clock().now() + stop_check_interval));
    } while (!done() && real_clock().now() < end);
  }

  void take_back(Indicator& scales, Instant lent_at) {
    scales.rejoin();
    const Duration away = real_clock().now() - lent_at;
    if (away < 2s || !options_.settled) return;
    for (auto& entry : filters_) entry.second.note_absence();
    job_.console.warn(strf("another job had the line for {:.0f} s, so parcels may be missing", to_seconds(away)));
  }

  void complain(int address, const Error& error) {
    if (const auto found = filters_.find(address); found != filters_.end() && error.code == Exit::silent)
      found->second.note_absence();
    last_failure_ = error;
    if (std::exchange(complaints_[address], error.cause) != error.cause) job_.console.warn(error.cause);
  }

  void take(int address, const Reading& reading) {
    heard_ = true;
    complaints_.erase(address);
    if (options_.settled) return take_parcel(address, reading);
    if (!reading.weight || (options_.stable && !reading.stable)) return;
    if (mode() == Mode::continuous && options_.interval) {
      if (real_clock().now() < next_record_) return;
      next_record_ = std::max(next_record_, real_clock().now() - *options_.interval / 2) + *options_.interval;
    }
    add(address, reading);
  }

  void add(int address, const Reading& reading) {
    log_.add(with_time(reading.row()));
    job_.activity("indicator", setup_.port).gave_record(address);
  }

  void take_parcel(int address, const Reading& reading) {
    // In automatic mode each record is a parcel of its own, and the empty pan is never reported.
    if (mode() == Mode::automatic) {
      if (ParcelFilter({options_.parcels.empty_up_to.value_or(Decimal{})}).take(reading)) add(address, reading);
      return;
    }
    const std::string key = std::to_string(address);
    const auto [entry, is_new] = filters_.try_emplace(address, options_.parcels);
    ParcelFilter& filter = entry->second;
    if (const auto picked = is_new ? Decimal::parse(value_of(pans_, key)) : std::nullopt) filter.expect_picked(*picked);
    const ParcelFilter before = filter;
    if (const auto parcel = filter.take(reading)) add(address, *parcel);
    if (filter.has_skipped() && !before.has_skipped())
      job_.console.note(strf("scale {} has the parcel that was logged last, so it is not logged again", address));
    if (const auto residue = filter.residue(); residue && !before.residue())
      job_.console.warn(
          strf("{} stays on scale {}, and is part of each weight. Clean the pan, or zero it", *residue, address));
    if (filter.picked() != before.picked()) remember(key, filter.picked());
  }

  /// A logger can do without the state folder.
  void remember(const std::string& key, std::optional<Decimal> picked) {
    pans_.erase(key);
    if (picked) pans_[key] = picked->str();
    failure_of([&] { save_state(pans_file(), pans_); }, {Exit::output});
  }

  Job& job_;
  Setup setup_;
  LogOptions options_;
  RecordLog log_;
  LineLender lender_{setup_, options_.limit};
  std::map<int, ParcelFilter> filters_;
  State pans_;  ///< By address, the logged parcel that is still on the scale.
  Instant next_record_;
  std::map<int, std::string> complaints_;
  std::optional<Error> last_failure_;
  bool heard_ = false;
};

class Log : public IndicatorProgram {
  void declare(Options& options) override {
    options.flag("settled", log_.settled,
                 "log once for each load, when it has come to rest; the scale must be empty between loads");
    options.flag("final", log_.parcels.takes_final_weight,
                 "as --settled, but log a box's last weight at rest, when it is lifted");
    options.value("empty", "WEIGHT", log_.parcels.empty_up_to, weight_value,
                  "with --settled: up to this weight the scale counts as empty (default 0.01, if the display has two "
                  "or three decimals)");
    options.flag("stable", log_.stable, "log stable weights only");
    options.value("interval", "SECONDS", log_.interval, in_seconds(),
                  "between requests (default 1, or 0.1 with --settled); in continuous mode, between logged records");
    log_.limit.declare_count(options);
    log_.limit.declare_duration(options);
    options.format();
    IndicatorProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    log_.settled = log_.settled || log_.parcels.takes_final_weight;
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
logged. If it falls behind a continuous stream, it skips to the present. FILE may be - for standard output. While it runs, it
lends the line to the other indicator tools, except in automatic mode.

Columns:
)" + describe(with_time(reading_layout())),
          .example = "indicator-log weights.csv --port /dev/ttyUSB0 --mode continuous --settled",
          .program = program<Log>()};
}

}  // namespace shopwire::app
