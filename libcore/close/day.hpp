#pragma once

#include <set>

#include "maxima/ticket_builder.hpp"
#include "maxima/ticket_erasing.hpp"

// What a section has sold since its last close, as the scale holds it.

namespace shopwire::sales {

/// The registers of one of the scale's files.
struct Registers {
  explicit Registers(std::string_view record_name) : type(maxima::record_type(record_name)) {}

  /// The values of one column. Odd records have none.
  Amounts column(std::string_view name) const;
  /// The registers that count anything. The stock is no sale, and a grand total leaves it.
  std::set<int> in_use() const;
  /// For totals: adds those of `other` to each register, or with a `sign` of -1 takes them away.
  void add(const Records& other, int sign = 1);
  /// Nothing unless most of the records do not fit the columns.
  std::optional<Misreading> misreading() const;

  maxima::RecordType type;
  Records records;
};

struct Day {
  Records ticket_lines;
  Registers vendor_totals{"acvn"};
  Registers plu_totals{"acpl"};
  // A grand total does not clear the rest.
  Registers hours{"cho"};
  Registers days{"cdi"};
  Registers plus{"pl"};
  Registers vendor_names{"vn"};

  bool has_totals() const { return !vendor_totals.in_use().empty() || !plu_totals.in_use().empty(); }
  /// Where the tickets and the totals differ, in words; nothing if they agree.
  Strings differences(const TicketSums& sums, int decimals) const;
};

/// Is called if a reading makes no sense. It may throw to end the reading.
using OnMisreading = std::function<void(const Misreading&)>;

/// Reads the tickets and the totals of a blocked section. Unless they agree with each other, it reads them again until
/// it gets the same twice.
Day read_sales(maxima::TicketFile& tickets, const OnMisreading& on_misreading);

/// Reads only enough to tell whether they make sense. The section need not be blocked.
void sample_sales(maxima::TicketFile& tickets, const OnMisreading& on_misreading);

/// If the fields lie elsewhere than we think, the clients' count holds money, or the other way round.
std::optional<Misreading> misplaced_totals(const Registers& vendors, const TicketSums& sums);

/// Reads the hourly or the daily totals.
void read_history(Registers& history, maxima::TicketFile& tickets);

/// Adds the hourly and daily totals, and the names of the PLUs and vendors that the tickets or the totals have.
void read_the_rest(Day& day, const TicketSums& sums, maxima::TicketFile& tickets);

/// Whether the vendors' totals are no longer those of `day`.
bool totals_changed(const Day& day, maxima::TicketFile& tickets);

}  // namespace shopwire::sales
