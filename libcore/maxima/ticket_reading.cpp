#include "maxima/ticket_reading.hpp"

#include "maxima/blank.hpp"

namespace shopwire::maxima {
namespace {

constexpr int longest_piece = 256;
constexpr int shortest_piece = 4;
/// After so many pieces in a row that a sale has spoiled, the rest waits until the vendors are blocked.
constexpr int most_spoiled = 12;
constexpr int most_spoiled_in_all = 300;

}  // namespace

bool TicketReading::read_piece(int size, End end, Duration pause) {
  if (next() > range_.last) return true;
  Exchange& exchange = tickets_.exchange();
  if (end == End::likely) {
    const Step step{.request = {Command::read, Place::of(ticket_file, next())}, .patience = exchange.network().timeout};
    if (is_zeros(result_or(
            {}, [&] { return exchange.ask(tickets_.source(), step).data; }, is_silence)))
      return true;
  }
  const ListOptions options{.range = {next(), std::min(range_.last, next() + size - 1)},
                            .all_needed = true,
                            .pause = pause,
                            .rules = {.looks_ahead = true},
                            .overlaps = true};
  const ListEnd ended = read_list(exchange, tickets_.source(), tickets_.file(), options, [&](const Record& line) {
    lines_.push_back({line.to, number_of(lines_.size(), 0), line.data});
    reporter_.progress(lines_.size(), 0);
  });
  return ended != ListEnd::range || next() > range_.last;
}

bool TicketReading::is_same(const std::optional<Record>& found, std::size_t index) const {
  return found && tickets_.identity(*found, tickets_.source()) == tickets_.identity(lines_[index], tickets_.source());
}

bool TicketReading::are_in_place(std::size_t count, std::size_t dropped) {
  // A header has no twin, as an operation may.
  std::size_t witness = count - 1;
  while (witness > dropped && !tickets_.types().is_header(lines_[witness].data)) --witness;
  return is_same(tickets_.find(number_of(witness, dropped)), witness);
}

bool TicketReading::follow_move() {
  constexpr int most_tries = 5;
  for (int tries = 0; tries < most_tries; ++tries) {
    const auto oldest = tickets_.find(range_.first);
    bool is_ours = false;
    for (std::size_t dropped = dropped_; oldest && dropped < lines_.size(); ++dropped) {
      if (!is_same(oldest, dropped)) continue;
      is_ours = true;
      if (!are_in_place(lines_.size(), dropped)) continue;
      dropped_ = dropped;
      return true;
    }
    if (!is_ours) break;
  }
  return false;
}

bool TicketReading::read_on(End end, Duration pause) {
  bool is_continued = true;
  int size = longest_piece;
  for (int spoiled = 0; spoiled < most_spoiled;) {
    const std::size_t known = lines_.size();
    // The first line is a piece by itself, since there is no earlier one to check it by.
    const bool has_ended = read_piece(known == 0 ? 1 : size, end, pause);
    if (known == 0 || are_in_place(known, dropped_)) {
      if (has_ended) break;
      size = std::min(2 * size, longest_piece);
      spoiled = 0;
      continue;
    }
    lines_.resize(known);
    size = std::max(size / 4, shortest_piece);
    spoiled = ++all_spoiled_ == most_spoiled_in_all ? most_spoiled : spoiled + 1;
    if (follow_move()) continue;
    lines_.clear();
    dropped_ = 0;
    is_continued = false;
  }
  return is_continued;
}

bool TicketReading::is_outrun() const { return all_spoiled_ >= most_spoiled_in_all; }

bool TicketReading::reads_the_same(std::size_t first, std::size_t count) {
  for (std::size_t index = std::max(first, dropped_); index < first + count; ++index) {
    if (!is_same(tickets_.find(number_of(index, dropped_)), index)) return false;
  }
  return true;
}

std::vector<Record> TicketReading::in_scale() const {
  std::vector<Record> kept(lines_.begin() + static_cast<std::ptrdiff_t>(dropped_), lines_.end());
  for (Record& line : kept) line.reg -= static_cast<int>(dropped_);
  return kept;
}

std::vector<Record> take_unsaved(SavedSet& saved, Destination as, std::span<const Record> lines,
                                 const TicketFile& tickets) {
  saved.rewind();
  std::vector<Record> unsaved;
  std::ranges::copy_if(lines, std::back_inserter(unsaved),
                       [&](const Record& line) { return saved.add(tickets.identity(line, as)); });
  return unsaved;
}

}  // namespace shopwire::maxima
