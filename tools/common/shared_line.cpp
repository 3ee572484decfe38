#include "common/shared_line.hpp"

#include <utility>

#include "base/waiting.hpp"
#include "common/serial.hpp"

namespace shopwire::app {
namespace {

/// However many jobs wait, the poller has the line for so long between two of them.
constexpr Duration pollers_share = 150ms;
constexpr Duration between_looks = 20ms;
/// A poller may be waiting for a silent device, so it is given that long whatever LOCK_WAIT says.
constexpr Duration time_to_lend = 5s;
constexpr Duration brief_loan = 300ms;

/// A full terminal takes about half as long at 9600 baud, since it may be read three times.
constexpr Duration longest_download = 60min;

std::unique_ptr<FileLock> take_after_download(const LineTurns& turns, Duration wait) {
  for (const Instant end = real_clock().now() + longest_download;;) {
    try {
      return turns.take(wait);
    } catch (const Error& error) {
      if (error.kind != Failure::in_use || !turns.shows(PollerSign::downloading) || real_clock().now() >= end) throw;
      wait = std::max(wait, time_to_lend);
    }
  }
}

std::unique_ptr<FileLock> take_turn(const LineTurns& turns, const PortOptions& port, Duration wait, JobLength length) {
  const Instant end = real_clock().now() + wait;
  for (auto turn = take_after_download(turns, wait);;
       turn = turns.take(std::max(end - real_clock().now(), time_to_lend))) {
    if (length == JobLength::brief || !turns.shows(PollerSign::lends_for_commands)) return turn;
    turn.reset();
    if (real_clock().now() >= end)
      fail(Failure::in_use, Exit::port,
           strf("the port {} is in use by a poller whose answer program is running", port.name));
    real_clock().sleep(2 * pollers_share);
  }
}

}  // namespace

std::unique_ptr<FileLock> take_line(Job& job, const PortOptions& port, JobLength length) {
  const LineTurns turns(port);
  if (!turns.shows(PollerSign::running)) return take_turn(turns, port, port.lock_wait, length);
  if (turns.shows(PollerSign::never_lends)) {
    fail(Failure::in_use, Exit::port,
         strf("the port {} is in use by a job for a satellite in immediate mode, or an indicator in automatic mode. It "
              "cannot lend the port, because the records sent meanwhile would be lost",
              port.name),
         "Stop that job at a time when nobody scans or weighs, or use another mode");
  }
  if (length == JobLength::any && turns.shows(PollerSign::lends_briefly)) {
    fail(Failure::in_use, Exit::port,
         strf("the port {} is in use by a poller for a terminal in the purely interactive mode. It cannot lend the "
              "port for a long job, because that terminal discards a transaction that has to wait",
              port.name),
         "Stop the poller at a time when nobody clocks, or use the interactive-buffered mode");
  }
  auto turn = take_turn(turns, port, std::max(port.lock_wait, time_to_lend), length);
  job.lender = PollerNote::read(job, port);
  return turn;
}

std::function<void()> line_returner(const PortOptions& port, std::unique_ptr<FileLock>& turn, Line& line) {
  const LineTurns turns(port);
  if (!turns.shows(PollerSign::lends_briefly)) return {};
  return [port, turns, &turn, &line, due = real_clock().now() + brief_loan]() mutable {
    if (real_clock().now() < due) return;
    line.close();
    turn.reset();
    // The poller is already waiting, so it comes first.
    turn = turns.take(std::max(port.lock_wait, time_to_lend));
    line.reopen(port);
    due = real_clock().now() + brief_loan;
  };
}

SharedLine::SharedLine(Job& job, std::string family, PortOptions port, const RunLimit& limit, bool once, bool lends,
                       State note)
    : job_(job),
      family_(std::move(family)),
      port_(std::move(port)),
      limit_(limit),
      once_(once),
      lends_(lends),
      for_borrowers_(std::move(note)),
      turns_(port_) {
  if (once_) {
    turn_ = take_line(job_, port_, JobLength::brief_collection);
  } else {
    signs_[PollerSign::running] = turns_.show(PollerSign::running, port_.lock_wait);
    note_.emplace(job_, port_, for_borrowers_);
    turn_ = turns_.take(std::max(port_.lock_wait, time_to_lend));
  }
  if (!once_ && !lends_) signs_[PollerSign::never_lends] = turns_.show(PollerSign::never_lends, time_to_lend);
  line_journal_ = open_line_journal(job_, family_, port_);
}

void SharedLine::open(PolledOutput& output) {
  Journal::Options options =
      journal_options(job_, output.framing, line_journal_, once_ ? OnOutage::fail : OnOutage::wait);
  options.outage = output.outage;
  options.opens_when_it_can = std::exchange(output.was_open, true);
  output.journal.emplace(to_path(output.file), std::move(options), job_.console);
}

Journal& SharedLine::journal_for(const std::string& file, const Framing& framing) {
  PolledOutput& output = outputs_[real_path(to_path(file))];
  if (!output.journal) {
    output.file = file;
    output.framing = framing;
    open(output);
  }
  return *output.journal;
}

void SharedLine::lend_only_briefly(bool wanted) {
  if (!wanted) signs_.erase(PollerSign::lends_briefly);
  if (wanted && !once_ && !signs_.contains(PollerSign::lends_briefly))
    signs_[PollerSign::lends_briefly] = turns_.show(PollerSign::lends_briefly, time_to_lend);
}

void SharedLine::give_up() {
  for (auto& [path, output] : outputs_) {
    if (output.journal) output.outage = output.journal->outage();
    output.journal.reset();
  }
  line_journal_.reset();
  job_.activity(family_, port_).save();
  turn_.reset();
}

/// An adapter that was plugged in again may be another device behind the same link.
void SharedLine::show_signs() {
  if (std::exchange(turns_, LineTurns(port_)) == turns_) return;
  turn_.reset();
  for (auto& [sign, lock] : signs_) lock = turns_.show(sign, port_.lock_wait);
  note_.emplace(job_, port_, for_borrowers_);
}

void SharedLine::take_back() {
  const WaitNotices none(no_reporter());  // It has lent the line on purpose.
  for (bool is_logged = false;; real_clock().sleep(250ms)) {
    try {
      show_signs();
      if (!turn_) turn_ = turns_.take(limit_.end - real_clock().now());
      if (!line_journal_) line_journal_ = open_line_journal(job_, family_, port_, Warn::no);
      for (auto& [path, output] : outputs_) {
        if (!output.journal) open(output);
      }
      next_look_ = real_clock().now() + pollers_share;
      return;
    } catch (Error& error) {
      if (error.code == Exit::interrupted) throw;
      if (limit_.time_is_up()) throw TimeIsUp();
      error.cause += "; polling goes on when that is mended";
      if (!std::exchange(is_logged, true)) log_outage(job_, limit_, error);
    }
  }
}

void SharedLine::note_activity() {
  std::string trouble;
  for (const auto& [path, output] : outputs_) {
    if (output.journal && output.journal->outage()) trouble = output.file + " cannot be written";
  }
  Activity& activity = job_.activity(family_, port_);
  activity.set_pending(Activity::whole_line, "output", trouble);
  activity.save_when_due();
}

bool SharedLine::is_wanted(bool for_commands) {
  const Instant now = real_clock().now();
  if (now < next_look_) return false;
  note_activity();
  // A job that has borrowed the line cannot lend it on, since its lender would take it.
  if ((!once_ || (for_commands && !job_.lender)) && lends_ && turns_.is_wanted()) return true;
  next_look_ = now + between_looks;
  return false;
}

void SharedLine::run(const std::function<void(Line&, const Lending&)>& work) {
  const auto serve = [&](Line& line) {
    const auto lend = [&] {
      line.close();
      give_up();
      take_back();
      line.reopen(port_);
      next_look_ = real_clock().now() + pollers_share;
    };
    const auto lend_for_commands = [&] {
      const auto sign = turns_.show(PollerSign::lends_for_commands, time_to_lend);
      lend();
    };
    const auto show_download = [&] { return once_ ? nullptr : turns_.show(PollerSign::downloading, time_to_lend); };
    work(line, {[this] { return is_wanted(false); }, lend, [this] { note_activity(); },
                [this] { return is_wanted(true); }, lend_for_commands, show_download});
  };
  if (once_) {
    Line line = Line::open(port_, job_.trace);
    return serve(line);
  }
  // Without its port, the poller holds up no other job. The journal of immediate mode may hold records in memory.
  const auto while_away = [&] {
    if (lends_) give_up();
  };
  try {
    keep_connected(job_, port_, limit_, serve, {[this] { take_back(); }, while_away});
  } catch (const TimeIsUp&) {
    return;
  }
  for (auto& [path, output] : outputs_) {
    if (output.journal) end_collecting(limit_, *output.journal);
  }
}

}  // namespace shopwire::app
