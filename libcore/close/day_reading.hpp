#pragma once

#include "close/day.hpp"
#include "maxima/ticket_reading.hpp"

namespace shopwire::sales {

/// Is called if a reading makes no sense. It may throw to end the reading.
using OnMisreading = std::function<void(const Misreading&)>;

/// Reads a section's day while the shop sells, so that little is left for the time when it is blocked.
///
/// A total changes only with a sale, and each sale leaves ticket lines that name its vendor and its PLUs. So all totals
/// are read once, and then only those that new lines name. The money shows whether anything else has happened, such as
/// an erase or a grand total at the keyboard: the totals must have grown by just as much as the tickets.
class DayReading {
 public:
  DayReading(maxima::TicketFile& tickets, Reporter& reporter, OnMisreading on_misreading);

  /// The long part, for which the section need not be blocked.
  void read();
  /// For the blocked section: reads what has changed since. False if the day must be read anew.
  bool update();
  bool is_outrun() const { return lines_.is_outrun(); }
  /// Reads the names of these vendors and PLUs and of their families, as far as they are not read yet.
  void read_names(const std::set<int>& vendors, const std::set<int>& plus);

  /// Its lines include those that a full memory has dropped since they were read.
  const Day& day() const { return day_; }
  Records lines_in_scale() const { return lines_.in_scale(); }
  /// After the erase: whether the vendors' totals are no longer those of day().
  bool totals_changed();

 private:
  /// Sums that a sale changes in step with each other.
  struct Balance {
    Money not_in_tickets = 0;  ///< What the vendors' totals have more than the tickets.
    Money not_in_plus = 0;     ///< And more than the PLUs' totals.
    Money keyed = 0;           ///< What the tickets have on lines without a PLU.
    Money discounts = 0;       ///< What their lines have more than their headers.

    /// Whether the PLUs' totals have followed the vendors' since then. A scale may or may not count keyed prices and
    /// discounts among the PLUs.
    bool plus_agree_since(const Balance& then) const;
  };

  TicketSums sums() const { return {day_.ticket_lines, tickets_}; }
  Balance balance() const;
  void check(const std::optional<Misreading>& misreading) const;
  void read_list_of(Registers& totals, int last, const std::set<int>& needed, Duration pause);
  void read_plus(Duration pause);
  void read_high_plus(Duration pause);
  /// Returns the registers that have not changed.
  std::set<int> read_again(Registers& totals, const std::set<int>& registers);
  void check_odd_tickets(std::size_t first);
  void follow(const Records& new_lines);
  /// Reads new lines and the totals that they name, until there are none.
  void catch_up(maxima::TicketReading::End end, Duration pause = {});
  void settle_differences();
  void update_hours(std::span<const maxima::Record> new_lines);
  void read_names();

  maxima::TicketFile& tickets_;
  maxima::Exchange& exchange_;
  Reporter& reporter_;
  OnMisreading on_misreading_;
  maxima::TicketReading lines_;
  Day day_;
  Balance settled_;
  int last_plu_read_ = -1;          ///< The highest whose total the scale has given.
  std::size_t lines_in_hours_ = 0;  ///< How many lines there were before the hourly totals were read.
  std::size_t lines_read_twice_ = 0;
  std::map<const Registers*, std::set<int>> names_asked_;
  bool is_disturbed_ = false;  ///< Something has changed that no sale explains.
};

/// Reads only enough to tell whether the tickets and totals make sense.
void sample_sales(maxima::TicketFile& tickets, const OnMisreading& on_misreading);

/// Reads a short list, such as the hourly or the daily totals.
void read_history(Registers& history, maxima::TicketFile& tickets);

}  // namespace shopwire::sales
