#include "close/close.hpp"

#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "close/close_draft.hpp"
#include "close/close_note.hpp"
#include "close/collected_note.hpp"
#include "close/day_reading.hpp"
#include "maxima/grand_total.hpp"
#include "maxima/scale_clock.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;
using Stage = CloseNote::Stage;

/// A round is repeated if somebody sold during it, or if the grand total got no answer.
constexpr int most_rounds = 6;
/// A reading is repeated if something other than a sale has changed the scale. If that goes on, the shop must wait.
constexpr int readings_while_selling = 3;
constexpr int most_readings = 6;
/// The longest that we expect a datagram to be on its way.
constexpr Duration longest_delay = 2s;

void unblock_after(Error& failure, Exchange& exchange, Destination section, const Path& state_folder) {
  const Uninterruptible see_it_through;
  if (failure_of([&] { unblock(exchange, section); })) {
    failure.cause += "; the section may still be blocked";
    return;
  }
  // Only `failure` is reported.
  failure_of([&] {
    BlockNote(state_folder, exchange.network(), section).remove();
    CloseNote(state_folder, exchange.network(), section).set_unblocked(true);
  });
}

std::optional<ClockReading> check_clock(TicketFile& tickets, Reporter& reporter) {
  const auto clock = look_at_clock(tickets.exchange(), tickets.source());
  if (clock && clock->is_far_off()) {
    reporter.warn(strf("{0}: its clock says {1}, so its tickets have wrong times. Set it with 'wmrelw {0} --now'",
                       tickets.source(), clock->str()));
  }
  return clock;
}

class Close {
 public:
  Close(Exchange& exchange, Destination section, const CloseOptions& options, Reporter& reporter)
      : exchange_(exchange),
        section_(section),
        options_(options),
        reporter_(reporter),
        address_(exchange.network().endpoint_of(section).str()),
        note_(options.state_folder, exchange.network(), section),
        may_be_blocked_(note_.stage() >= Stage::blocked || options.only_finish) {}

  void run() {
    try {
      close();
    } catch (Error& error) {
      if (draft_ && draft_->is_pending()) error.cause += strf("; what was read is kept in {}", show(draft_->path()));
      if (may_be_blocked_ || (tickets_ && is_blocked_by_user()))
        unblock_after(error, exchange_, section_, options_.state_folder);
      if (error.code == Exit::interrupted) error.advice.clear();
      if (is_misread_ && !options_.force) throw;
      error.advice +=
          strf("{}Running wmclose again finishes the close, and repeats nothing", error.advice.empty() ? "" : ". ");
      throw;
    }
    const Uninterruptible see_it_through;
    if (may_be_blocked_) at_place("the section may still be blocked", [&] { unblock(exchange_, section_); });
    BlockNote(options_.state_folder, exchange_.network(), section_).remove();
    note_.remove();
  }

 private:
  enum class Goal { finish, close_all };

  CloseDraft& draft() { return draft_.value(); }
  TicketFile& tickets() { return tickets_.value(); }
  CollectedNote collected() const { return {options_.state_folder, exchange_.network(), section_}; }
  bool is_blocked_by_user() const {
    return result_or(true, [&] { return BlockNote(options_.state_folder, exchange_.network(), section_).holds(); });
  }
  Path copies_folder() const { return options_.copies != nullptr ? options_.copies->folder() : Path(); }

  void close() {
    const Path folder = real_path(options_.folder);
    // A close is finished in the folder where it was saved.
    if (note_.stage() >= Stage::blocked && note_.folder() != folder && file_info(note_.folder())) {
      draft_.emplace(note_.folder(), section_.number, exchange_.network().lock_wait);
      if (draft().is_pending()) close_in(note_.folder(), Goal::finish);
    }
    if (options_.only_finish && published_ > 0) return;
    if (options_.only_finish && note_.stage() == Stage::none && !file_info(folder)) return;
    make_folder(folder);
    if (!can_write_in(folder)) fail(Exit::output, strf("this user cannot write in the folder {}", show(folder)));
    draft_.emplace(folder, section_.number, exchange_.network().lock_wait);
    if (note_.stage() == Stage::saved && !draft().is_pending()) {
      warn_of_missing_draft();
      note_.set(Stage::blocked);
    }
    const bool begun = draft().is_pending() || (note_.stage() != Stage::none && !draft().was_just_published());
    if (begun || !options_.only_finish) close_in(folder, options_.only_finish ? Goal::finish : Goal::close_all);
  }

  void warn_of_missing_draft() {
    reporter_.warn(
        strf("{}: the unfinished close that was saved in {} is gone. If that folder was moved, run wmclose on "
             "it too; its sales may then be repeats",
             section_, show(note_.folder())));
  }

  void close_in(const Path& folder, Goal goal) {
    note_.begin(folder, copies_folder());
    if (!tickets_) {
      tickets_.emplace(exchange_, section_);
      exchange_.require_writable(section_);
      if (options_.copies != nullptr) options_.copies->prepare(tickets());
      clock_ = check_clock(tickets(), reporter_);
    }
    goal_ = goal;
    for (int round = 0; round < most_rounds; ++round) {
      if (try_to_close()) return;
    }
    if (silence_) fail_at("at the grand total", *silence_);
    fail(Exit::no_result, strf("{} goes on selling although it is blocked", section_));
  }

  /// Leaves the section blocked, with `reading_` up to date. Returns the scale's count of grand totals.
  int read_day() {
    const auto on_misreading = [this](const Misreading& misreading) {
      if (!std::exchange(is_misread_, true)) require_understood(misreading, section_.str(), options_.force, reporter_);
    };
    for (int readings = 0; readings < most_readings; ++readings) {
      if (readings < readings_while_selling) let_sell();
      reading_.emplace(tickets(), reporter_, on_misreading).read();
      const TicketSums saved(draft().lines_followed_by({}, section_), tickets());
      reading_->read_names(saved.vendors, saved.plus);
      const int counter = block_again();
      if (reading_->update()) return counter;
      if (reading_->is_outrun()) readings = std::max(readings, readings_while_selling - 1);
    }
    fail(Exit::no_result, strf("the tickets and totals of {} were different each time that they were read", section_),
         "Make sure that nobody unblocks it and sells during the close");
  }

  /// One round. It returns false if another is needed, which takes up the draft as a new run would.
  bool try_to_close() {
    CloseDraft::Scale scale{address_, read_day()};
    Day day = reading_->day();
    if (draft().is_pending() && !take_up_draft(day, scale)) {
      publish();
      if (goal_ == Goal::finish) return true;
    }

    const Records read = day.ticket_lines;
    const Records in_scale = reading_->lines_in_scale();
    const Records unsaved = draft().unsaved(read, tickets());
    day.ticket_lines = draft().lines_followed_by(unsaved, section_);
    const bool has_sales = draft().is_pending() || !day.ticket_lines.empty() || day.has_totals();
    if (!has_sales && read.empty()) {
      if (options_.copies != nullptr && goal_ == Goal::close_all)
        options_.copies->save_day_without_sales(render_close(day, {}, options_.style, tickets()));
      return true;
    }
    warn_of_memory(day, static_cast<int>(in_scale.size()));
    // Without sales, the scale only has lines that are in an earlier close, and they just need erasing.
    const CloseFiles files = has_sales ? save(std::move(day), unsaved, std::move(scale)) : CloseFiles{};
    if (options_.copies != nullptr) options_.copies->save(read, files);
    // Saving has taken a while. Staff may have unblocked the section meanwhile, or the scale may have restarted.
    block_again();
    if (!(in_scale.empty() || erase_saved_tickets(tickets(), in_scale))) return false;
    const Uninterruptible see_it_through;
    draft().note_erased();
    if (options_.copies != nullptr) options_.copies->note_erased();
    return !has_sales || make_grand_total(reading_->day());
  }

  void warn_of_memory(const Day& day, int lines) {
    const Network& network = exchange_.network();
    if ((!day.has_wrapped && !network.is_nearly_full(lines)) || std::exchange(warned_of_memory_, true)) return;
    reporter_.warn(
        strf("{}: its ticket memory {}. Collect with 'wmtotik {} 0 20000 TOTIK.ASC 1' during the day, and give "
             "wmreport that file too",
             section_,
             day.has_wrapped
                 ? strf("is full at {} lines and has wrapped, so each sale drops the oldest", lines)
                 : strf("may be nearly full: it holds {} lines, and TICKET_MEMORY is {}", lines, network.ticket_memory),
             section_));
  }

  /// Runs a request, whose failure leaves a grand total that got no answer in doubt.
  template <typename Work>
  auto unless_in_doubt(const Work& work) {
    try {
      return work();
    } catch (const Error& error) {
      if (!unanswered_ || !concerns_one_device(error)) throw;
      fail(Exit::unknown_outcome, "the grand total was sent, and whether it happened is unknown: " + error.cause);
    }
  }

  /// Before a long reading. Whatever is sold then joins the close, as it does between two runs.
  void let_sell() {
    if (!may_be_blocked_) return;
    unless_in_doubt([&] { unblock(exchange_, section_); });
    may_be_blocked_ = false;
    unblocked_at_ = exchange_.clock().now();
  }

  int block_again() {
    // A late copy of our own request to unblock would let the vendors sell up to the erase.
    if (const auto then = std::exchange(unblocked_at_, {}))
      exchange_.discard(*then + std::min(longest_delay, exchange_.network().patience()) - exchange_.clock().now());
    if (note_.stage() == Stage::begun) note_.set(Stage::blocked);
    note_.set_unblocked(false);
    may_be_blocked_ = true;
    return unless_in_doubt([&] { return block(exchange_, section_).grand_totals; });
  }

  /// Returns false if a grand total has cleared all the totals of the draft, which is then a complete close. Otherwise
  /// the draft must be saved anew with what has been sold since, and `scale` gets the totals that only the draft has.
  bool take_up_draft(const Day& day, CloseDraft::Scale& scale) {
    const std::optional<Cleared> cleared = find_what_was_cleared(draft(), day, scale, tickets());
    if (!cleared) {
      reporter_.warn(
          strf("{}: the unfinished close is from the scale at {}, and is taken as it is; the next close may repeat its "
               "totals",
               section_, draft().scale().address));
    }
    if (!cleared || (cleared->vendors && cleared->plus)) return false;
    const auto in_use = [&](std::string_view name) {
      Registers totals = read_registers(draft().files(), name);
      std::erase_if(totals.records, [&](const Record& record) { return !is_in_use(totals.type, record.data); });
      return totals.records;
    };
    scale.cleared_vendors = cleared->vendors ? in_use("acvn") : draft().scale().cleared_vendors;
    scale.cleared_plus = cleared->plus ? in_use("acpl") : draft().scale().cleared_plus;
    return true;
  }

  CloseFiles save(Day day, const Records& unsaved, CloseDraft::Scale scale) {
    const int counter = scale.grand_totals;
    day.vendor_totals.add(scale.cleared_vendors);
    day.plu_totals.add(scale.cleared_plus);
    reading_->read_names(day.vendor_totals.in_use(), day.plu_totals.in_use());
    day.plus = reading_->day().plus;
    day.vendor_names = reading_->day().vendor_names;
    day.families = reading_->day().families;
    if (clock_ && clock_->scale.valid())
      day.scale_time = DateTime::from_epoch(clock_->scale.epoch() + DateTime::now().epoch() - clock_->computer.epoch());
    CloseSummary summary;
    summary.grand_totals = counter;
    summary.id = fingerprint(address_ + show(draft_name(draft().path())) + precise_time_now());
    summary.collected = collected().amount();
    summary.earlier_rates = earlier_rates(day);
    CloseFiles files = render_close(day, std::move(summary), options_.style, tickets());
    const std::string date = goal_ == Goal::finish ? note_.date() : DateTime::now().date();
    draft().save(unsaved, files, close_name(date, section_.number, counter), std::move(scale), copies_folder());
    if (note_.stage() != Stage::saved) note_.set(Stage::saved);
    warn_of_odd_records(files.odd_records);
    return files;
  }

  /// The tickets that a draft has were sold at the rates that it has.
  std::map<int, VatRates> earlier_rates(const Day& day) {
    if (!draft().is_pending() || !file_info(draft().files() / vat_rates_file)) return {};
    CloseSummary saved = CloseSummary::read(draft().files());
    const VatRates rates = rates_in(read_registers(draft().files(), "iva"));
    if (!rates.empty() && rates != rates_in(day.vat_rates))
      saved.earlier_rates.try_emplace(static_cast<int>(saved.tickets), rates);
    return saved.earlier_rates;
  }

  void warn_of_odd_records(const Strings& names) {
    if (names.empty()) return;
    reporter_.warn(strf("{}{}: the columns cannot show all of it, so the close has its bytes in a .hex file",
                        names.front(), names.size() > 1 ? strf(", and {} more", names.size() - 1) : ""));
  }

  /// It is sent once in each round. If the samples do not show that it has happened, the next round reads everything
  /// and finds out.
  bool make_grand_total(const Day& day) {
    Samples samples(exchange_, section_);
    samples.add(day.vendor_totals.type, day.vendor_totals.records);
    samples.add(day.plu_totals.type, day.plu_totals.records);
    bool sent = false;
    const auto look = [&] {
      if (sent && !unanswered_) return samples.look_after_acknowledgement(reporter_);
      if (sent) return samples.size() == 0 ? Contents::different : samples.look();
      return reading_->totals_changed() ? Contents::different : look_at_tickets(tickets(), {});
    };
    const auto send = [&] {
      sent = true;
      goal_ = Goal::finish;
      const Step step{.request = Request::grand_total(clears_vendors | clears_plus), .resend = Resend::never};
      unanswered_ = true;
      const bool refused = exchange_.ask(section_, step).refused();
      unanswered_ = false;
      if (refused) fail_refused(section_, "the grand total");
      may_be_blocked_ = false;
    };
    try {
      const Erased result =
          erase_and_check({.look = look, .send_once = send, .tries = 1, .time_to_erase = exchange_.network().timeout},
                          exchange_.clock());
      if (result == Erased::ignored) fail_not_cleared(section_);
      if (result != Erased::yes) return false;
    } catch (const Error& error) {
      if (!unanswered_ || (error.code != Exit::silent && error.code != Exit::garbled)) throw;
      silence_ = error;
      return false;
    }
    publish();
    return true;
  }

  void publish() {
    // The warnings come first, so that a kill cannot leave a close complete and its difference never mentioned.
    const CloseSummary summary = CloseSummary::read(draft().files());
    if (!summary.differences.empty() && (summary.collected == 0 || summary.collected != summary.shortfall())) {
      reporter_.warn(strf("{}: the tickets differ from the scale's totals: {}. Both are saved as the scale gave them",
                          section_, summary.differences));
    }
    if (!draft().copies().empty()) {
      if (CloseCopies::replaces_recent_totals(draft().copies())) {
        reporter_.warn(
            strf("{}: this is the second close within hours. {} and {} get only its totals, while {} may have the "
                 "tickets of both. "
                 "The earlier one's totals are in {}",
                 section_, vendor_totals_file, plu_totals_file, tickets_file,
                 show(last_published_.empty() ? folder_of(draft().path()) : last_published_)));
      }
      CloseCopies::publish_totals(draft().copies());
    }
    // From here on, a draft that is missing is no longer worth a warning.
    note_.set(Stage::blocked);
    last_published_ = draft().publish();
    collected().remove();
    ++published_;
    unanswered_ = false;
  }

  Exchange& exchange_;
  Destination section_;
  const CloseOptions& options_;
  Reporter& reporter_;
  std::string address_;
  CloseNote note_;
  bool may_be_blocked_;
  std::optional<TicketFile> tickets_;
  std::optional<CloseDraft> draft_;
  std::optional<DayReading> reading_;
  std::optional<ClockReading> clock_;
  std::optional<Instant> unblocked_at_;
  Goal goal_ = Goal::close_all;
  bool unanswered_ = false;  ///< This run has sent a grand total, and does not know yet whether it happened.
  bool is_misread_ = false;
  bool warned_of_memory_ = false;
  std::optional<Error> silence_;
  int published_ = 0;
  Path last_published_;
};

}  // namespace

void close_day(Exchange& exchange, Destination section, const CloseOptions& options, Reporter& reporter) {
  std::optional<Close> close;
  try {
    close.emplace(exchange, section, options, reporter);
  } catch (Error& error) {
    release_unfinished_close(exchange, section, options, error);
    throw;
  }
  close->run();
}

void rehearse_close(Exchange& exchange, Destination section, bool force, Reporter& reporter) {
  TicketFile tickets(exchange, section);
  check_clock(tickets, reporter);
  sample_sales(tickets,
               [&](const Misreading& misreading) { require_understood(misreading, section.str(), force, reporter); });
}

Path copies_of_unfinished_close(const Network& network, Destination section, const CloseOptions& options) {
  const CloseNote note(options.state_folder, network, section);
  return note.copies().empty() ? CloseDraft::copies_of(options.folder, section.number) : note.copies();
}

bool may_need_release(const Network& network, Destination section, const CloseOptions& options) {
  // A note that cannot be read may say so too.
  return options.only_finish ||
         result_or(true, [&] { return CloseNote(options.state_folder, network, section).stage() >= Stage::blocked; });
}

void release_unfinished_close(Exchange& exchange, Destination section, const CloseOptions& options, Error& failure) {
  if (may_need_release(exchange.network(), section, options))
    unblock_after(failure, exchange, section, options.state_folder);
}

}  // namespace shopwire::sales
