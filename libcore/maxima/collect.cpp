#include <utility>

#include "base/format.hpp"
#include "base/saved_set.hpp"
#include "base/stop.hpp"
#include "maxima/closing.hpp"
#include "maxima/tickets.hpp"

namespace shopwire::maxima {
namespace {

/// The ticket memory is a ring of at least this many lines. Near that size, a new sale may replace any line.
constexpr int ring_may_be_full = 9'900;
constexpr int most_false_ends = 3;
/// Of a datagram on its way.
constexpr Duration longest_delay = 2s;

std::chrono::milliseconds wall_time() {
  return std::chrono::duration_cast<std::chrono::milliseconds>(std::chrono::system_clock::now().time_since_epoch());
}

class Collection {
 public:
  Collection(TicketFile& tickets, Journal& journal, const CollectOptions& options)
      : tickets_(tickets),
        journal_(journal),
        options_(options),
        scale_(strf("{} {}", tickets.exchange().network().endpoint_of(tickets.source()).str(), tickets.source().str())),
        saved_(journal.get(key("saved"))),
        next_(options.range.first) {}

  void run() {
    try {
      collect();
    } catch (Error& error) {
      release_after(error);
      throw;
    }
    release();
  }

 private:
  std::string key(std::string_view what) const { return strf("tickets {} {}", scale_, what); }

  /// Right after an erase, a late copy of an old line would pass for the new line of that number.
  void outwait_last_job() {
    const std::chrono::milliseconds then(parse_integer(journal_.get(key("read at"))).value_or(0));
    const Duration delay = std::min(longest_delay, tickets_.exchange().network().patience());
    if (const auto age = wall_time() - then; age >= 0s && age < delay) tickets_.exchange().discard(delay - age);
    journal_.set(key("read at"), "");
  }

  void collect() {
    outwait_last_job();
    // In a full ring each sale moves the lines, so they can be read in order only while the vendors are blocked.
    const bool crowded = options_.range.last >= ring_may_be_full && tickets_.read(ring_may_be_full);
    if (!crowded) read_on();
    if (!options_.append && journal_.get(key("begun")).empty()) journal_.start_new_output();
    journal_.set(key("begun"), "1");
    save();
    if (options_.range.first > 0 && tickets_.read(0)) refuse_to_erase("before", options_.range.first);
    if (!crowded && next_ == options_.range.first) return saved_.clear();
    if (next_ > options_.range.last && tickets_.read(next_)) refuse_to_erase("after", options_.range.last);

    journal_.set(key("blocked"), "1");
    journal_.save();
    block(tickets_.exchange(), tickets_.source());
    if (next_ >= ring_may_be_full || first_line_changed()) {
      next_ = options_.range.first;
      saved_.rewind();
      told_.rewind();
    }
    read_to_the_true_end();
    journal_.set(key("read at"), std::to_string(wall_time().count()));
    save();
    if (options_.before_erase) options_.before_erase();
    check_stop();
    const Uninterruptible see_it_through;
    at_place("the tickets are saved, but may not be erased", [&] { tickets_.erase(); });
    saved_.clear();
  }

  /// Without the line's number, which changes when the ring moves.
  std::string identity(Record line) const {
    line.reg = 0;
    return tickets_.text(line, {});
  }

  bool first_line_changed() {
    const auto line = tickets_.read(options_.range.first);
    return !line || identity(*line) != first_line_;
  }

  void read_on() {
    for (; next_ <= options_.range.last; ++next_) {
      const auto line = tickets_.read(next_);
      if (!line) return;
      const std::string content = identity(*line);
      if (next_ == options_.range.first) first_line_ = content;
      if (saved_.add(content)) unsaved_ += tickets_.text(*line, options_.style);
      if (options_.on_line && told_.add(content)) options_.on_line(*line);
    }
  }

  /// A late copy of the refusal that ended the first pass would hide the sales made since. No one has asked for the
  /// line after it, and a ticket has at least two lines, so that one must be refused as well.
  void read_to_the_true_end() {
    for (int attempt = 0; attempt < most_false_ends; ++attempt) {
      read_on();
      const bool beyond = next_ > options_.range.last;
      if (!(beyond && tickets_.read(next_)) && (next_ >= last_register - 1 || !tickets_.read(next_ + 1))) return;
      if (beyond) {
        save();
        refuse_to_erase("after", options_.range.last);
      }
    }
    save();
    fail(Exit::garbled,
         strf("{} refuses ticket line {} but gives the next, so nothing was erased", tickets_.source().str(), next_));
  }

  [[noreturn]] void refuse_to_erase(std::string_view side, int line) const {
    fail(Exit::no_result,
         strf("{} has ticket lines {} line {}, and erasing would clear those too, so nothing was erased",
              tickets_.source().str(), side, line),
         "Run it again with a range that covers them all; the lines already saved are not repeated");
  }

  void save() {
    journal_.set(key("saved"), saved_.str());
    journal_.append(std::exchange(unsaved_, {}));
  }

  void unblock_if_ours() {
    const Uninterruptible see_it_through;
    if (!journal_.get(key("blocked")).empty() && !options_.keep_blocked)
      unblock(tickets_.exchange(), tickets_.source());
    journal_.set(key("blocked"), "");
  }

  void release() {
    journal_.set(key("saved"), saved_.str());
    try {
      unblock_if_ours();
    } catch (Error& error) {
      error.advice = "Run the same command again to unblock it";
      journal_.save();
      fail_at("the tickets are saved and erased, but the section may still be blocked", error);
    }
    journal_.set(key("begun"), "");
    journal_.save();
  }

  void release_after(Error& error) {
    try {
      unblock_if_ours();
    } catch (const Error&) {
      error.cause += "; the section may still be blocked";
      error.advice = "Run the same command again: it unblocks the section, and repeats no line";
      return;
    }
    try {
      journal_.save();
    } catch (const Error&) {
      return;  // The journal still says "blocked", which costs the next run one harmless request.
    }
  }

  TicketFile& tickets_;
  Journal& journal_;
  const CollectOptions& options_;
  std::string scale_;
  SavedSet saved_;
  int next_;
  std::string first_line_;
  std::string unsaved_;
  SavedSet told_{""};
};

}  // namespace

void collect_tickets(TicketFile& tickets, Journal& journal, const CollectOptions& options) {
  tickets.exchange().require_writable(tickets.source());
  Collection(tickets, journal, options).run();
}

}  // namespace shopwire::maxima
