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
  /// Null if there is no such register.
  const maxima::Record* find(int reg) const;
  /// Adds the record, or replaces that of its register.
  void set(maxima::Record record);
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
  Registers families{"fam"};
  Registers vat_rates{"iva"};
  std::optional<DateTime> scale_time{};
  bool has_wrapped = false;  ///< The ticket memory was full, and has dropped its oldest lines.

  bool has_totals() const { return !vendor_totals.in_use().empty() || !plu_totals.in_use().empty(); }
  /// The PLUs whose totals are not what these tickets have sold.
  std::set<int> differing_plus(const TicketSums& sums) const;
  /// Where the tickets and the totals differ, in words; nothing if they agree.
  Strings differences(const TicketSums& sums, int decimals) const;
};

/// If the fields lie elsewhere than we think, the clients' count holds money, or the other way round.
std::optional<Misreading> misplaced_totals(const Registers& vendors, const TicketSums& sums);

}  // namespace shopwire::sales
