#pragma once

#include "maxima/tickets.hpp"
#include "store/saved_set.hpp"

// How wmtotik and wmclose both get each ticket line exactly once: they read with a TicketReading, save what
// take_unsaved() leaves, and then call erase_saved_tickets().

namespace shopwire::maxima {

/// Reads a section's ticket lines while it sells.
///
/// A sale adds lines at the end. In a full memory it also drops the oldest, and so moves all others. So the lines are
/// read in pieces, and a piece counts only if an earlier line is still in its place afterwards.
class TicketReading {
 public:
  enum class End {
    certain,
    likely,  ///< If there is no new line, one request shows that. For a caller that will read on later.
  };

  TicketReading(TicketFile& tickets, Range range, Reporter& reporter)
      : tickets_(tickets), range_(range), reporter_(reporter) {}

  /// Reads what is new. Returns false if the scale no longer had the earlier lines, so that it began anew.
  /// `pause` is the wait before a refused line is asked for again.
  bool read_on(End end = End::certain, Duration pause = {});
  /// Whether these of lines() are the same when they are read again. Dropped ones are.
  bool reads_the_same(std::size_t first, std::size_t count);

  /// All that were read, in order and numbered on from the range's first. That includes those dropped since.
  const std::vector<Record>& lines() const { return lines_; }
  /// Those that the scale still has, with the numbers that they have there.
  std::vector<Record> in_scale() const;
  std::size_t dropped() const { return dropped_; }
  /// Whether sales have moved the lines so often that only blocking the vendors would bring the reading to an end.
  bool is_outrun() const;
  /// The scale's number for the line after these.
  int next() const { return number_of(lines_.size(), dropped_); }

 private:
  int number_of(std::size_t index, std::size_t dropped) const {
    return range_.first + static_cast<int>(index - dropped);
  }
  /// Returns whether the lines or the range have ended.
  bool read_piece(int size, End end, Duration pause);
  bool is_same(const std::optional<Record>& found, std::size_t index) const;
  /// Whether the first `count` lines are where they would be after the scale has dropped so many.
  bool are_in_place(std::size_t count, std::size_t dropped);
  /// Finds out how many lines are dropped by now. False if the scale has none of ours.
  bool follow_move();

  TicketFile& tickets_;
  Range range_;
  Reporter& reporter_;
  std::vector<Record> lines_;
  std::size_t dropped_ = 0;
  int all_spoiled_ = 0;
};

/// The lines that `saved` lacks, which has them afterwards. Equal lines are counted, so twins both survive. `as` is the
/// destination under which `saved` knows its lines.
std::vector<Record> take_unsaved(SavedSet& saved, Destination as, std::span<const Record> lines,
                                 const TicketFile& tickets);

}  // namespace shopwire::maxima
