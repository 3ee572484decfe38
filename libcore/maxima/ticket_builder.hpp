#pragma once

#include <functional>
#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "maxima/sale.hpp"
#include "maxima/tickets.hpp"

namespace shopwire::sales {

/// Puts lines together into tickets, and hands each ticket over once, however many inputs hold it or parts of it. A
/// whole ticket goes at once. The others wait for finish(), since a later line may complete or explain them.
class TicketBuilder {
 public:
  explicit TicketBuilder(std::function<void(const Ticket&)> take) : take_(std::move(take)) {}

  /// A scale and a close hold no ticket twice, so two that look alike there are both real. A collected file can.
  void begin_input(bool may_repeat_itself);
  void add(const TicketLine& line);
  void finish();
  /// How many tickets came again, whole or in part.
  std::size_t repeats() const { return repeats_; }

 private:
  struct Seen {
    std::uint8_t destination;
    int input;
  };

  struct Part {
    TicketLines lines;
    int input;
  };

  void end_ticket();
  bool is_repeat(const TicketLines& lines);
  void keep_part(TicketLines lines);
  void hand_over(const TicketLines& lines);

  std::function<void(const Ticket&)> take_;
  TicketLines open_;
  int input_ = 0;
  bool may_repeat_itself_ = false;
  std::unordered_multimap<std::uint64_t, Seen> whole_;  ///< By a hash of the ticket's whole content.
  std::unordered_set<std::uint64_t> whole_parts_;       ///< Hashes by which a part of one of those is known.
  std::multimap<std::uint64_t, Part> parts_;
  std::vector<TicketLines> unsigned_;  ///< Whole tickets whose header leaves it open which lines are negative.
  OperationTypes negative_;            ///< The types that other tickets have shown to be.
  std::size_t repeats_ = 0;
};

using Records = std::vector<maxima::Record>;
/// By vendor or by PLU. Those with nothing are left out.
using Amounts = std::map<int, Money>;

Money sum_of(const Amounts& amounts);

/// What some ticket lines add up to. The vendors are numbered as in the totals, whatever FIRST_VENDOR is.
struct TicketSums {
  TicketSums(const Records& lines, const maxima::TicketTypes& types, int first_vendor);
  TicketSums(const Records& lines, const maxima::TicketFile& file)
      : TicketSums(lines, file.types(), file.exchange().network().first_vendor) {}

  /// The other value of FIRST_VENDOR, if only with that the vendors have these totals.
  std::optional<int> other_first_vendor(const Amounts& totals) const;

  Amounts by_vendor;
  Amounts by_plu;
  std::set<int> vendors;
  std::set<int> plus;
  std::size_t tickets = 0;
  std::size_t not_adding_up = 0;
  int first_vendor = 0;
};

}  // namespace shopwire::sales
