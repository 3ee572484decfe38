#include "sales/close.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "maxima/closing.hpp"
#include "sales/close_draft.hpp"
#include "sales/close_note.hpp"

namespace shopwire::sales {
namespace {

using namespace maxima;
using Stage = CloseNote::Stage;

constexpr int clear_vendors_and_plus = 3;
/// A round is repeated if somebody sold during it, or if the erase or the grand total got no answer.
constexpr int most_rounds = 6;

void unblock_after(Error& failure, Exchange& exchange, Destination section, const Path& state_folder) {
  const Uninterruptible see_it_through;
  try {
    unblock(exchange, section);
  } catch (const Error&) {
    failure.cause += "; the section may still be blocked";
    return;
  }
  try {
    BlockNote(state_folder, exchange.network(), section).remove();
  } catch (const Error&) {
    return;  // The failure that is being reported came first.
  }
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
      if (may_be_blocked_) unblock_after(error, exchange_, section_, options_.state_folder);
      if (error.code == Exit::interrupted) error.advice.clear();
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
             section_.str(), show(note_.folder())));
  }

  void close_in(const Path& folder, Goal goal) {
    note_.begin(folder, copies_folder());
    if (!tickets_) {
      tickets_.emplace(exchange_, section_);
      exchange_.require_writable(section_);
      if (options_.copies != nullptr) options_.copies->prepare(tickets());
    }
    goal_ = goal;
    if (note_.stage() == Stage::begun) note_.set(Stage::blocked);
    for (int round = 0; round < most_rounds; ++round) {
      if (try_to_close()) return;
    }
    if (silence_) fail_at("at the erase or the grand total", *silence_);
    fail(Exit::no_result, strf("{} goes on selling although it is blocked", section_.str()));
  }

  /// One round. It returns false if another is needed, which takes up the draft as a new run would.
  bool try_to_close() {
    const int counter = block_again();
    const int published_before = published_;
    const auto is_finished = [&] { return published_ > published_before && goal_ == Goal::finish; };
    if (draft().is_erased() && draft().scale().address == address_ && draft().scale().grand_totals != counter)
      publish();
    if (is_finished()) return true;
    Day day = read_sales(tickets());
    if (draft().is_pending() && !scale_still_has_draft(day, counter)) publish();
    if (is_finished()) return true;

    const Records in_scale = day.ticket_lines;
    const Records unsaved = draft().unsaved(in_scale, tickets());
    day.ticket_lines = draft().lines_followed_by(unsaved, section_);
    const bool has_sales = draft().is_pending() || !day.ticket_lines.empty() || day.has_totals();
    if (!has_sales && in_scale.empty()) {
      if (options_.copies != nullptr && goal_ == Goal::close_all)
        options_.copies->save_day_without_sales(render_close(day, counter, options_.style, tickets()));
      return true;
    }
    // Without sales, the scale only has lines that are in an earlier close, and they just need erasing.
    const CloseFiles files = has_sales ? save(day, unsaved, counter) : CloseFiles{};
    if (options_.copies != nullptr) options_.copies->save(in_scale, files);
    // Reading has taken a while. Staff may have unblocked the section meanwhile, or the scale may have restarted.
    if (block_again() != counter || tickets_changed(in_scale, tickets())) return false;
    check_stop();
    const Uninterruptible see_it_through;
    if (!in_scale.empty() && !is_answered([&] { tickets().erase_once(); })) return false;
    draft().note_erased();
    if (options_.copies != nullptr) options_.copies->note_erased();
    return !has_sales || (!totals_changed(day, tickets()) && !tickets_changed({}, tickets()) && make_grand_total());
  }

  int block_again() {
    may_be_blocked_ = true;
    try {
      return block(exchange_, section_).grand_totals;
    } catch (const Error& error) {
      if (!unanswered_ || !concerns_one_device(error)) throw;
      fail(Exit::unknown_outcome, "the grand total was sent, and whether it happened is unknown: " + error.cause);
    }
  }

  /// Whether the scale's totals still include those of the draft. If so, the draft must be saved anew with what has
  /// been sold since. If not, a grand total has cleared them, and the draft is a complete close.
  bool scale_still_has_draft(const Day& day, int counter) {
    const CloseDraft::Scale& then = draft().scale();
    const Records unsaved = draft().unsaved(day.ticket_lines, tickets());
    const Amounts since = TicketSums(unsaved, tickets().types()).by_vendor;
    const Amounts totals = day.vendor_totals.column("total");
    Amounts both = then.vendor_totals;
    for (const auto& [vendor, amount] : since) both[vendor] += amount;
    std::erase_if(both, [](const auto& entry) { return entry.second == 0; });
    // The money is the best witness, since no manual says just what moves the counter.
    if (!then.vendor_totals.empty() && (totals == both || totals == since)) return totals == both;
    const bool same_scale = then.address == address_ || unsaved.size() < day.ticket_lines.size();
    if (!same_scale) {
      reporter_.warn(
          strf("{}: the unfinished close is from the scale at {}, and is taken as it is; the next close may repeat its "
               "totals",
               section_.str(), then.address));
    }
    return same_scale && counter == then.grand_totals && sum_of(day.vendor_totals.column("clients")) >= then.clients;
  }

  CloseFiles save(Day& day, const Records& unsaved, int counter) {
    read_the_rest(day, {day.ticket_lines, tickets().types()}, tickets());
    CloseFiles files = render_close(day, counter, options_.style, tickets());
    const std::string date = goal_ == Goal::finish ? note_.date() : DateTime::now().date();
    draft().save(unsaved, files, close_name(date, section_.number, counter),
                 {address_, counter, day.vendor_totals.column("total"), sum_of(day.vendor_totals.column("clients"))},
                 copies_folder());
    if (note_.stage() != Stage::saved) note_.set(Stage::saved);
    warn_of_odd_records(files.odd_records);
    return files;
  }

  void warn_of_odd_records(const Strings& names) {
    if (names.empty()) return;
    reporter_.warn(strf("{}{}: the columns cannot show all of it, so the close has its bytes in a .hex file",
                        names.front(), names.size() > 1 ? strf(", and {} more", names.size() - 1) : ""));
  }

  /// The erase and the grand total are never sent twice blindly, since staff may have sold while we waited. Without an
  /// answer, the next round finds out from the scale what has happened.
  bool is_answered(const std::function<void()>& send_once) {
    try {
      send_once();
    } catch (const Error& error) {
      if (error.code != Exit::silent && error.code != Exit::garbled) throw;
      silence_ = error;
      return false;
    }
    return true;
  }

  bool make_grand_total() {
    const Step step{.request = Request::grand_total(clear_vendors_and_plus), .resend = Resend::never};
    if (!is_answered([&] { exchange_.demand(section_, step, "the grand total"); })) {
      unanswered_ = true;
      goal_ = Goal::finish;
      return false;
    }
    may_be_blocked_ = false;
    publish();
    return true;
  }

  void publish() {
    // The warnings come first, so that a kill cannot leave a close complete and its difference never mentioned.
    const CloseSummary summary = CloseSummary::read(draft().files());
    if (!summary.differences.empty()) {
      reporter_.warn(strf("{}: the tickets differ from the scale's totals: {}. Both are saved as the scale gave them",
                          section_.str(), summary.differences));
    }
    if (!draft().copies().empty()) {
      if (!last_published_.empty()) {
        reporter_.warn(
            strf("{}: this run made two closes. {} and {} get the later one's totals; the earlier one's are in {}",
                 section_.str(), vendor_totals_file, plu_totals_file, show(last_published_)));
      }
      CloseCopies::publish_totals(draft().copies());
    }
    // From here on, a draft that is missing is no longer worth a warning.
    note_.set(Stage::blocked);
    last_published_ = draft().publish();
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
  Goal goal_ = Goal::close_all;
  bool unanswered_ = false;  ///< This run has sent a grand total, and does not know yet whether it happened.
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

Path copies_of_unfinished_close(const Network& network, Destination section, const CloseOptions& options) {
  const CloseNote note(options.state_folder, network, section);
  return note.copies().empty() ? CloseDraft::copies_of(options.folder, section.number) : note.copies();
}

bool may_need_release(const Network& network, Destination section, const CloseOptions& options) {
  try {
    return options.only_finish || CloseNote(options.state_folder, network, section).stage() >= Stage::blocked;
  } catch (const Error&) {
    return true;  // There is a note that cannot be read.
  }
}

void release_unfinished_close(Exchange& exchange, Destination section, const CloseOptions& options, Error& failure) {
  if (may_need_release(exchange.network(), section, options))
    unblock_after(failure, exchange, section, options.state_folder);
}

}  // namespace shopwire::sales
