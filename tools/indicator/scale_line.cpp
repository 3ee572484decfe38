#include "indicator/scale_line.hpp"

#include "base/waiting.hpp"
#include "indicator/parcels.hpp"

namespace shopwire::app {

using namespace indicator;

ScaleLine::ScaleLine(Job& job, Setup setup)
    : setup_(std::move(setup)),
      turn_(LineTurns(setup_.port).shows(PollerSign::running) ? take_line(job, setup_.port, JobLength::brief)
                                                              : nullptr),
      line_(Line::open(setup_.port, job.trace)),
      hand_back_(line_returner(setup_.port, turn_, line_)),
      scales_(line_, with_breaks(setup_.settings)) {}

Settings ScaleLine::with_breaks(Settings settings) {
  if (!hand_back_) return settings;
  settings.at_break = [this] {
    hand_back_();
    scales_.rejoin();
  };
  return settings;
}

Reading ScaleLine::next_parcel(int address, std::optional<Duration> patience) {
  const Mode mode = setup_.settings.mode;
  const Instant end = real_clock().now() + patience.value_or(RunLimit::practically_forever);
  ParcelFilter parcels({});
  parcels.skip_present_load();
  while (real_clock().now() < end) {
    const auto reading = scales_.next_record(address, std::min(end, real_clock().now() + setup_.settings.timeout));
    if (!reading && mode != Mode::automatic && real_clock().now() < end) scales_.fail_silent(address);
    // In automatic mode each record is a parcel of its own.
    if (mode == Mode::automatic) parcels = ParcelFilter({});
    if (const auto parcel = reading ? parcels.take(*reading) : std::nullopt) return *parcel;
    if (hand_back_) hand_back_();
    if (hand_back_) scales_.rejoin();
    if (mode == Mode::request || mode == Mode::network) real_clock().sleep(50ms);
  }
  fail(Exit::no_result, strf("no new parcel came to rest within {:g} s", to_seconds(patience.value_or(Duration()))));
}

void LineLender::take_turn() {
  // An adapter that was plugged in again may be another device behind the same link.
  if (const LineTurns turns(setup_.port); turns_ != turns) {
    signs_.clear();
    turns_ = turns;
    const bool lends = setup_.settings.mode != Mode::automatic;
    for (const PollerSign sign : {PollerSign::running, lends ? PollerSign::lends_briefly : PollerSign::never_lends})
      signs_.push_back(turns.show(sign, setup_.port.lock_wait));
  }
  turn_ = turns_.value().take(std::max<Duration>(setup_.port.lock_wait, 5s));
}

ConnectionHooks LineLender::hooks() {
  return {[this] { take_turn(); }, [this] { turn_.reset(); }};
}

bool LineLender::lend_if_wanted(Line& line) {
  constexpr Duration loggers_share = 300ms;
  if (setup_.settings.mode == Mode::automatic || real_clock().now() < next_look_ || limit_.time_is_up() ||
      !turns_.value().is_wanted())
    return false;
  const WaitNotices none(no_reporter());
  line.close();
  turn_.reset();
  take_turn();
  line.reopen(setup_.port);
  next_look_ = real_clock().now() + loggers_share;
  return true;
}

}  // namespace shopwire::app
