#pragma once

#include <set>

#include "maxima/catalog.hpp"

// Tickets as sales, whether their lines come from a scale or from a file.

namespace shopwire::sales {

/// In the smallest coin.
using Money = std::int64_t;

/// The columns of a ticket line that matter for sales. Those of the other kind of line are 0.
struct TicketLine {
  maxima::Destination from;
  bool is_header = false;
  std::int64_t vendor = 0;
  std::int64_t terminal = 0;
  std::int64_t number = 0;
  std::int64_t year = 0;
  std::int64_t month = 0;
  std::int64_t day = 0;
  std::int64_t hour = 0;
  std::int64_t minute = 0;
  std::int64_t type = 0;
  // A header's.
  Money total_plus = 0;
  Money total_minus = 0;
  std::int64_t payment = 0;
  std::int64_t operations = 0;
  // An operation's.
  std::int64_t quantity = 0;
  Money price = 0;
  Money amount = 0;
  std::int64_t plu = 0;
  std::int64_t cancelled = 0;

  bool operator==(const TicketLine&) const = default;
  /// The member that holds the column of that name; null if there is none.
  static std::int64_t TicketLine::*member_for(std::string_view column);
  /// `line` must fit the columns.
  static TicketLine of(const maxima::Record& line, const maxima::TicketTypes& types);
};

enum class Unit : std::uint8_t { unknown, grams, pieces };

/// A line that is not cancelled. Its quantity and amount are negative if it takes away from the ticket.
struct Sale {
  int plu = 0;
  Unit unit = Unit::unknown;
  std::int64_t quantity = 0;
  Money price = 0;
  Money amount = 0;
};

/// The lines of one ticket, as far as an input has them.
struct TicketLines {
  std::optional<TicketLine> header;
  std::vector<TicketLine> operations;
  int input = 0;
  int position = 0;

  const TicketLine& first() const { return header ? *header : operations.front(); }
  bool is_whole() const { return header && std::ssize(operations) >= header->operations; }
};

using OperationTypes = std::set<std::int64_t>;

/// A line's amount has no sign, and the manual does not say which types of operation take away from a ticket. These are
/// all the choices of types that give its negative total, and at least its positive one.
std::vector<OperationTypes> possible_negative_types(const TicketLines& lines);

struct Ticket {
  static Ticket of(const TicketLines& lines, const OperationTypes& negative);

  maxima::Destination from;
  int terminal = 0;
  int number = 0;
  int vendor = 0;
  DateTime time;
  std::optional<int> payment;  ///< Nothing if the header is missing.
  Money total = 0;             ///< The header's. Without one, the sum of the lines.
  std::vector<Sale> sales;
  Money refunds = 0;     ///< What takes away from the total, as a positive amount.
  Money cancelled = 0;   ///< The worth of the cancelled lines.
  bool is_void = false;  ///< All its lines are cancelled, so nobody has bought anything.
  /// The lines could be made to add up in several ways, and nothing shows which is right.
  bool has_unsure_signs = false;
  int input = 0;     ///< Which of a TicketBuilder's inputs it is from, counted from 1.
  int position = 0;  ///< How many tickets come before it there.

  bool has_header() const { return payment.has_value(); }
  /// The part of the total that no line explains.
  Money unexplained() const;
  bool adds_up() const { return has_header() && unexplained() == 0; }
};

}  // namespace shopwire::sales
