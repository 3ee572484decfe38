#pragma once

#include <deque>
#include <map>
#include <unordered_map>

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

/// A PLU, a vendor, a family or a terminal. Each section of each shop has its own.
struct Member {
  std::uint8_t destination = 0;
  int number = 0;
  int shop = 0;  ///< Its place in Report::shops.

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 in a defaulted comparison for a pointer.
  auto operator<=>(const Member&) const = default;

  struct Hash {
    std::size_t operator()(const Member& member) const {
      return static_cast<std::size_t>(member.number) * 257 + member.destination +
             static_cast<std::size_t>(member.shop) * 65'599;
    }
  };
};

// These stand in place of a PLU, a family or a VAT rate. The first also stands for a missing header's payment mode.
constexpr int not_known = -1;    ///< As a PLU: the part of a ticket that its lines do not explain.
constexpr int without_plu = -2;  ///< A price that was keyed in.
constexpr int on_no_line = -3;   ///< As a family or a rate: that same part of a ticket.

struct Shop {
  std::string name;    ///< The key SHOP; empty if no close has it.
  std::string folder;  ///< Where its closes lie; of several folders, one.

  const std::string& label() const { return name.empty() ? folder : name; }
};

/// What a close, or the folder of a ticket file, says about the things that were sold.
struct Goods {
  using Names = std::vector<std::pair<Member, std::string>>;
  struct Groups {
    Member plu;
    std::uint8_t family = 0;
    std::uint8_t vat = 0;
  };

  Names plus{};
  Names vendors{};
  Names families{};
  std::vector<Groups> groups{};
  std::map<Member, int> rates{};  ///< By VAT group, in hundredths of a per cent.
};

struct Takings {
  std::int64_t tickets = 0;
  Money amount = 0;

  Money average() const;
  void add(const Takings& more);
};

struct PluSales {
  std::int64_t sales = 0;
  std::int64_t grams = 0;
  std::int64_t pieces = 0;
  Money amount = 0;
  int last_input = 0;  ///< The last input that has one of these sales.
};

/// An amount with VAT in it, split in two. The net part is rounded to the smallest coin, a half away from zero.
struct VatSplit {
  VatSplit(Money amount, int rate);
  Money net;
  Money vat;
};

/// What one vendor took on one day in one payment mode.
struct CashUp {
  using Key = std::tuple<Minute, Member, int>;
  Takings takings;
  Money refunds = 0;
  Money cancelled = 0;
  // By time, and within a minute by number.
  std::pair<Minute, int> first{};
  std::pair<Minute, int> last{};
};

/// A sale in few bytes, since there may be millions.
struct SaleRow {
  Minute minute;
  Sale sale;
  int input;
  std::int32_t ticket;
  std::uint8_t destination;
  std::uint8_t terminal;
  std::uint8_t vendor;
  std::int8_t payment;
};

struct CloseResult {
  std::string name;
  CloseSummary summary;
  int shop = 0;
  Takings read{};  ///< What its ticket file holds, whatever the period.
  Takings in_period{};
  Money outside_period = 0;
  Money far_off = 0;  ///< The part of that whose dates cannot be right, whatever the scale's clock said at the close.
  std::optional<Minute> last_sale{};
  bool is_made_in_period = false;  ///< By the computer's clock.
  /// Other inputs have just the tickets that its totals count and its own file lacks.
  bool is_completed = false;

  /// When it was made, by the scale's clock if that is known.
  Minute end() const;
  /// Whether its tickets' times are not to be trusted.
  bool has_wrong_clock() const;
  /// The worth of its tickets that only a wrong clock has put outside the period.
  Money misdated() const { return !is_made_in_period ? 0 : has_wrong_clock() ? outside_period : far_off; }
  /// Whether a ticket of that time cannot be of this close, as when the clock was set only after the sale.
  bool is_far_from(const DateTime& time) const;
  /// Empty if the tickets agreed with the scale, and are still those that were saved.
  std::string differences(int decimals) const;
};

class Report {
 public:
  /// Only the view of single sales needs them kept.
  Report(Period asked, bool keep_sales) : period(asked), keep_sales_(keep_sales) {}

  /// Inputs are counted from 1, as Ticket::input is. The closes must come first, in the order of their making.
  void begin_input(Goods goods, int shop = 0, std::optional<CloseResult> close = {});
  /// For a close that has only parts of some tickets, which other inputs may complete: what it holds by itself.
  void set_contents(const Takings& read);
  /// A ticket outside the period is not counted.
  void add(const Ticket& ticket);
  /// Call it after the last ticket.
  void finish();

  int shop_of(int input) const { return inputs_[static_cast<std::size_t>(input)].shop; }
  /// The name that it had in that input. If only later inputs name it, the first of those.
  const std::string& plu_name(Member plu, int input) const;
  const std::string& vendor_name(Member vendor, int input) const;
  // For the keys of the sums below: the name at the last sale within the period.
  const std::string& plu_name(Member plu) const { return plu_name(plu, by_plu.at(plu).last_input); }
  const std::string& vendor_name(Member vendor) const { return vendor_name(vendor, last_input_of_vendor_.at(vendor)); }
  const std::string& family_name(Member family) const;
  /// Whether the sums hold several shops that could be mistaken for one.
  bool has_several_shops() const;

  Period period;
  std::vector<Shop> shops{Shop{}};
  Takings all;
  std::map<Minute, Takings> by_day;  ///< As 20261220.
  std::map<int, Takings> by_hour;
  std::map<int, Takings> by_payment;
  std::map<Member, Takings> by_vendor;
  std::map<Member, Takings> by_terminal;
  /// By the shop, and whether its input was a close that does not name it.
  std::map<std::pair<int, bool>, Takings> by_shop;
  std::unordered_map<Member, PluSales, Member::Hash> by_plu;
  std::map<Member, PluSales> by_family;
  std::map<int, Money> by_rate;
  std::map<CashUp::Key, CashUp> cash_ups;
  std::deque<SaleRow> sales;
  std::set<Member> places;  ///< Each section of each shop.
  std::vector<CloseResult> closes;
  /// Closes of one section between which the scale's counter shows another, if that may belong to the period.
  std::vector<std::pair<std::string, std::string>> gaps;
  Strings unfinished;                ///< The closes that are left out for that reason.
  std::size_t impossible_times = 0;  ///< Tickets with such a time as 30 February, whatever the period.
  std::size_t not_adding_up = 0;
  std::vector<Ticket> first_not_adding_up;

 private:
  /// Each name, by the first input that had it.
  using NameHistory = std::unordered_map<Member, std::vector<std::pair<int, std::string>>, Member::Hash>;

  struct Input {
    int shop = 0;
    std::vector<Goods::Groups> groups{};  ///< Sorted by PLU.
    std::map<Member, int> rates{};
    std::optional<CloseResult> close{};
    bool has_own_count = false;  ///< set_contents() has told what the close holds.
  };

  static const std::string& name_at(const NameHistory& history, Member member, int input);
  /// The input whose groups and rates held for that ticket.
  int goods_for(const Ticket& ticket, Member place, Minute minute) const;
  void count_ticket(const Ticket& ticket, Member vendor, Minute minute);
  /// Returns its VAT rate. `rate_if_no_line` is for the part of a ticket that its lines do not explain.
  int add_sale(const Ticket& ticket, const Sale& sale, int goods, int rate_if_no_line = on_no_line);
  void complete_closes();
  void find_gaps();

  bool keep_sales_;
  std::vector<Input> inputs_{Input{}};
  std::map<Member, std::multimap<Minute, int>> closes_at_;         ///< By place, and by their ends.
  std::map<Member, std::vector<std::pair<Minute, Money>>> loose_;  ///< By place: the tickets that are in no close.
  NameHistory plu_names_;
  NameHistory vendor_names_;
  NameHistory family_names_;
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
