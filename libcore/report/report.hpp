#pragma once

#include <deque>
#include <map>

#include "close/close_files.hpp"

// The sums that wmreport shows.

namespace shopwire::sales {

/// Times as numbers such as 202612201030, which also order a time that a scale's wrong clock has made impossible.
using Minute = std::int64_t;
constexpr Minute minutes_to_day = 10'000;

Minute minute_of(const DateTime& time);
DateTime time_of(Minute minute);

struct Period {
  std::optional<Minute> from;
  std::optional<Minute> to;

  bool holds(Minute minute) const { return minute >= from.value_or(minute) && minute <= to.value_or(minute); }
};

/// A PLU or a vendor. Each section has its own.
struct Member {
  std::uint8_t destination = 0;
  int number = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 in a defaulted comparison for a pointer.
  auto operator<=>(const Member&) const = default;
};

/// The names that a close, or the folder of a ticket file, gives.
struct Names {
  std::map<Member, std::string> plus;
  std::map<Member, std::string> vendors;
};

struct Takings {
  std::int64_t tickets = 0;
  Money amount = 0;

  Money average() const;
};

struct PluSales {
  std::int64_t sales = 0;
  std::int64_t grams = 0;
  std::int64_t pieces = 0;
  Money amount = 0;
  int last_input = 0;  ///< The last input that has one of these sales.
};

/// Stands for the PLU of the part of a ticket that its lines do not explain, and for a missing header's payment mode.
constexpr int not_known = -1;

/// A sale in few bytes, since there may be millions.
struct SaleRow {
  Minute minute;
  Sale sale;
  int input;  ///< Which call of Report::use_names() came before it.
  std::int32_t ticket;
  std::uint8_t destination;
  std::uint8_t terminal;
  std::uint8_t vendor;
  std::int8_t payment;
};

struct CloseResult {
  std::string name;
  CloseSummary summary;
  Takings read;  ///< What its ticket file holds, whatever the period.

  /// Empty if the tickets agreed with the scale, and are still those that were saved.
  std::string differences(int decimals) const;
};

class Report {
 public:
  /// Only the view of single sales needs them kept.
  Report(Period asked, bool keep_sales) : period(asked), keep_sales_(keep_sales) {}

  /// The tickets that follow have these names.
  void use_names(const Names& names);
  /// A ticket outside the period is not counted.
  void add(const Ticket& ticket);
  /// Call it after the last ticket.
  void finish();

  /// The name that it had in that input. If only later inputs name it, the first of those.
  std::string plu_name(Member plu, int input) const;
  std::string vendor_name(Member vendor, int input) const;
  /// For a key of `by_plu` or `by_vendor`: its name at its last sale within the period.
  std::string plu_name(Member plu) const { return plu_name(plu, by_plu.at(plu).last_input); }
  std::string vendor_name(Member vendor) const { return vendor_name(vendor, last_input_of_vendor_.at(vendor)); }

  Period period;
  Takings all;
  std::map<Minute, Takings> by_day;  ///< As 20261220.
  std::map<int, Takings> by_hour;
  std::map<int, Takings> by_payment;
  std::map<Member, Takings> by_vendor;
  std::map<Member, PluSales> by_plu;
  std::deque<SaleRow> sales;
  std::set<std::uint8_t> destinations;
  std::vector<CloseResult> closes;
  std::size_t impossible_times = 0;  ///< Tickets with such a time as 30 February, whatever the period.
  std::size_t not_adding_up = 0;
  std::vector<Ticket> first_not_adding_up;

 private:
  /// Each name, by the first input that had it.
  using NameHistory = std::map<Member, std::map<int, std::string>>;

  void rename(NameHistory& history, Member member, const std::string& name) const;
  static std::string name_at(const NameHistory& history, Member member, int input);
  void add_sale(const Ticket& ticket, const Sale& sale);

  bool keep_sales_;
  int input_ = 0;
  NameHistory plu_names_;
  NameHistory vendor_names_;
  std::map<Member, int> last_input_of_vendor_;
};

/// Adds closes, folders that have closes or ticket files in them, and ticket files to a report, and finishes it.
/// `legacy` is the encoding of the names beside a ticket file; a close says its own. `first_vendor` is the key of that
/// name, for inputs that were saved without it. Returns the ticket files.
std::vector<Path> read_inputs(Report& report, const Strings& inputs, Charset legacy, Reporter& reporter,
                              int first_vendor = 0);

/// Reads a file of ticket lines as wmtotik writes them, in any of its formats and of any size. A line that is no ticket
/// line is a usage error. Only a last line that was cut short is left out, with a warning.
void read_ticket_file(const Path& file, Charset legacy, Reporter& reporter,
                      const std::function<void(const TicketLine&)>& take);

/// The same for a text that is in memory, whose last line must be whole.
void read_ticket_text(const TextFile& file, const std::function<void(const TicketLine&)>& take);

}  // namespace shopwire::sales
