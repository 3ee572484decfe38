#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "maxima/blocking.hpp"
#include "maxima/ticket_erasing.hpp"
#include "maxima/ticket_reading.hpp"
#include "maxima/ticket_saver.hpp"

// The scale's side of a collection: what is read when, and the blocking and erasing.

namespace shopwire::maxima {
namespace {

/// A round is repeated if somebody has sold since the lines were read.
constexpr int most_rounds = 6;

class Collection {
 public:
  Collection(TicketFile& tickets, Journal& journal, const CollectOptions& options)
      : tickets_(tickets), journal_(journal), options_(options), saver_(tickets, journal, options) {}

  void run() {
    try {
      collect();
    } catch (Error& error) {
      if (error.kind != Failure::unsaved && !misreading()) saver_.keep_partial(lines(), error);
      release_after(error);
      throw;
    }
    release();
  }

 private:
  const std::vector<Record>& lines() const { return reading_.lines(); }

  void collect() {
    saver_.prepare();
    read_on();
    saver_.save(lines());
    journal_.create_output();
    if (options_.range.first > 0 && has_line(tickets_, 0)) refuse_to_erase("before", options_.range.first);
    if (lines().empty()) return saver_.forget_saved();
    require_all_in_range();

    saver_.note_blocked();
    for (int round = 0; round < most_rounds; ++round) {
      // The second round is for what was sold before the block. Any later one shows that staff have unblocked.
      if (round != 1) block(tickets_.exchange(), tickets_.source());
      if (round > 0) read_what_has_changed();
      if (lines().empty() || erase()) return saver_.forget_saved();
    }
    fail(Exit::no_result, strf("{} goes on selling although it is blocked", tickets_.source()),
         "Run the same command again when the shop is quiet; the lines already saved are not repeated");
  }

  std::optional<Misreading> misreading() const { return misreading_of(lines(), tickets_.types()); }
  Reporter& reporter() const { return options_.reporter != nullptr ? *options_.reporter : no_reporter(); }

  void read_on() {
    reading_.read_on();
    if (const auto nonsense = misreading(); nonsense && !std::exchange(is_misread_, true))
      require_understood(nonsense, tickets_.source().str(), options_.force, reporter());
    shown_.rewind();
    for (const Record& line : lines()) {
      if (options_.on_line && tickets_.fits_columns(line) && shown_.add(chars_of(line.data))) options_.on_line(line);
    }
  }

  void read_what_has_changed() {
    read_on();
    if (reading_.next() > options_.range.last) saver_.save(lines());
    require_all_in_range();
  }

  void require_all_in_range() {
    if (reading_.next() > options_.range.last && tickets_.find(reading_.next()))
      refuse_to_erase("after", options_.range.last);
  }

  bool erase() {
    saver_.save_last(lines());
    if (options_.before_erase) options_.before_erase();
    const bool is_erased = at_place("the tickets are saved, but may not be erased",
                                    [&] { return erase_saved_tickets(tickets_, reading_.in_scale()); });
    if (is_erased && options_.on_erased) options_.on_erased(lines());
    return is_erased;
  }

  [[noreturn]] void refuse_to_erase(std::string_view side, int line) const {
    fail(Exit::no_result,
         strf("{} has ticket lines {} line {}, and erasing would clear those too, so nothing was erased",
              tickets_.source(), side, line),
         "Run it again with a range that covers them all; the lines already saved are not repeated");
  }

  void unblock_if_ours() {
    const Uninterruptible see_it_through;
    if (saver_.left_blocked() && !options_.keep_blocked) unblock(tickets_.exchange(), tickets_.source());
  }

  void release() {
    try {
      unblock_if_ours();
    } catch (Error& error) {
      error.advice = "Run the same command again to unblock it";
      saver_.note_still_blocked();
      fail_at("the tickets are saved and erased, but the section may still be blocked", error);
    }
    saver_.finish();
  }

  void release_after(Error& error) {
    if (failure_of([&] { unblock_if_ours(); })) {
      error.cause += "; the section may still be blocked";
      error.advice = "Run the same command again: it unblocks the section, and repeats no line";
      return;
    }
    saver_.note_unblocked();
  }

  TicketFile& tickets_;
  Journal& journal_;
  const CollectOptions& options_;
  TicketSaver saver_;
  TicketReading reading_{tickets_, options_.range, reporter()};
  SavedSet shown_{""};
  bool is_misread_ = false;
};

}  // namespace

void prepare_collection(Journal& journal, const Network& network, Destination from) {
  const std::string device = TicketDevice::of(network, from).name();
  if (TicketState::from(journal.recall(device), from).vendors == TicketState::Vendors::free)
    journal.require_writable(device);
}

void collect_tickets(TicketFile& tickets, Journal& journal, const CollectOptions& options) {
  tickets.exchange().require_writable(tickets.source());
  Collection(tickets, journal, options).run();
}

}  // namespace shopwire::maxima
