#pragma once

#include "support/scales.hpp"

// Reading closes as a back office would, by the columns of the manual and without the library's help.

namespace shopwire::test {

constexpr const char* block_frame = "08 80 00 48 C1 04 00 00";
constexpr const char* grand_total_frame = "08 80 00 4A C1 04 00 03";

/// The visible subfolders of all folders whose names begin with "closes", as "closes/NAME".
Strings closes_in(const Sandbox& box);

/// The lines of that file in all of them.
Strings lines_of_closes(const Sandbox& box, std::string_view file);

/// The sum of a field, counted from 0, over fixed-width lines.
std::int64_t field_sum(const Strings& lines, std::size_t field);

/// The sum of the tickets in a simulator's ledger.
std::int64_t ledger_total(const Strings& ledger);

/// Nothing if each ticket of the ledger is in exactly one close, and the closes' totals add up to them.
std::string difference_from_ledger(const Sandbox& box, Strings ledger);

/// Checks that so many closes hold the whole ledger, and that the scale's `status` is that of one that is selling
/// again.
void check_closes(const Sandbox& box, const Strings& ledger, const std::string& status, std::size_t closes);

/// TOTIK.ASC, with names beside it. It has two tickets on two days: 1.250 kg and 2 pieces, and then 0.500 kg.
void write_two_tickets(const Sandbox& box);

/// What a ticket line needs to be told apart in a report.
struct TicketText {
  int number = 1;
  std::string time = "30 10 20 12 26";  ///< Minute, hour, day, month and year.
  int vendor = 0;
  int section = 0;

  std::string header(std::int64_t plus, std::int64_t minus, int operations, int payment = 1) const;
  std::string operation(int plu, int quantity, int price, std::int64_t amount, int type = 1, int cancelled = 0) const;
};

}  // namespace shopwire::test
