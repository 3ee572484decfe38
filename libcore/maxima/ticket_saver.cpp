#include "maxima/ticket_saver.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/ticket_erasing.hpp"
#include "maxima/ticket_reading.hpp"
#include "store/hex_file.hpp"

namespace shopwire::maxima {
namespace {

using Vendors = TicketState::Vendors;

/// The longest that we expect a datagram to be on its way.
constexpr Duration longest_delay = 2s;
/// Each line has its ticket's number and minute, so no two scales have this many in common.
constexpr std::size_t lines_that_prove_identity = 20;

TicketState state_of(const Journal::Elsewhere& other) {
  return TicketState::from(other.state, TicketDevice::parse(other.device).from);
}

}  // namespace

TicketSaver::TicketSaver(TicketFile& tickets, Journal& journal, const CollectOptions& options)
    : tickets_(tickets),
      journal_(journal),
      options_(options),
      device_(TicketDevice::of(tickets.exchange().network(), tickets.source())),
      state_(TicketState::from(journal.recall(device_.name()), tickets.source())),
      partial_(journal.name(), tickets.source().str(), options.style.framing(ticket_layout())) {}

void TicketSaver::prepare() {
  for (const Journal::Elsewhere& other : journal_.elsewhere(TicketDevice::family)) {
    if (device_.may_be(TicketDevice::parse(other.device), tickets_.exchange().network())) namesakes_.push_back(other);
  }
  journal_.require_writable(device_.name());
  outwait_last_job();
}

bool TicketSaver::left_blocked() const {
  // Unblocking is harmless if a namesake was another scale after all. Its own journal goes on saying that it is
  // blocked.
  const auto is_blocked = [](const auto& other) { return state_of(other).vendors == Vendors::blocked_by_us; };
  return state_.vendors == Vendors::blocked_by_us || std::ranges::any_of(namesakes_, is_blocked);
}

void TicketSaver::save(Lines lines) { commit(state_, lines); }

void TicketSaver::save_last(Lines lines) {
  TicketState all_read = state_;
  all_read.read_at = options_.clock();
  commit(std::move(all_read), lines);
}

void TicketSaver::keep_partial(Lines lines, Error& failure) const {
  TicketState scratch = state_;
  partial_.keep(text_of(with_text(add_lines_to(scratch, lines))), failure);
}

void TicketSaver::note_blocked() {
  TicketState blocked = state_;
  blocked.vendors = Vendors::blocked_by_us;
  remember(blocked);
}

void TicketSaver::note_unblocked() {
  // If this fails, the journal still says "blocked", which costs the next run one harmless request.
  failure_of([&] {
    // A commit that has failed may have stored its records all the same, so state_ can be out of date.
    TicketState stored = TicketState::from(journal_.recall(device_.name()), tickets_.source());
    stored.vendors = Vendors::free;
    remember(stored);
  });
}

void TicketSaver::finish() {
  state_.vendors = Vendors::free;
  state_.begun_in.clear();
  remember(state_);
}

std::vector<TicketSaver::Line> TicketSaver::with_text(Lines records) const {
  std::vector<Line> lines;
  for (const Record& record : records)
    lines.push_back({record, tickets_.fits_columns(record) ? tickets_.text(record, options_.style) : ""});
  return lines;
}

std::string TicketSaver::text_of(const std::vector<Line>& lines) {
  std::string text;
  for (const Line& line : lines) text += line.text;
  return text;
}

void TicketSaver::remember(const TicketState& state) {
  journal_.remember(device_.name(), state.stored());
  state_ = state;
}

/// Right after an erase, a late copy of an old line would pass for the new line of that number.
void TicketSaver::outwait_last_job() {
  WallTime last = state_.read_at.value_or(WallTime{});
  for (const auto& other : namesakes_) last = std::max(last, state_of(other).read_at.value_or(last));
  const Duration delay = std::min(longest_delay, tickets_.exchange().network().patience());
  if (const auto age = options_.clock() - last; age >= 0s && age < delay) tickets_.exchange().discard(delay - age);
  state_.read_at.reset();
}

std::size_t TicketSaver::lines_saved_in(TicketState state, Lines lines) const {
  return state.saved.size() == 0 ? 0 : lines.size() - add_lines_to(state, lines).size();
}

/// The scale may have had another address, or been asked under another name, when some of its lines were saved.
void TicketSaver::recognise_scale(TicketState& state, Lines lines) {
  if (namesakes_.empty() || lines_saved_in(state, lines) > 0) return;
  const auto compare = [&](const Journal::Elsewhere& other) -> std::optional<Journal::Match> {
    TicketState theirs = state_of(other);
    const std::size_t needed = std::min({theirs.saved.size(), lines.size(), lines_that_prove_identity});
    if (needed == 0 || lines_saved_in(theirs, lines) < needed) return {};
    theirs.read_at = state.read_at;
    if (state.vendors == Vendors::blocked_by_us) theirs.vendors = state.vendors;
    return Journal::Match{theirs.stored()};
  };
  if (const auto adopted = journal_.adopt_moved_device(device_.name(), namesakes_, compare))
    state_ = state = TicketState::from(*adopted, tickets_.source());
}

/// The lines that `state` does not have. Afterwards it has them.
std::vector<Record> TicketSaver::add_lines_to(TicketState& state, Lines lines) const {
  if (state.saved.size() == 0) state.saved_as = tickets_.source();
  return take_unsaved(state.saved, state.saved_as, lines, tickets_);
}

/// Of the lines that `state` calls saved, keeps those that are in the output.
void TicketSaver::verify_saved(TicketState& state, const std::vector<Line>& lines) {
  const Journal::Contents output = journal_.contents();
  SavedSet claimed = std::exchange(state.saved, SavedSet(""));
  claimed.rewind();
  state.unverified = false;
  bool any_missing = false;
  for (const Line& line : lines) {
    const std::string mark = tickets_.identity(line.record, state.saved_as);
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

void TicketSaver::warn(const std::string& message) const {
  if (options_.reporter != nullptr) options_.reporter->warn(message);
}

/// Leaves out of `fresh` what a plain read has put into the output, or moves the output aside where it must be.
void TicketSaver::make_room(const std::string& all, std::string& fresh, const TicketState& state) {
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

void TicketSaver::commit(TicketState state, Lines records) {
  const std::vector<Line> lines = with_text(records);
  const bool keeps_all_bytes = misreading_of(records, tickets_.types()).has_value();
  recognise_scale(state, records);
  if (state.unverified && !lines.empty()) verify_saved(state, lines);
  const std::vector<Record> unsaved = add_lines_to(state, records);
  const std::vector<Line> added = with_text(unsaved);
  const std::string all = text_of(lines);
  Journal::Batch batch{text_of(added), {}, ticket_look};
  make_room(all, batch.records, state);
  std::vector<int> unfit;
  std::vector<int> with_more;
  for (const Line& line : added) {
    const bool is_odd = line.text.empty() || tickets_.has_more_than_columns(line.record, options_.style.format);
    if (!is_odd && !keeps_all_bytes) continue;
    if (!keeps_all_bytes) (line.text.empty() ? unfit : with_more).push_back(line.record.reg);
    batch.hex += hex_line(options_.clock(), line_name(line.record), line.record.data, options_.style.line_end);
  }
  state.begun_in = journal_.output_id();
  // The warnings come first, so that a kill cannot leave these lines saved and never mentioned.
  warn_of(unfit, "left out for a value that fits no column");
  warn_of(with_more, "saved without some bytes that no column shows");
  journal_.commit(device_.name(), batch, state.stored());
  state_ = std::move(state);
  partial_.remove_if_within(all);
}

void TicketSaver::warn_of(const std::vector<int>& lines, std::string_view what) const {
  if (lines.empty()) return;
  warn(strf("{}, ticket {} {}: {}; all the bytes go to {}", tickets_.source(), lines.size() == 1 ? "line" : "lines",
            int_list_text(lines), what, show(hex_file(journal_.output()))));
}

}  // namespace shopwire::maxima
