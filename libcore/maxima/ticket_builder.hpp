#pragma once

#include <functional>
#include <map>
#include <set>
#include <unordered_map>

#include "maxima/sale.hpp"
#include "maxima/tickets.hpp"

namespace shopwire::sales {

/// Puts lines together into tickets, and hands each ticket over once, however many inputs hold it or parts of it. A
/// whole ticket goes at once. The others wait for finish(), since a later line may complete or explain them.
class TicketBuilder {
 public:
  struct Input {
    static constexpr int any_shop = -1;
    /// A collected file may repeat itself and any other input of its shop. A ticket is in just one close, so two that
    /// look alike in closes, or in a scale, are both real.
    bool is_collected = false;
    int shop = 0;
  };

  /// Unless `expects_collected`, no input is collected, and tickets need not be remembered.
  explicit TicketBuilder(std::function<void(const Ticket&)> take, bool expects_collected = true)
      : take_(std::move(take)), expects_collected_(expects_collected) {}

  /// Closes must come before collected files.
  void begin_input(Input input);
  void add(const TicketLine& line);
  /// Returns whether each ticket of the input was whole.
  bool end_input();
  void finish();
  /// How many tickets came again, whole or in part.
  std::size_t repeats() const { return repeats_; }

 private:
  struct Seen {
    std::uint8_t destination;
    int input;
  };

  void end_ticket();
  /// Whether two inputs can hold the same ticket.
  bool may_share(int one, int other) const;
  bool is_repeat(const TicketLines& lines);
  void keep_part(TicketLines lines);
  void hand_over(const TicketLines& lines);

  std::function<void(const Ticket&)> take_;
  bool expects_collected_;
  std::vector<Input> inputs_{Input{}};
  TicketLines open_;
  int position_ = 0;
  bool is_in_order_ = true;
  bool all_whole_ = true;
  std::unordered_multimap<std::uint64_t, Seen> whole_;       ///< By a hash of the ticket's whole content.
  std::unordered_multimap<std::uint64_t, int> whole_parts_;  ///< Their inputs, by the hashes of their parts.
  std::multimap<std::uint64_t, TicketLines> parts_;
  std::vector<TicketLines> unsigned_;  ///< Whole tickets whose header leaves it open which lines are negative.
  // The types of operation that other tickets have shown to be negative, and to be positive.
  OperationTypes negative_;
  OperationTypes positive_;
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
  std::set<int> unsure_plus;  ///< Those in an exchange, where it is open which line is the refund.
  std::size_t tickets = 0;
  std::size_t not_adding_up = 0;
  int first_vendor = 0;
};

}  // namespace shopwire::sales
