#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "maxima/closing.hpp"
#include "maxima/ticket_state.hpp"
#include "maxima/tickets.hpp"
#include "store/journal.hpp"
#include "store/partial_file.hpp"

namespace shopwire::maxima {
namespace {

using Vendors = TicketState::Vendors;

/// The ticket memory is a ring of at least this many lines. Near that size, a new sale may replace any line.
constexpr int ring_may_be_full = 9'900;
constexpr int most_false_ends = 3;
/// Of a datagram on its way.
constexpr Duration longest_delay = 2s;
/// Each line has its ticket's number and minute, so no two scales have this many in common.
constexpr std::size_t lines_that_prove_identity = 20;

/// What another journal remembers about a scale that may be this one.
struct Namesake {
  Journal::Elsewhere where;
  TicketDevice device;
  TicketState state;
};

class Collection {
 public:
  Collection(TicketFile& tickets, Journal& journal, const CollectOptions& options)
      : tickets_(tickets),
        journal_(journal),
        options_(options),
        device_(TicketDevice::of(tickets.exchange().network(), tickets.source())),
        state_(TicketState::from(journal.recall(device_.name()), tickets.source())),
        partial_(journal.name(), tickets.source().str(), options.style.framing(ticket_layout())),
        must_unblock_(state_.vendors == Vendors::blocked_by_us) {}

  void run() {
    try {
      collect();
    } catch (Error& error) {
      if (error.kind != Failure::unsaved) partial_.keep(unsaved_text(), error);
      release_after(error);
      throw;
    }
    release();
  }

 private:
  struct Line {
    Record record;
    std::string text;  ///< Empty if it fits no columns.
  };

  int next() const { return options_.range.first + static_cast<int>(lines_.size()); }

  void collect() {
    find_namesakes();
    journal_.require_writable(device_.name());
    outwait_last_job();
    // Once the ticket memory is full, each sale shifts all lines. They can then be read in order only while the vendors
    // are blocked.
    const bool crowded = options_.range.last >= ring_may_be_full && tickets_.read(ring_may_be_full);
    if (!crowded) read_on();
    save(state_);
    journal_.create_output();
    if (options_.range.first > 0 && tickets_.read(0)) refuse_to_erase("before", options_.range.first);
    // What is saved may be forgotten only if the scale is really empty, and one stray refusal does not show that.
    if (!crowded && lines_.empty() && (state_.saved.size() == 0 || !tickets_.read(next() + 1))) return forget_saved();
    if (next() > options_.range.last && tickets_.read(next())) refuse_to_erase("after", options_.range.last);

    TicketState blocked = state_;
    blocked.vendors = Vendors::blocked_by_us;
    remember(blocked);
    must_unblock_ = true;
    block(tickets_.exchange(), tickets_.source());
    if (next() >= ring_may_be_full || first_line_changed()) {
      lines_.clear();
      shown_.rewind();
    }
    read_to_the_true_end();
    TicketState all_read = state_;
    all_read.read_at = options_.clock();
    save(all_read);
    if (options_.before_erase) options_.before_erase();
    check_stop();
    const Uninterruptible see_it_through;
    at_place("the tickets are saved, but may not be erased", [&] { tickets_.erase(); });
    forget_saved();
  }

  /// The scale has none of those lines any more. release() stores that.
  void forget_saved() {
    state_.saved.clear();
    lines_.clear();
  }

  void remember(const TicketState& state) {
    journal_.remember(device_.name(), state.stored());
    state_ = state;
  }

  void find_namesakes() {
    for (const Journal::Elsewhere& other : journal_.elsewhere(TicketDevice::family)) {
      const TicketDevice device = TicketDevice::parse(other.device);
      if (!device_.may_be(device, tickets_.exchange().network())) continue;
      namesakes_.push_back({other, device, TicketState::from(other.state, device.from)});
      // Unblocking is harmless if that was another scale after all. Its own journal goes on saying that it is blocked.
      must_unblock_ = must_unblock_ || namesakes_.back().state.vendors == Vendors::blocked_by_us;
    }
  }

  /// Right after an erase, a late copy of an old line would pass for the new line of that number.
  void outwait_last_job() {
    WallTime last = state_.read_at.value_or(WallTime{});
    for (const Namesake& other : namesakes_) last = std::max(last, other.state.read_at.value_or(last));
    const Duration delay = std::min(longest_delay, tickets_.exchange().network().patience());
    if (const auto age = options_.clock() - last; age >= 0s && age < delay) tickets_.exchange().discard(delay - age);
    state_.read_at.reset();
  }

  /// Without the line's number, which changes when the ring moves.
  std::string identity(Record line, Destination as) const {
    line.reg = 0;
    line.to = as;
    return tickets_.fits_columns(line) ? tickets_.text(line, {}) : to_hex(line.data);
  }

  std::size_t lines_saved_in(TicketState state) const {
    if (state.saved.size() == 0) return 0;
    state.saved.rewind();
    const auto is_saved = [&](const Line& line) { return !state.saved.add(identity(line.record, state.saved_as)); };
    return static_cast<std::size_t>(std::ranges::count_if(lines_, is_saved));
  }

  /// The scale may have had another address, or been asked under another name, when some of its lines were saved.
  void recognise_scale(TicketState& state) {
    if (namesakes_.empty() || lines_saved_in(state) > 0) return;
    for (const Namesake& other : namesakes_) {
      const std::size_t needed = std::min({other.state.saved.size(), lines_.size(), lines_that_prove_identity});
      if (needed == 0 || lines_saved_in(other.state) < needed) continue;
      TicketState merged = state;
      merged.saved = other.state.saved;
      merged.saved_as = other.state.saved_as;
      merged.unverified = other.state.unverified;
      merged.begun_in = other.state.begun_in;
      if (other.state.vendors == Vendors::blocked_by_us) merged.vendors = Vendors::blocked_by_us;
      if (!journal_.take_over(other.where, device_.name(), merged.stored())) continue;
      state_ = state = merged;
      return;
    }
  }

  bool first_line_changed() {
    const auto line = tickets_.read(options_.range.first);
    return !line || lines_.empty() || line->data != lines_.front().record.data;
  }

  void read_on() {
    while (next() <= options_.range.last) {
      const auto line = tickets_.read(next());
      if (!line) return;
      const bool fits = tickets_.fits_columns(*line);
      lines_.push_back({*line, fits ? tickets_.text(*line, options_.style) : ""});
      if (fits && options_.on_line && shown_.add(chars_of(line->data))) options_.on_line(*line);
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
        save(state_);
        refuse_to_erase("after", options_.range.last);
      }
    }
    save(state_);
    fail(Exit::garbled,
         strf("{} refuses ticket line {} but gives the next, so nothing was erased", tickets_.source().str(), next()));
  }

  [[noreturn]] void refuse_to_erase(std::string_view side, int line) const {
    fail(Exit::no_result,
         strf("{} has ticket lines {} line {}, and erasing would clear those too, so nothing was erased",
              tickets_.source().str(), side, line),
         "Run it again with a range that covers them all; the lines already saved are not repeated");
  }

  /// The lines that `state` does not have. Afterwards it has them.
  std::vector<const Line*> add_lines_to(TicketState& state) const {
    if (state.saved.size() == 0) state.saved_as = tickets_.source();
    state.saved.rewind();
    std::vector<const Line*> added;
    for (const Line& line : lines_) {
      if (state.saved.add(identity(line.record, state.saved_as))) added.push_back(&line);
    }
    return added;
  }

  static std::string text_of(const std::vector<const Line*>& lines) {
    std::string text;
    for (const Line* line : lines) text += line->text;
    return text;
  }

  std::string unsaved_text() const {
    TicketState scratch = state_;
    return text_of(add_lines_to(scratch));
  }

  /// Of the lines that `state` calls saved, keeps those that are in the output.
  void verify_saved(TicketState& state) {
    const Journal::Contents output = journal_.contents();
    SavedSet claimed = std::exchange(state.saved, SavedSet(""));
    claimed.rewind();
    state.unverified = false;
    bool any_missing = false;
    for (const Line& line : lines_) {
      const std::string mark = identity(line.record, state.saved_as);
      if (claimed.add(mark)) continue;
      const bool is_there = output.has_line(line.text);
      if (is_there) state.saved.add(mark);
      any_missing = any_missing || !is_there;
    }
    if (any_missing)
      warn(
          "an earlier release noted tickets as saved that are not in the output; they are saved now, and may be "
          "repeats");
  }

  void warn(const std::string& message) const {
    if (options_.reporter != nullptr) options_.reporter->warn(message);
  }

  /// Leaves out of `fresh` what a plain read has put into the output, or moves the output aside where it must be.
  void make_room(const std::string& all, std::string& fresh, const TicketState& state) {
    const auto look = journal_.look(ticket_look);
    // Lines that were saved before the look was taken are in an earlier file, unless a failed run has adopted the look.
    if (look && all.starts_with(look->text) && (fresh == all || (look->collected && all.ends_with(fresh)))) {
      fresh.erase(0, look->text.size() - std::min(look->text.size(), all.size() - fresh.size()));
    } else if (look || (!options_.append && !journal_.is_output(state.begun_in))) {
      journal_.start_new_output();
    } else if (!fresh.empty() && journal_.is_unmarked() && journal_.contents().has_line(fresh)) {
      warn(strf("{} already has the first of these tickets; they are added all the same, and may be repeats",
                show(journal_.output())));
    }
  }

  void save(TicketState state) {
    recognise_scale(state);
    if (state.unverified && !lines_.empty()) verify_saved(state);
    const std::vector<const Line*> added = add_lines_to(state);
    std::string all;
    for (const Line& line : lines_) all += line.text;
    Journal::Batch batch{text_of(added), {}, ticket_look};
    make_room(all, batch.records, state);
    std::vector<int> unfit;
    std::vector<int> with_more;
    for (const Line* line : added) {
      if (!line->text.empty() && !tickets_.has_more_than_columns(line->record)) continue;
      (line->text.empty() ? unfit : with_more).push_back(line->record.reg);
      batch.hex += hex_line(options_.clock(), line_name(line->record), line->record.data, options_.style.line_end);
    }
    state.begun_in = journal_.output_id();
    // The warnings come first, so that a kill cannot leave these lines saved and never mentioned.
    warn_of(unfit, "left out for a value that fits no column");
    warn_of(with_more, "saved without some bytes that no column shows");
    journal_.commit(device_.name(), batch, state.stored());
    state_ = std::move(state);
    partial_.remove_if_within(all);
  }

  void warn_of(const std::vector<int>& lines, std::string_view what) const {
    if (lines.empty()) return;
    warn(strf("{}, ticket {} {}: {}; all the bytes go to {}", tickets_.source().str(),
              lines.size() == 1 ? "line" : "lines", int_list_text(lines), what, show(hex_file(journal_.output()))));
  }

  void unblock_if_ours() {
    const Uninterruptible see_it_through;
    if (must_unblock_ && !options_.keep_blocked) unblock(tickets_.exchange(), tickets_.source());
    state_.vendors = Vendors::free;
  }

  void release() {
    try {
      unblock_if_ours();
    } catch (Error& error) {
      error.advice = "Run the same command again to unblock it";
      remember(state_);
      fail_at("the tickets are saved and erased, but the section may still be blocked", error);
    }
    state_.begun_in.clear();
    remember(state_);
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
      // A commit that has failed may have stored its records all the same, so state_ can be out of date.
      TicketState stored = TicketState::from(journal_.recall(device_.name()), tickets_.source());
      stored.vendors = Vendors::free;
      remember(stored);
    } catch (const Error&) {
      return;  // The journal still says "blocked", which costs the next run one harmless request.
    }
  }

  TicketFile& tickets_;
  Journal& journal_;
  const CollectOptions& options_;
  TicketDevice device_;
  TicketState state_;  ///< Its saved lines are never more than the journal's.
  PartialFile partial_;
  bool must_unblock_;
  std::vector<Namesake> namesakes_;
  std::vector<Line> lines_;  ///< Those of this pass, from the first of the range.
  SavedSet shown_{""};
};

}  // namespace

void prepare_collection(Journal& journal, const Network& network, Destination from) {
  const std::string device = TicketDevice::of(network, from).name();
  if (TicketState::from(journal.recall(device), from).vendors == Vendors::free) journal.require_writable(device);
}

void collect_tickets(TicketFile& tickets, Journal& journal, const CollectOptions& options) {
  tickets.exchange().require_writable(tickets.source());
  Collection(tickets, journal, options).run();
}

}  // namespace shopwire::maxima
