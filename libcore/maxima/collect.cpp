#include "base/format.hpp"
#include "base/stop.hpp"
#include "maxima/closing.hpp"
#include "maxima/ticket_saver.hpp"

// The scale's side of a collection: what is read when, and the blocking and erasing.

namespace shopwire::maxima {
namespace {

/// The ticket memory is a ring of at least this many lines. Near that size, a new sale may replace any line.
constexpr int ring_may_be_full = 9'900;
constexpr int most_false_ends = 3;

class Collection {
 public:
  Collection(TicketFile& tickets, Journal& journal, const CollectOptions& options)
      : tickets_(tickets), journal_(journal), options_(options), saver_(tickets, journal, options) {}

  void run() {
    try {
      collect();
    } catch (Error& error) {
      if (error.kind != Failure::unsaved) saver_.keep_partial(lines_, error);
      release_after(error);
      throw;
    }
    release();
  }

 private:
  int next() const { return options_.range.first + static_cast<int>(lines_.size()); }

  void collect() {
    saver_.prepare();
    // Once the ticket memory is full, each sale shifts all lines. They can then be read in order only while the vendors
    // are blocked.
    const bool crowded = options_.range.last >= ring_may_be_full && tickets_.read(ring_may_be_full);
    if (!crowded) read_on();
    saver_.save(lines_);
    journal_.create_output();
    if (options_.range.first > 0 && tickets_.read(0)) refuse_to_erase("before", options_.range.first);
    // What is saved may be forgotten only if the scale is really empty, and one stray refusal does not show that.
    if (!crowded && lines_.empty() && (!saver_.remembers_lines() || !tickets_.read(next() + 1)))
      return saver_.forget_saved();
    if (next() > options_.range.last && tickets_.read(next())) refuse_to_erase("after", options_.range.last);

    saver_.note_blocked();
    block(tickets_.exchange(), tickets_.source());
    if (next() >= ring_may_be_full || first_line_changed()) {
      lines_.clear();
      shown_.rewind();
    }
    read_to_the_true_end();
    saver_.save_last(lines_);
    if (options_.before_erase) options_.before_erase();
    check_stop();
    const Uninterruptible see_it_through;
    at_place("the tickets are saved, but may not be erased", [&] { tickets_.erase(); });
    saver_.forget_saved();
  }

  bool first_line_changed() {
    const auto line = tickets_.read(options_.range.first);
    return !line || lines_.empty() || line->data != lines_.front().data;
  }

  void read_on() {
    while (next() <= options_.range.last) {
      const auto line = tickets_.read(next());
      if (!line) return;
      lines_.push_back(*line);
      if (options_.on_line && tickets_.fits_columns(*line) && shown_.add(chars_of(line->data))) options_.on_line(*line);
    }
  }

  /// A late copy of the refusal that ended the first pass would hide the sales made since. No one has asked for the
  /// line after it, and a ticket has at least two lines, so that one must be refused as well.
  void read_to_the_true_end() {
    for (int attempt = 0; attempt < most_false_ends; ++attempt) {
      read_on();
      const bool beyond = next() > options_.range.last;
      if (!(beyond && tickets_.read(next())) && (next() >= last_register - 1 || !tickets_.read(next() + 1))) return;
      if (beyond) {
        saver_.save(lines_);
        refuse_to_erase("after", options_.range.last);
      }
    }
    saver_.save(lines_);
    fail(Exit::garbled,
         strf("{} refuses ticket line {} but gives the next, so nothing was erased", tickets_.source().str(), next()));
  }

  [[noreturn]] void refuse_to_erase(std::string_view side, int line) const {
    fail(Exit::no_result,
         strf("{} has ticket lines {} line {}, and erasing would clear those too, so nothing was erased",
              tickets_.source().str(), side, line),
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
    try {
      unblock_if_ours();
    } catch (const Error&) {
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
  std::vector<Record> lines_;  ///< Those of this pass, from the first of the range.
  SavedSet shown_{""};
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
